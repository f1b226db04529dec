// What a fit settles before its first solve.
#pragma once

#include <vector>

#include "fitting/targets.hpp"
#include "history/dropouts.hpp"

namespace powereq::fitting {

struct Plan {
  /// Its arguments must outlive it. Throws InputError if they make no fit.
  Plan(const VariedScenario& history, const FitOptions& options);

  const VariedScenario& history;
  const FitOptions& options;
  std::vector<studies::Dropout> dropouts;
  Market sound;  ///< The history with those mended.
  studies::Windows windows;
  std::vector<int> fitted, held_out, used;  ///< Indices of windows. The last has both.
  Targets targets;
};

}  // namespace powereq::fitting
