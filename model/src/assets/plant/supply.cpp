// The least and the most that plants can give. Start-ups limit neither, because online capacity can
// always equal output.
#include <fmt/core.h>

#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"
#include "base/names.hpp"
#include "market/wording.hpp"

namespace powereq {
namespace {

/// By period, for one plant on its own. Adds a line to `stranded` if it cannot keep its own limits.
void output_range(const Market& market, const Plant& plant, std::vector<double>& least,
                  std::vector<double>& most, std::vector<std::string>& stranded) {
  const double up = ramp_up_mw(market, plant);
  const double down = ramp_down_mw(market, plant);
  double low = plant.initial_mw.value_or(0);
  double high = plant.initial_mw.value_or(plant.capacity_mw);
  for (int j = 0; j < market.delivery.periods; ++j) {
    const double available = available_mw(plant, j);
    low = std::max(0.0, low - down);
    most[j] = high = std::min(available, high + up);
    if (low > high + 1e-9 * plant.capacity_mw) {
      stranded.push_back(fmt::format(
          "The availability of plant {} falls faster than it can ramp down: at {} it has {} MW "
          "available, but from its initial {} MW it is still at {} MW, {} MW too high.",
          input::quote(plant.name), period_name(market, j), figure(available),
          figure(*plant.initial_mw), figure(low), figure(low - available)));
      low = 0;
    }
    least[j] = low;
  }
  for (int j = market.delivery.periods - 1; j > 0; --j) {
    most[j - 1] = std::min(most[j - 1], most[j] + down);
  }
}

}  // namespace

void Plants::add_supply_limits(const Market& market, SupplyLimits& limits, Lines& lines) const {
  std::vector<double> least(market.delivery.periods), most(market.delivery.periods);
  Lines stranded;
  for (const Plant& plant : market.plants) {
    output_range(market, plant, least, most, stranded);
    const double up = ramp_up_mw(market, plant);
    const double down = ramp_down_mw(market, plant);
    for (int j = 0; j < market.delivery.periods; ++j) {
      limits.available[j] += available_mw(plant, j);
      limits.most[j] += most[j];
      limits.least[j] += least[j];
      if (j == 0) continue;
      limits.rise[j] += std::min(up, most[j] - least[j - 1]);
      limits.fall[j] += std::min(down, most[j - 1] - least[j]);
    }
  }
  constexpr int most_named = 5;
  if (stranded.size() > most_named) {
    stranded.resize(most_named);
    stranded.emplace_back("Other plants fail likewise.");
  }
  lines.insert(lines.end(), stranded.begin(), stranded.end());
}

void Plants::level_costs(Market& market, double variable_cost) const {
  for (Plant& plant : market.plants) {
    plant.fuel = market.fuels.front().name;
    plant.fuel_per_mwh = 1;
    plant.variable_cost = variable_cost;
    plant.co2_per_mwh = plant.startup_cost = plant.min_stable_mw = 0;
  }
}

}  // namespace powereq
