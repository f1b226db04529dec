// The model against history, one window at a time.
#pragma once

#include <string>
#include <vector>

#include "powereq/market.hpp"
#include "powereq/study.hpp"

namespace powereq {

struct BacktestWindow {
  int first_period = 0;
  int periods = 0;
  Outcome outcome;
};

/// What one method gives for each period of the history; NaN where it gives nothing.
struct MethodEstimate {
  std::string method;  ///< "model", "week_earlier" or "merit_order".
  Observed values;
  int zone = 0;  ///< An index into `Market::zones`, if there are any.
};

/// One method against one observed series. The methods are all scored on the same periods.
struct Score {
  std::string quantity;  ///< "price" or "<fuel>_mw".
  std::string method;
  int periods = 0;
  double bias = 0;  ///< The mean of the estimate less the observation.
  double mean_absolute_error = 0;
  double root_mean_square_error = 0;
  double correlation = 0;  ///< NaN if either series is constant.
  int zone = 0;
};

struct Backtest {
  std::vector<BacktestWindow> windows;
  std::vector<MethodEstimate> estimates;
  std::vector<Score> scores;
};

/// Cuts the horizon of `history` into windows of local days and solves each by itself, with `as_of`
/// and fixed trading times moved along with it, and its stores cyclic. Throws InputError if nothing
/// was observed or the risk is not parametric. A window with no solution is recorded, and left out
/// of the scores.
Backtest run_backtest(const Market& history, int window_days, const StudyOptions& options = {});

/// scores.csv, windows.csv, backtest.csv and backtest.html.
std::vector<TextFile> backtest_files(const Market& history, const Backtest& backtest);

}  // namespace powereq
