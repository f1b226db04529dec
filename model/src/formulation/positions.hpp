#pragma once

#include "formulation/risk_terms.hpp"
#include "programme/assembly.hpp"

namespace powereq {

/// Adds a player's positions, with their costs and their risk, and enters them in its balances and
/// in the clearing rows.
void add_positions(Assembly& assembly, const RiskTerms& risk, const Participant& player,
                   const Balances& balances);

}  // namespace powereq
