// A plant's costs from the prices at which it ran, and a verdict on which of them the data shows.
#pragma once

#include <span>

#include "powereq/calibration.hpp"

namespace powereq::estimation {

/// A value a period, NaN in a gap.
struct CostHistory {
  std::span<const double> load;  ///< Output over what was available.
  std::span<const double> power;
  std::span<const double> fuel;
  std::span<const double> carbon;
  int period_minutes = 0;
};

/// Sets the costs, the quality and the notes of `fit`. Returns the variable cost of
/// `PlantFit::plant`.
double estimate_costs(const CostHistory& history, const KnownParameters& known, double price_scale,
                      PlantFit& fit);

}  // namespace powereq::estimation
