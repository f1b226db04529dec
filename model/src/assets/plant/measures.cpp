#include "assets/plant/measures.hpp"

#include <algorithm>
#include <cmath>

#include "assets/plant/terms.hpp"

namespace powereq {
namespace {

// An interior-point solution stops a little short of the limits that it reaches.
double closeness_mw(const Plant& plant) { return 1e-4 * plant.capacity_mw; }

// By period: 1 where the plant rose as fast as it can, -1 where it fell so, and otherwise 0.
std::vector<int> binding_ramps(const Market& market, const Plant& plant,
                               const std::vector<double>& output) {
  const double up = ramp_up_mw(market, plant) - closeness_mw(plant);
  const double down = ramp_down_mw(market, plant) - closeness_mw(plant);
  std::vector<int> binding(output.size());
  for (int j = plant.initial_mw ? 0 : 1; j < output.size(); ++j) {
    const double rise = output[j] - (j > 0 ? output[j - 1] : *plant.initial_mw);
    binding[j] = rise > up ? 1 : -rise > down ? -1 : 0;
  }
  return binding;
}

bool between(double low, double value, double high, double closeness) {
  return value > low + closeness && value < high - closeness;
}

}  // namespace

std::vector<std::vector<double>> fuel_output(const Market& market, const Equilibrium& equilibrium) {
  std::vector output(market.fuels.size(), std::vector<double>(market.delivery.periods));
  const std::vector<int> fuels = plant_fuels(market);
  for (int r = 0; r < market.plants.size(); ++r) {
    for (int j = 0; j < market.delivery.periods; ++j) {
      output[fuels[r]][j] += equilibrium.dispatch_mw[r][j];
    }
  }
  return output;
}

RunningCosts::RunningCosts(const Market& market)
    : market_(market), commodities_(market), fuels_(plant_fuels(market)) {
  const std::vector<Contract> all = contracts(market);
  const auto prices = input_prices(market, all);
  prices_.assign(prices.size(), std::vector<double>(market.delivery.periods, NAN));
  std::vector<Time> last_trade(market.delivery.periods, Time::min());
  for (int c = 0; c < all.size(); ++c) {
    for (const int j : all[c].periods) {
      if (all[c].traded < last_trade[j]) continue;
      last_trade[j] = all[c].traded;
      for (int a = 0; a < prices.size(); ++a) prices_[a][j] = prices[a][c];
    }
  }
}

double RunningCosts::operator()(int plant, int period) const {
  const Plant& data = market_.plants[plant];
  return data.variable_cost +
         data.fuel_per_mwh * prices_[commodities_.fuel(fuels_[plant])][period] +
         data.co2_per_mwh * prices_[commodities_.carbon()][period];
}

PlantLimits plant_limits(const Market& market, const Equilibrium& equilibrium) {
  const int periods = market.delivery.periods;
  PlantLimits limits{std::vector<Margin>(periods), std::vector<double>(periods),
                     std::vector<double>(periods), std::vector<int>(market.plants.size())};
  const RunningCosts cost(market);
  for (int r = 0; r < market.plants.size(); ++r) {
    const Plant& plant = market.plants[r];
    const std::vector<double>& output = equilibrium.dispatch_mw[r];
    const std::vector<int> ramps = binding_ramps(market, plant, output);
    const bool starts = r < equilibrium.online_mw.size() && !equilibrium.online_mw[r].empty();
    for (int j = 0; j < periods; ++j) {
      limits.ramping_up[j] += ramps[j] > 0;
      limits.ramping_down[j] += ramps[j] < 0;
      limits.periods_at_ramp[r] += ramps[j] != 0;
      if (!between(0, output[j], available_mw(plant, j), closeness_mw(plant))) continue;

      bool constrained = ramps[j] != 0 || (j + 1 < periods && ramps[j + 1] != 0);
      if (starts && is_committed(plant)) {
        const double online = equilibrium.online_mw[r][j];
        constrained |= !between(online * plant.min_stable_mw / plant.capacity_mw, output[j], online,
                                closeness_mw(plant));
      }
      Margin& margin = limits.margins[j];
      if (margin.plant < 0 || std::pair(!constrained, cost(r, j)) >
                                  std::pair(!margin.constrained, cost(margin.plant, j))) {
        margin = {r, constrained};
      }
    }
  }
  return limits;
}

}  // namespace powereq
