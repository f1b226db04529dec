// The stores in a result: their series, their costs, and the checks of their rules.
#include "assets/storage/stores.hpp"

namespace powereq {
namespace {

/// The MW that must have been spilt for the level to change as it did.
double implied_spill_mw(const Market& market, const Equilibrium& equilibrium, int r, int period) {
  const Store& store = market.stores[r];
  const std::vector<double>& level = equilibrium.level_mwh[r];
  const double before = period > 0 ? level[period - 1] : store.initial_mwh.value_or(level.back());
  return inflow_mw(store, period) + store.charge_efficiency * equilibrium.charge_mw[r][period] -
         equilibrium.discharge_mw[r][period] / store.discharge_efficiency -
         (level[period] - retention(market, store) * before) / period_hours(market);
}

}  // namespace

void Stores::add_activities(const Market& market, std::vector<Activity>& all) const {
  const std::vector<int> owner = owners(market);
  for (int r = 0; r < market.stores.size(); ++r) {
    const Store& store = market.stores[r];
    const int zone = zone_index(market, store.zone);
    all.push_back({owner[r],
                   store.discharge_mw,
                   store.variable_cost,
                   {{zone, 1}},
                   &Equilibrium::discharge_mw,
                   r});
    all.push_back({owner[r], 0, 0, {{zone, -1}}, &Equilibrium::charge_mw, r});
  }
}

std::vector<ResultSeries> Stores::result_series(const Market& market) const {
  std::vector<ResultSeries> all;
  for (const auto& [column, member] : {std::pair("charge_mw", &Equilibrium::charge_mw),
                                       {"discharge_mw", &Equilibrium::discharge_mw},
                                       {"level_mwh", &Equilibrium::level_mwh},
                                       {"spill_mw", &Equilibrium::spill_mw}}) {
    all.push_back(series_of_all("storage.csv", member, market.stores));
    all.back().column = column;
  }
  all.back().has_variables = false;
  return all;
}

void Stores::complete(const Market& market, Equilibrium& equilibrium) const {
  for (int r = 0; r < market.stores.size(); ++r) {
    const Store& store = market.stores[r];
    for (int j = 0; j < market.delivery.periods; ++j) {
      // With no loss, charging and discharging at once changes nothing, so the solver may do both.
      if (is_lossless(store) && variable_cost_at(store, j) >= 0)
        net_out(equilibrium.charge_mw[r][j], equilibrium.discharge_mw[r][j]);
      equilibrium.spill_mw[r].push_back(
          std::clamp(implied_spill_mw(market, equilibrium, r, j), 0.0, inflow_mw(store, j)));
    }
  }
}

void Stores::add_costs(const Market& market, const Equilibrium& equilibrium,
                       std::vector<double>& costs) const {
  const std::vector<double> weights = period_weights(market);
  const std::vector<int> owner = owners(market);
  for (int r = 0; r < market.stores.size(); ++r) {
    const Store& store = market.stores[r];
    for (int j = 0; j < market.delivery.periods; ++j) {
      const double mw = equilibrium.discharge_mw[r][j];
      costs[owner[r]] += weights[j] * mw * (variable_cost_at(store, j) + store.quadratic_cost * mw);
    }
  }
}

void Stores::add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                        std::vector<Check>& checks) const {
  if (market.stores.empty()) return;
  const auto add = [&](const char* name, const auto& error) {
    check_each(market, market.stores, "store", {name, 0, limit_mw, "MW"}, checks, error);
  };
  add("storage power", [&](const Store& store, int r, int j) {
    return std::max({outside(equilibrium.charge_mw[r][j], 0, most_charge_mw(store, j)),
                     outside(equilibrium.discharge_mw[r][j], 0, most_discharge_mw(store, j)),
                     outside(equilibrium.spill_mw[r][j], 0, inflow_mw(store, j))});
  });
  add("storage both ways", [&](const Store& store, int r, int j) {
    const BothWays ways{store.charge_mw.value_or(store.discharge_mw), store.discharge_mw};
    return ways.overrun_mw(market, equilibrium.charge_mw[r][j], equilibrium.discharge_mw[r][j],
                           availability_at(store, j));
  });
  add("storage level", [&](const Store& store, int r, int j) {
    const double least = j + 1 == market.delivery.periods ? store.final_mwh : 0;
    return outside(equilibrium.level_mwh[r][j], least, store.energy_mwh) / period_hours(market);
  });
  add("storage balance", [&](const Store& /*store*/, int r, int j) {
    return std::abs(equilibrium.spill_mw[r][j] - implied_spill_mw(market, equilibrium, r, j));
  });
}

}  // namespace powereq
