// A fit's results before and after, gathered from two passes.
#pragma once

#include "fitting/passes.hpp"

namespace powereq::fitting {

struct Comparison {
  const Plan& plan;
  const Pass& before;
  const Pass& after;

  /// Of the windows with these indices. It adds their forward prices to `forwards`.
  Backtest of(const std::vector<int>& span, bool held_out,
              std::vector<FittedForward>& forwards) const;
};

}  // namespace powereq::fitting
