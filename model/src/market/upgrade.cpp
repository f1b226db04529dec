#include "market/upgrade.hpp"

namespace powereq {
namespace {

/// Format 1 did not read these columns.
void drop_later_columns(Plant& plant) {
  plant.constant_availability = 1;
  plant.must_run = plant.quadratic_cost = plant.cost_rise = plant.no_load_cost = 0;
  plant.startup_cost_per_mw = plant.min_stable_fraction = 0;
  plant.initial_online_mw.reset();
}

}  // namespace

Market as_solved_in(int format, Market market) {
  if (format >= 3) return market;
  market.carbon_balance = market.carbon_balance.value_or(CarbonBalance::horizon);
  market.share_periods = false;
  for (Plant& plant : market.plants) {
    if (format == 1) drop_later_columns(plant);
    plant.initial_online_mw = plant.initial_online_mw.value_or(plant.capacity_mw);
  }
  return market;
}

}  // namespace powereq
