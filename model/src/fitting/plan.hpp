// What a fit settles before its first solve.
#pragma once

#include <vector>

#include "fitting/targets.hpp"
#include "history/dropouts.hpp"

namespace powereq::fitting {

struct Spans {
  std::vector<BacktestWindow> windows;
  std::vector<int> fitted, held_out, all;  ///< Indices of those.
};

struct Plan {
  /// Its arguments must outlive it. Throws InputError if they make no fit.
  Plan(const VariedScenario& history, const FitOptions& options);

  const VariedScenario& history;
  const FitOptions& options;
  std::vector<studies::Dropout> dropouts;
  Market sound;  ///< The history with those mended.
  Spans spans;
  Targets targets;
};

}  // namespace powereq::fitting
