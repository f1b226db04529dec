// What errors are relative to.
//
// An equation's error is measured against its own terms. But at a degenerate solution all of those
// may vanish, as may the objective, so each scale needs a floor. The usual floor of 1 would make
// the verdict depend on the caller's units. Ours is stated in the problem's natural units, which
// are those of its equilibration, and sinks with a solution that turns out smaller than they
// suggest.
#pragma once

#include <cmath>

#include "common/simd.hpp"
#include "data/scaling.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {

/// The scale of one equation, whose natural unit is `unit`: the floor, the value that it balances,
/// and its terms' magnitudes.
inline double error_scale(double unit, double floor, double value, double magnitudes) {
  const double share = smaller(magnitudes, tuning::cap_on_terms * unit);
  return floor * unit + std::abs(value) + larger(share, tuning::rounding_share * magnitudes);
}

/// A large constant must not loosen the test, and one that cancels the rest must tighten it.
inline double gap_scale(double floor, double objective, double constant) {
  return floor + smaller(std::abs(objective), std::abs(objective - constant));
}

/// Sums over the variables, in natural units. g is the magnitude of the terms in a variable's
/// equation: its cost, Hx and A'y.
struct PointSize {
  double x = 0, g = 0, x_g = 0;
  double objective_terms = 0;  ///< The magnitudes of the terms of cost'x and x'Hx.

  /// The last two are the natural units in one of the given units, of the variable and objective.
  void add(double value, double cost, double hx, double aty_magnitudes, double per_value,
           double per_objective) {
    const double size = std::abs(value) * per_value, per_gradient = per_objective / per_value;
    const double own = (std::abs(cost) + std::abs(hx)) * per_gradient;
    const double terms = own + aty_magnitudes * per_gradient;
    merge({size, terms, size * terms, size * own});
  }

  void merge(const PointSize& other) {
    x += other.x;
    g += other.g;
    x_g += other.x_g;
    objective_terms += other.objective_terms;
  }
};

struct Floors {
  double primal = 1, dual = 1;       ///< In natural units.
  double gap = 1, gap_aimed_at = 1;  ///< In the caller's.
};

class NaturalUnits {
 public:
  /// The caller's own units, for a problem that is said to be well scaled. Every floor is 1.
  explicit NaturalUnits(const Problem& problem) : scaling_(unit_scaling(problem)) {}
  NaturalUnits(const Problem& problem, Scaling equilibration);

  const Scaling& scaling() const { return scaling_; }
  bool are_inferred() const { return inferred_; }

  /// The size of the variables that matter at a point, if that is less than 1.
  double typical_value(const PointSize& size) const;
  Floors floors(const PointSize& size) const;

 private:
  Scaling scaling_;
  bool inferred_ = false;
  // A solution that is smaller than all the data is zero, and says nothing about the units.
  double least_value_ = 1, least_gradient_ = 1;
  double least_cost_ = 1;  ///< That is not noise.
};

}  // namespace powereq::qp
