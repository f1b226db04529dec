// The bounds of one row or variable, in any format.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "files/text.hpp"
#include "powereq/qp/problem.hpp"

namespace powereq::qp::files {

/// A bound with 1e20 and above taken as infinite.
inline double as_bound(double value) {
  return std::abs(value) >= 1e20 ? std::copysign(infinity, value) : value;
}

/// Bounds that cross by no more than this share of their size, or of 1, are for the solver to
/// judge.
inline constexpr double rounding_of_bounds = 1e-6;

struct Interval {
  double lower = 0;
  double upper = infinity;

  bool holds_a_number() const {
    return lower < infinity && upper > -infinity &&
           lower - upper <= rounding_of_bounds * std::max(1.0, std::abs(upper));
  }
  /// What is left of it for a binary variable.
  Interval within_unit() const { return {std::max(lower, 0.0), std::min(upper, 1.0)}; }
};

/// Why an interval that holds no number is refused.
inline std::string crossed_bounds(std::string_view name, Interval interval) {
  return fmt::format("the bounds of {} are crossed: no number lies from {} to {}", shown(name),
                     interval.lower, interval.upper);
}

}  // namespace powereq::qp::files
