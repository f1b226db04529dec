// The least and the most that stores can give, and a store that cannot reach its final level.
#include <fmt/core.h>

#include "assets/storage/stores.hpp"

namespace powereq {
namespace {

/// With all that it can take. A cyclic store that starts higher gains less, so if it can end at its
/// final level at all, it can from there.
double highest_final_mwh(const Market& market, const Store& store) {
  const double kept = retention(market, store), hours = period_hours(market);
  double level = store.initial_mwh.value_or(store.final_mwh);
  for (int j = 0; j < market.delivery.periods; ++j) {
    const double gain = store.charge_efficiency * most_charge_mw(store, j) + inflow_mw(store, j);
    level = std::min(store.energy_mwh, kept * level + hours * gain);
  }
  return level;
}

}  // namespace

void Stores::add_supply_limits(const Market& market, std::vector<SupplyLimits>& limits,
                               Lines& lines) const {
  Lines stranded;
  for (const Store& store : market.stores) {
    SupplyLimits& zone = limits[zone_index(market, store.zone)];
    for (int j = 0; j < market.delivery.periods; ++j) {
      const int before = std::max(j - 1, 0);
      zone.add_flexible(j, -most_charge_mw(store, j), most_discharge_mw(store, j),
                        -most_charge_mw(store, before), most_discharge_mw(store, before));
    }
    const double highest = highest_final_mwh(market, store);
    if (highest >= store.final_mwh - 1e-9 * store.energy_mwh) continue;
    stranded.push_back(fmt::format(
        "Store {} cannot reach its final level: with all its inflow and charging throughout, it "
        "ends at {} MWh, which is {} MWh short of its final_mwh of {}.",
        input::quote(store.name), figure(highest), figure(store.final_mwh - highest),
        figure(store.final_mwh)));
  }
  add_first_few(std::move(stranded), "Other stores fail likewise.", lines);
}

void Stores::remove_costs(Market& market) const {
  for (Store& store : market.stores) {
    store.variable_cost = store.quadratic_cost = 0;
    store.variable_cost_by_period.clear();
  }
}

// An inflow that matches its power, and room for all that it can take.
std::optional<Limit> Stores::relax(Market& market) const {
  if (market.stores.empty()) return std::nullopt;
  const int periods = market.delivery.periods;
  for (Store& store : market.stores) {
    store.initial_mwh = store.final_mwh = 0;
    store.loss_per_hour = 1;
    store.energy_mwh = 2 * store.charge_mw.value_or(store.discharge_mw) * period_hours(market);
    store.inflow_mw.assign(periods, store.discharge_mw / store.discharge_efficiency);
  }
  return Limit{"the stores' energy, after their final_mwh, cannot follow demand",
               "Raise the stores' energy_mwh or initial_mwh, lower their final_mwh, add plants"};
}

}  // namespace powereq
