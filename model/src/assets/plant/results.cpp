// The plants in a result: their series, their costs, and the checks of their rules.
#include <numeric>

#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"
#include "base/names.hpp"
#include "market/wording.hpp"

namespace powereq {

void Plants::add_activities(const Market& market, std::vector<Activity>& all) const {
  const Commodities commodities(market);
  const std::vector<int> owner = owners(market), fuel = plant_fuels(market);
  for (int r = 0; r < market.plants.size(); ++r) {
    const Plant& plant = market.plants[r];
    all.push_back({.owner = owner[r],
                   .capacity_mw = plant.capacity_mw,
                   .variable_cost = plant.variable_cost,
                   .yields = {{commodities.power(), 1},
                              {commodities.fuel(fuel[r]), -plant.fuel_per_mwh},
                              {commodities.carbon(), -plant.co2_per_mwh}},
                   .series = &Equilibrium::dispatch_mw,
                   .asset = r});
  }
}

std::vector<ResultSeries> Plants::result_series(const Market& market) const {
  const std::vector<std::string> names = checks::names_of(market.plants);
  ResultSeries dispatch{"dispatch.csv", &Equilibrium::dispatch_mw, false, names};
  ResultSeries online{"online.csv", &Equilibrium::online_mw, true, names};
  for (int r = 0; r < market.plants.size(); ++r) {
    dispatch.assets.push_back(r);
    if (is_committed(market.plants[r])) online.assets.push_back(r);
  }
  return {std::move(dispatch), std::move(online)};
}

void Plants::add_costs(const Market& market, const Equilibrium& equilibrium,
                       std::vector<double>& costs) const {
  const std::vector<double> weights = period_weights(market);
  const std::vector<int> owner = owners(market);
  for (int r = 0; r < market.plants.size(); ++r) {
    const Plant& plant = market.plants[r];
    const std::vector<double>& output = equilibrium.dispatch_mw[r];
    costs[owner[r]] += plant.variable_cost *
                       std::inner_product(output.begin(), output.end(), weights.begin(), 0.0);
    if (!is_committed(plant)) continue;
    const std::vector<double>& online = equilibrium.online_mw[r];
    double started = 0;
    for (int j = 1; j < online.size(); ++j) {
      started += weights[j] * std::max(0.0, online[j] - online[j - 1]);
    }
    costs[owner[r]] += plant.startup_cost / plant.capacity_mw * started / period_hours(market);
  }
}

void Plants::add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                        std::vector<Check>& checks) const {
  const auto add = [&](const char* name, const auto& error) {
    Check& check = checks.emplace_back(Check{.name = name, .limit = limit_mw, .unit = "MW"});
    for (int r = 0; r < market.plants.size(); ++r) {
      const Plant& plant = market.plants[r];
      for (int j = 0; j < market.delivery.periods; ++j) {
        record(check, error(plant, r, j), [&] {
          return "plant " + input::quote(plant.name) + " at " + period_name(market, j);
        });
      }
    }
  };
  add("capacity", [&](const Plant& plant, int r, int j) {
    return outside(equilibrium.dispatch_mw[r][j], 0, available_mw(plant, j));
  });
  add("ramps", [&](const Plant& plant, int r, int j) {
    const std::vector<double>& mw = equilibrium.dispatch_mw[r];
    const double before = j > 0 ? mw[j - 1] : plant.initial_mw.value_or(mw[0]);
    return outside(mw[j] - before, -ramp_down_mw(market, plant), ramp_up_mw(market, plant));
  });
  if (std::ranges::none_of(market.plants, is_committed)) return;
  add("online capacity", [&](const Plant& plant, int r, int j) {
    if (!is_committed(plant)) return 0.0;
    const double online = equilibrium.online_mw[r][j];
    const double least = plant.min_stable_mw / plant.capacity_mw * online;
    return std::max(outside(online, 0, available_mw(plant, j)),
                    outside(equilibrium.dispatch_mw[r][j], least, online));
  });
}

}  // namespace powereq
