// Fits a scenario's keys to observed history.
#pragma once

#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "powereq/backtest.hpp"
#include "powereq/varied_scenario.hpp"

namespace powereq {

/// The observed price of one contract.
struct ForwardPrice {
  int product = 0;  ///< An index into `Market::products`.
  Time delivery_start;
  double price = 0;
  int zone = 0;
  std::optional<Time> delivery_end;  ///< If set, the contract must end then.
  std::string place;                 ///< Where it came from, for messages.
};

/// From a table with `product`, `delivery_start` and `price`, and `zone` where there are zones. So
/// prices.csv is one. A row with no price is skipped. Throws InputError.
std::vector<ForwardPrice> read_forward_prices(const std::filesystem::path& file,
                                              const Market& market,
                                              const std::string& encoding = "");
std::vector<ForwardPrice> read_forward_prices(const ScenarioValue::Frame& frame,
                                              const Market& market);

struct FitStep {
  int number = 0;    ///< 0 is the start.
  int windows = 0;   ///< Those that it solved. The first steps of a long history use a sample.
  double loss = 0;   ///< About the mean absolute error of prices and weighted outputs.
  bool kept = true;  ///< False: it was no better.
};

struct FitOptions {
  WindowPlan windows;
  int every = 1;                ///< Uses the first window of each so many.
  std::optional<Time> holdout;  ///< From here on, the history is scored and not fitted.
  std::vector<ForwardPrice> forwards;
  /// An error in a fuel's output counts as this share of the change in price that as much demand
  /// brings.
  double mix_weight = 0.2;
  int max_steps = 200;
  std::function<void(const FitStep&)> on_step;  ///< Called on the calling thread.
};

struct FittedKey {
  std::string key;
  double start = 0;
  double value = 0;
  /// The truth is within two of these about 19 times in 20, also where errors last. Infinite if the
  /// data say nothing of it.
  double uncertainty = 0;
  bool determined = true;
  std::string note;  ///< Why it is not determined, or that it is at the end of its range.
};

struct FittedForward {
  ForwardPrice observed;
  bool held_out = false;
  double before = std::numeric_limits<double>::quiet_NaN();
  double after = std::numeric_limits<double>::quiet_NaN();
};

struct Fit {
  /// False: no window had a solution at the start, or the fit was interrupted. The keys then have
  /// their starting values.
  bool solved = false;
  bool converged = false;  ///< False: it ran out of steps.
  std::vector<FittedKey> keys;
  std::vector<FitStep> steps;
  /// The methods of these two are "before" and "after". Forward prices are the quantity "forward".
  /// "after" is what `solve` gives for the fitted scenario.
  Backtest fitted;
  Backtest holdout;
  std::vector<FittedForward> forwards;  ///< Those in the windows that were used.

  /// `KEY=VALUE` for each key.
  std::vector<std::string> settings() const;
  /// Those that were fitted, and then those held out.
  std::vector<BacktestWindow> windows() const;
};

/// Minimises about the absolute error of spot prices, forward prices and the fuel mix, over windows
/// of the scenario's horizon. A window with no solution is recorded and not fitted, and its span
/// has no score. Throws InputError if there is no key or nothing was observed.
Fit run_fit(const VariedScenario& history, const FitOptions& fit = {},
            const StudyOptions& options = {});

/// fitted.csv, scores.csv, windows.csv and fit.html.
std::vector<TextFile> fit_files(const Market& history, const Fit& fit);

}  // namespace powereq
