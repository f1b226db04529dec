// What ROWS, RHS, RANGES and BOUNDS say about one row or variable, and the interval that results.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

#include "files/interval.hpp"

namespace powereq::qp::files {

struct RowLimits {
  char type = 'E';
  std::optional<double> rhs;
  std::optional<long double> range;
  bool range_is_long = false;  ///< It has more digits than a double; see `parse_long_number`.
  std::int64_t line = 0;       ///< The last that changed it.

  Interval interval() const {
    const double side = rhs.value_or(0);
    if (!range) return {type == 'L' ? -infinity : side, type == 'G' ? infinity : side};
    const bool upwards = type == 'G' || (type == 'E' && *range >= 0);
    const long double step = upwards ? std::abs(*range) : -std::abs(*range);
    const double other = as_bound(range_is_long ? static_cast<double>(side + step)
                                                : side + static_cast<double>(step));
    return upwards ? Interval{side, other} : Interval{other, side};
  }
};

struct VariableLimits {
  std::optional<double> lower;
  std::optional<double> upper;
  std::int64_t line = 0;  ///< The last that changed it.
  bool binary = false;
  bool only_marked = false;  ///< Markers make it an integer, and it has no line in BOUNDS.

  /// A negative upper bound would otherwise cross the default lower bound of 0. But one that is
  /// barely negative is a rounded 0.
  bool loses_default() const { return !lower && upper.value_or(0) < -rounding_of_bounds; }
  Interval interval() const {
    const Interval given{loses_default() ? -infinity : lower.value_or(0), upper.value_or(infinity)};
    return binary || only_marked ? given.within_unit() : given;
  }
};

}  // namespace powereq::qp::files
