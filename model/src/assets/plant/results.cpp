// The plants in a result: their series, their costs, and the checks of their rules.
#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"

namespace powereq {

void Plants::add_activities(const Market& market, std::vector<Activity>& all) const {
  const Commodities commodities(market);
  const std::vector<int> owner = owners(market), fuel = plant_fuels(market);
  for (int r = 0; r < market.plants.size(); ++r) {
    const Plant& plant = market.plants[r];
    const int burnt = commodities.fuel(fuel[r]);
    std::vector<Yield> yields = {{zone_index(market, plant.zone), 1}};
    if (burnt >= 0) yields.push_back({burnt, -plant.fuel_per_mwh});
    if (burnt >= 0 || plant.co2_per_mwh != 0)
      yields.push_back({commodities.carbon(), -plant.co2_per_mwh});
    const std::vector<double>& costs = plant.variable_cost_by_period;
    all.push_back({.owner = owner[r],
                   .capacity_mw = plant.capacity_mw,
                   .variable_cost = costs.empty() ? plant.variable_cost : median(costs),
                   .yields = std::move(yields),
                   .series = &Equilibrium::dispatch_mw,
                   .asset = r,
                   .is_source = true,
                   .burns_fuel = burnt >= 0});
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

void Plants::add_headroom(const Market& market, const Equilibrium& equilibrium, int zone,
                          std::vector<std::vector<double>>& mw) const {
  const std::vector<int> owner = owners(market);
  for (int r = 0; r < market.plants.size(); ++r) {
    const Plant& plant = market.plants[r];
    if (!is_committed(plant) || zone_index(market, plant.zone) != zone) continue;
    for (int j = 0; j < market.delivery.periods; ++j)
      mw[owner[r]][j] += equilibrium.online_mw[r][j] - equilibrium.dispatch_mw[r][j];
  }
}

void Plants::add_costs(const Market& market, const Equilibrium& equilibrium,
                       std::vector<double>& costs) const {
  const std::vector<double> weights = period_weights(market);
  const std::vector<int> owner = owners(market);
  std::optional<InputCosts> inputs;
  for (int r = 0; r < market.plants.size(); ++r) {
    const Plant& plant = market.plants[r];
    if (plant.cost_rise > 0 && !inputs) inputs.emplace(market, contracts(market));
    double sum = 0;
    for (int j = 0; j < market.delivery.periods; ++j) {
      const double mw = equilibrium.dispatch_mw[r][j], available = available_mw(plant, j);
      double per_mwh = variable_cost_at(plant, j) + plant.quadratic_cost * mw;
      if (inputs && available > 0) per_mwh += inputs->rise(r, j) / 2 * (mw / available - 1);
      sum += weights[j] * per_mwh * mw;
    }
    costs[owner[r]] += sum;
    if (!is_committed(plant)) continue;
    const std::vector<double>& online = equilibrium.online_mw[r];
    double started = 0, hours = 0;
    for (int j = 0; j < online.size(); ++j) {
      const double before = j > 0 ? online[j - 1] : initial_online_mw(plant);
      started += weights[j] * std::max(0.0, online[j] - before);
      hours += weights[j] * online[j];
    }
    costs[owner[r]] +=
        start_cost_per_mw(plant) * started / period_hours(market) + plant.no_load_cost * hours;
  }
}

void Plants::add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                        std::vector<Check>& checks) const {
  const auto add = [&](const char* name, const auto& error) {
    check_each(market, market.plants, "plant", {name, 0, limit_mw, "MW"}, checks, error);
  };
  add("capacity", [&](const Plant& plant, int r, int j) {
    return outside(equilibrium.dispatch_mw[r][j], must_run_mw(plant, j), available_mw(plant, j));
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
    return std::max(outside(online, 0, available_mw(plant, j)),
                    outside(equilibrium.dispatch_mw[r][j], stable_share(plant) * online, online));
  });
}

}  // namespace powereq
