// The checks behind each verdict. They use the caller's data and plain loops, and share nothing
// with the iteration that they judge.
#pragma once

#include <cmath>
#include <vector>

#include "powereq/qp/solver.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {

/// What the error in one equation is measured against: 1, the value that it balances, and a small
/// share of its terms' magnitudes, which allows for rounding where they cancel. That share is
/// capped, or an iterate that ran off to infinity would pass any test.
inline double error_scale(double one, double value, double magnitudes) {
  const double share = tuning::share_of_terms * magnitudes, cap = tuning::cap_on_terms * one;
  return one + std::abs(value) + (share < cap ? share : cap);
}

/// A large constant must not loosen the test, and one that cancels the rest must tighten it.
inline double gap_scale(double objective, double constant) {
  return 1 + std::min(std::abs(objective), std::abs(objective - constant));
}

/// The largest residual; infinite if one is NaN.
double worst(const Residuals& residuals);

/// Sets the objective and the residuals of `result` from its x, y and z.
void measure_solution(const Problem& problem, Result& result);

/// Whether `weights` is a certificate of infeasibility, once entries that are only noise have been
/// set to zero. Where a column of A'w should vanish it must do so to 1e-11 of its own terms, so the
/// test does not depend on the scaling of the problem.
bool certify_infeasible(const Problem& problem, std::vector<double>& weights);

/// Likewise for a direction of unboundedness, where rows of Ad and Hd should vanish.
bool certify_ray(const Problem& problem, std::vector<double>& direction);

}  // namespace powereq::qp
