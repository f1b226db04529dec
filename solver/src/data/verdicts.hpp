// The checks behind each verdict. They use the caller's data and plain loops, and take no product
// from the iteration that they judge.
#pragma once

#include <vector>

#include "data/error_scales.hpp"
#include "powereq/qp/solver.hpp"

namespace powereq::qp {

/// The largest residual; infinite if one is NaN.
double worst(const Residuals& residuals);

/// Sets the objective and the residuals of `result` from its x, y and z.
PointSize measure_solution(const Problem& problem, const NaturalUnits& units, Result& result,
                           int threads = 1);

bool is_feasible(const Problem& problem, const NaturalUnits& units, const std::vector<double>& x,
                 double tolerance);

/// Whether `weights` is a certificate of infeasibility. Where a column of A'w should vanish it must
/// do so to a share of its own terms, so the test does not depend on units.
bool proves_infeasible(const Problem& problem, const std::vector<double>& weights);

/// The same, once entries that are only noise have been set to zero. `scaling` serves only to tell
/// which are small.
bool certify_infeasible(const Problem& problem, const Scaling& scaling,
                        std::vector<double>& weights);

/// Likewise for a direction of unboundedness, where rows of Ad and Hd should vanish.
bool certify_ray(const Problem& problem, const Scaling& scaling, std::vector<double>& direction);

/// Sets to zero each entry that, in its unit, is below `noise` times the largest. False if
/// there was none but zeros.
bool drop_noise(std::vector<double>& vector, const std::vector<double>& units, double noise);

}  // namespace powereq::qp
