#pragma once

#include "ipm/iterate.hpp"
#include "ipm/refined_kkt.hpp"
#include "ipm/residuals.hpp"

namespace powereq::qp {

/// Mehrotra's start: solves the problem with its bounds replaced by quadratic penalties, and moves
/// the result well inside the bounds. `work` has an entry for each unknown. False if the system
/// cannot be factored.
bool start_cold(const ScaledProblem& problem, RefinedKkt& kkt, Buffer& work, Iterate& point);

/// Moves an earlier solution inside the bounds, by as much as the data have changed since.
void start_warm(const ScaledProblem& problem, const Result& earlier, ResidualVectors& residuals,
                Buffer& work, Iterate& point);

/// Moves the point further inside its bounds, so that its products are near `mu`.
void recentre(const ScaledProblem& problem, double mu, Iterate& point);

}  // namespace powereq::qp
