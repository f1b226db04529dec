// Auxiliary problems that settle what the main iteration left open. A ray proves unboundedness
// only if the constraints can be met, and a stall often hides a certificate, or a poor scaling.
#pragma once

#include "common/stopwatch.hpp"
#include "data/scaled_problem.hpp"

namespace powereq::qp {

/// Confirms or replaces the status of a run that stalled or found a ray, and leaves others alone.
void diagnose(const ScaledProblem& problem, const Stopwatch& clock, Result& result);

}  // namespace powereq::qp
