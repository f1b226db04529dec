// The least and the most that plants can give. Start-ups limit neither, because online capacity can
// always equal output.
#include <fmt/core.h>

#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"
#include "base/names.hpp"
#include "market/wording.hpp"

namespace powereq {
namespace {

/// Why a plant that cannot be below `low` in a period cannot be above `high` either.
std::string describe_stranded(const Market& market, const Plant& plant, int period, double low,
                              double high, bool is_from_initial) {
  const std::string name = input::quote(plant.name), when = period_name(market, period);
  if (low <= available_mw(plant, period)) {
    return fmt::format(
        "The must_run of plant {} rises faster than it can ramp up: at {} it must give {} MW, but "
        "can reach only {} MW.",
        name, when, figure(low), figure(high));
  }
  return fmt::format(
      "The availability of plant {} falls faster than it can ramp down: at {} it has {} MW "
      "available, but from {} it is still at {} MW, {} MW too high.",
      name, when, figure(high),
      is_from_initial ? "its initial " + figure(*plant.initial_mw) + " MW" : "its must_run",
      figure(low), figure(low - high));
}

/// By period, for one plant on its own. Adds a line to `stranded` if it cannot keep its own limits.
void output_range(const Market& market, const Plant& plant, std::vector<double>& least,
                  std::vector<double>& most, std::vector<std::string>& stranded) {
  const double up = ramp_up_mw(market, plant);
  const double down = ramp_down_mw(market, plant);
  double low = plant.initial_mw.value_or(-plant.capacity_mw);
  double high = plant.initial_mw.value_or(plant.capacity_mw);
  bool is_from_initial = plant.initial_mw.has_value();
  for (int j = 0; j < market.delivery.periods; ++j) {
    const double must_run = must_run_mw(plant, j);
    is_from_initial = is_from_initial && low - down > must_run;
    low = std::max(must_run, low - down);
    high = std::min(available_mw(plant, j), high + up);
    if (low > high + 1e-9 * plant.capacity_mw) {
      stranded.push_back(describe_stranded(market, plant, j, low, high, is_from_initial));
      low = must_run;
      high = std::max(high, low);
    }
    least[j] = low;
    most[j] = high;
  }
  for (int j = market.delivery.periods - 1; j > 0; --j) {
    most[j - 1] = std::min(most[j - 1], most[j] + down);
    least[j - 1] = std::max(least[j - 1], least[j] - up);
  }
}

}  // namespace

void Plants::add_supply_limits(const Market& market, std::vector<SupplyLimits>& limits,
                               Lines& lines) const {
  std::vector<double> least(market.delivery.periods), most(market.delivery.periods);
  Lines stranded;
  for (const Plant& plant : market.plants) {
    output_range(market, plant, least, most, stranded);
    const double up = ramp_up_mw(market, plant);
    const double down = ramp_down_mw(market, plant);
    SupplyLimits& zone = limits[zone_index(market, plant.zone)];
    for (int j = 0; j < market.delivery.periods; ++j) {
      zone.available[j] += available_mw(plant, j);
      zone.most[j] += most[j];
      zone.least[j] += least[j];
      zone.must_run[j] += std::max(0.0, must_run_mw(plant, j));
      if (j == 0) continue;
      zone.rise[j] += std::min(up, most[j] - least[j - 1]);
      zone.fall[j] += std::min(down, most[j - 1] - least[j]);
    }
  }
  add_first_few(std::move(stranded), "Other plants fail likewise.", lines);
}

void Plants::remove_costs(Market& market) const {
  market.fuels = {{.name = "free", .traded = false}};
  for (Plant& plant : market.plants) {
    plant.fuel = market.fuels.front().name;
    plant.variable_cost_by_period.clear();
    plant.variable_cost = plant.co2_per_mwh = plant.quadratic_cost = plant.cost_rise = 0;
    plant.startup_cost = plant.startup_cost_per_mw = plant.no_load_cost = 0;
  }
}

std::optional<Limit> Plants::relax(Market& market) const {
  for (Plant& plant : market.plants)
    plant.ramp_up_mw_per_min = plant.ramp_down_mw_per_min = std::nullopt;
  return Limit{"ramps cannot follow demand", "Raise fleet.ramp_scale or the plants' ramp rates"};
}

}  // namespace powereq
