#include "data/error_scales.hpp"

#include <algorithm>

#include "support/sparse.hpp"

namespace powereq::qp {
namespace {

void lower_to(double& least, double size) {
  if (size > 0) least = std::min(least, size);
}

/// A weighted mean, between `least` and 1.
double mean_within(double weighted_sum, double weights, double least) {
  return weights > 0 ? larger(least, smaller(weighted_sum / weights, 1)) : least;
}

}  // namespace

NaturalUnits::NaturalUnits(const Problem& problem, Scaling equilibration)
    : scaling_(std::move(equilibration)), inferred_(true) {
  for (int i = 0; i < row_count(problem); ++i) {
    lower_to(least_value_,
             telling_bound(problem.row_lower[i], problem.row_upper[i]) * scaling_.row[i]);
  }
  const std::vector<double> diagonal = hessian_diagonal(problem);
  double least_curvature = infinity;
  for (int j = 0; j < variable_count(problem); ++j) {
    const double column = scaling_.column[j];
    const double cost = std::abs(problem.cost[j]) * column * scaling_.objective;
    const double curvature = diagonal[j] * column * column * scaling_.objective;
    lower_to(least_value_, telling_bound(problem.lower[j], problem.upper[j]) / column);
    if (curvature > 0) lower_to(least_value_, cost / curvature);
    lower_to(least_gradient_, cost);
    if (cost > tuning::noise_cost) lower_to(least_cost_, cost);
    lower_to(least_curvature, curvature);
  }
  lower_to(least_gradient_, least_curvature * least_value_);
}

// Weighted by their equations' terms, so that an idle variable in a huge box counts for little.
double NaturalUnits::typical_value(const PointSize& size) const {
  return mean_within(size.x_g, size.g, least_value_);
}

Floors NaturalUnits::floors(const PointSize& size) const {
  if (!inferred_) return {};
  const double value = typical_value(size);
  // Weighted by the variables, so that a huge penalty that is never paid counts for little.
  const double gradient = mean_within(size.objective_terms, size.x, least_gradient_);
  const double variables = std::max(1.0, static_cast<double>(scaling_.column.size()));
  const double terms = std::min(size.objective_terms, variables * tuning::cap_on_objective_terms) /
                       scaling_.objective;
  const double typical_terms = variables * value * gradient / scaling_.objective;
  const double dual =
      std::min(tuning::residual_floor * gradient, tuning::floor_of_least_cost * least_cost_);
  return {tuning::residual_floor * value, dual, tuning::gap_floor * (terms + typical_terms),
          tuning::aim_of_terms * terms + tuning::aim_of_typical_terms * typical_terms};
}

}  // namespace powereq::qp
