// The quantities that follow from a valid plant's fields.
#pragma once

#include <vector>

#include "market/terms.hpp"

namespace powereq {

/// For each plant, an index into `Market::fuels`.
inline std::vector<int> plant_fuels(const Market& market) {
  std::vector<int> fuels;
  for (const Plant& plant : market.plants) fuels.push_back(index_of(market.fuels, plant.fuel));
  return fuels;
}

inline double available_mw(const Plant& plant, int period) {
  return plant.capacity_mw * (plant.availability.empty() ? 1 : plant.availability[period]);
}

/// Whether it has an online capacity, which must be started before it can run.
inline bool is_committed(const Plant& plant) { return plant.startup_cost > 0; }

/// The most that a plant's output can change in one period; infinite with no limit.
inline double ramp_mw(const Market& market, const std::optional<double>& mw_per_min) {
  if (!mw_per_min) return qp::infinity;
  return *mw_per_min * market.delivery.period_minutes * market.ramp_scale;
}

inline double ramp_up_mw(const Market& market, const Plant& plant) {
  return ramp_mw(market, plant.ramp_up_mw_per_min);
}

inline double ramp_down_mw(const Market& market, const Plant& plant) {
  return ramp_mw(market, plant.ramp_down_mw_per_min);
}

}  // namespace powereq
