// Plants of one zone and fuel whose MWh costs the same are asked to share their output in
// proportion to what each can give.
#include <map>
#include <tuple>

#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"

namespace powereq {
namespace {

/// The groups of two or more.
std::vector<std::vector<int>> plants_of_equal_cost(const Market& market) {
  const auto cost = [](const Plant& plant) {
    return std::tie(plant.zone, plant.fuel, plant.fuel_per_mwh, plant.co2_per_mwh,
                    plant.variable_cost, plant.no_load_cost, plant.variable_cost_by_period);
  };
  std::map<decltype(cost(Plant{})), std::vector<int>> by_cost;
  for (int r = 0; r < market.plants.size(); ++r) by_cost[cost(market.plants[r])].push_back(r);
  std::vector<std::vector<int>> groups;
  for (auto& [key, plants] : by_cost) {
    if (plants.size() > 1) groups.push_back(std::move(plants));
  }
  return groups;
}

}  // namespace

void Plants::add_preferences(const Market& market, const Layout& layout, std::span<const double> x,
                             std::vector<Preference>& preferences) const {
  constexpr double rounding = 1e-6;
  struct Member {
    int variable;
    double least, room;
  };
  const SeriesLayout& output = layout.series_of(&Equilibrium::dispatch_mw);
  std::vector<Member> members;
  for (const std::vector<int>& group : plants_of_equal_cost(market)) {
    for (int j = 0; j < layout.periods; ++j) {
      members.clear();
      double all_used = 0, all_room = 0;
      for (const int r : group) {
        const int variable = output.at(r, j);
        if (variable < 0) continue;
        const double least = must_run_mw(market.plants[r], j) / layout.units.mw;
        const double room = available_mw(market.plants[r], j) / layout.units.mw - least;
        if (room <= rounding) continue;
        members.push_back({variable, least, room});
        all_used += x[variable] - least;
        all_room += room;
      }
      for (const auto& [variable, least, room] : members) {
        const double excess = x[variable] - (least + room * all_used / all_room);
        preferences.push_back(
            {variable, excess / room, 1 / room, std::abs(excess) > rounding * room});
      }
    }
  }
}

}  // namespace powereq
