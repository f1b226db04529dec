// Further runs that settle what the first left open. A ray proves unboundedness only if the
// constraints can be met, and a stall often hides a certificate, or a poor scaling.
#pragma once

#include "data/scaled_problem.hpp"
#include "ipm/budget.hpp"

namespace powereq::qp {

/// Confirms or replaces the status of a run that stalled or found a ray, and reduces a certificate
/// of infeasibility if the options ask for it.
void diagnose(const ScaledProblem& problem, Budget& budget, Result& result);

}  // namespace powereq::qp
