// One pass of a fit solves windows side by side, at one value for each key.
#pragma once

#include <span>
#include <vector>

#include "fitting/targets.hpp"
#include "history/dropouts.hpp"
#include "solving/market_solver.hpp"

namespace powereq::fitting {

/// All but `outcome` are empty unless it was solved.
struct SolvedWindow {
  Outcome outcome;
  std::vector<double> values;               ///< By target.
  std::vector<std::vector<double>> slopes;  ///< [key][target], if they were asked for.
  std::vector<Observed> series;             ///< By zone, over the window's own market.
};

/// By window. One that a pass leaves out is not solved.
using Pass = std::vector<SolvedWindow>;

class Passes {
 public:
  /// Its arguments must outlive it.
  Passes(const VariedScenario& history, const std::vector<studies::Dropout>& dropouts,
         const std::vector<BacktestWindow>& windows, const Targets& targets, const WindowPlan& plan,
         const StudyOptions& options);

  enum class Slopes { without, with };

  /// Throws InputError if the values give no valid market.
  Pass run(const std::vector<double>& values, std::span<const int> windows, Slopes slopes);

  bool are_interrupted() const {
    return options_.solver.interrupted && options_.solver.interrupted();
  }

 private:
  const VariedScenario& history_;
  const std::vector<studies::Dropout>& dropouts_;
  const std::vector<BacktestWindow>& windows_;
  const Targets& targets_;
  const WindowPlan& plan_;
  const StudyOptions& options_;
  /// One set for all windows and passes, so that a thread's analysis serves its next window too.
  Units units_;
  std::vector<Solution> last_solutions_;  ///< By window, to start warm from.
};

}  // namespace powereq::fitting
