// How far the data may give way, so that no problem is infeasible by less than the tolerance.
//
// A bound of -1e-12 beside a demand of 40 is what rounding left of zero. But it is also a true
// bound on a variable with a tiny unit, so no test that ignores units can tell. This one takes the
// caller's units as an upper limit: an amount is negligible if it is below the tolerance times the
// size of the data around it or 1, whichever is less.
//
// A negligible bound may become zero, and so may an entry of A that is below the tolerance in
// natural units. Any other bound may move by half of a negligible amount, if that leaves its first
// digits, and by half the tolerance times itself. A zero is exact.
#pragma once

#include <string>
#include <vector>

#include "data/scaling.hpp"

namespace powereq::qp {

/// Makes equal the bounds that cross within their leeway. Describes the first pair that still
/// crosses, if any.
std::string uncross_bounds(Problem& problem, double tolerance);

/// A copy of a problem whose data give way, no further than has proved necessary.
class EasedProblem {
 public:
  /// At first only what is negligible becomes zero: entries, and bounds that keep an unknown from
  /// it.
  EasedProblem(const Problem& given, const Scaling& natural, double tolerance);

  const Problem& problem() const { return eased_; }
  bool differs() const;
  /// Whether the entries that were dropped are still negligible once they multiply x.
  bool is_faithful_at(const std::vector<double>& x) const;

  /// Whether a certificate of infeasibility holds however the bounds use their leeway.
  bool is_beyond_leeway(const std::vector<double>& certificate) const;
  /// Widens the bounds that a certificate rests on, if it still holds.
  void yield_to(const std::vector<double>& certificate);
  void yield_everywhere() { eased_ = widest_; }

 private:
  const Problem& given_;
  const Scaling& natural_;
  double tolerance_;
  Problem widest_, eased_;
};

}  // namespace powereq::qp
