// Derivatives of an equilibrium by a scenario's keys.
#pragma once

#include "powereq/equilibrium.hpp"
#include "powereq/varied_scenario.hpp"

namespace powereq {

/// `solve` of the scenario's market, with `Equilibrium::sensitivities` for each of its keys if
/// there is a solution. Throws InputError for a key that cannot move by itself, such as a share.
Equilibrium solve_with_sensitivities(const VariedScenario& scenario,
                                     const qp::Options& options = {});

}  // namespace powereq
