// Keys that multiply whole series, so that one number can be swept, fitted or differentiated by.
#include <algorithm>

#include "market/checks.hpp"
#include "scenario/parts.hpp"

namespace powereq::input {
namespace {

double scale_in(const Node& table, const char* name, Sources& sources) {
  const Node* key = table.find(name);
  if (key == nullptr) return 1;
  const double scale = key->number();
  sources.located([&] { checks::number(scale, checks::not_negative, key->key); });
  return scale;
}

}  // namespace

void apply_scales(const Node& root, Market& market, Sources& sources) {
  const double of_all = scale_in(root.at("delivery"), "demand_scale", sources);
  for (double& mw : market.delivery.demand_mw) mw *= of_all;
  for (powereq::Zone& zone : market.zones) {
    const double scale = of_all * scale_in(root.at("zone").at(zone.name), "demand_scale", sources);
    for (double& mw : zone.demand_mw) mw *= scale;
  }
  for (const Fuel& fuel : market.fuels) {
    const double scale = scale_in(root.at("fuel").at(fuel.name), "availability_scale", sources);
    const auto apply = [&](double& share) { share = std::min(scale * share, 1.0); };
    for (Plant& plant : market.plants) {
      if (scale == 1 || plant.fuel != fuel.name) continue;
      // The cell stays as it was given, so that a table of the plants can be read in again.
      if (plant.availability.empty())
        plant.availability.assign(market.delivery.periods, plant.constant_availability);
      std::ranges::for_each(plant.availability, apply);
    }
  }
}

}  // namespace powereq::input
