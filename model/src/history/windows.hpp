// A history as many short markets.
#pragma once

#include <algorithm>
#include <vector>

#include "powereq/backtest.hpp"

namespace powereq::studies {

/// The period that holds `time`. It may lie outside the horizon.
long period_at(const Market& market, Time time);

/// Periods `first` up to `end`, in windows of local days. Throws InputError for a bad `plan`.
std::vector<BacktestWindow> cut_into_windows(const Market& history, const WindowPlan& plan,
                                             int first, int end);

/// Throws InputError, for the `study` that it names, unless every window can have the risk.
void require_parametric_risk(const Market& history, const char* study);

class WindowCutter {
 public:
  /// `history` must outlive it.
  WindowCutter(const Market& history, const WindowPlan& plan);

  /// The market on a window and the overlap at both its sides, seen from as far ahead as the whole
  /// was. It has no observations.
  Market market_of(const BacktestWindow& window) const;
  /// The periods of that market that come before the window.
  int lead(const BacktestWindow& window) const { return std::min(overlap_, window.first_period); }

 private:
  void cut(int first_period, int periods, Market& window) const;

  const Market& history_;
  int overlap_;  ///< In periods.
  Market bare_;  ///< With no series, so that a window is quick to copy from it.
};

}  // namespace powereq::studies
