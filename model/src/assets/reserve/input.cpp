// The reserve's keys, and what must hold of them.
#include "assets/plant/terms.hpp"
#include "assets/reserve/reserve.hpp"
#include "sources/series_keys.hpp"

namespace powereq::reserve {
namespace {

std::string key_of(const ZoneView& zone) {
  return zone.name.empty() ? "reserve" : "zone." + zone.name + ".reserve";
}

}  // namespace

Reserve read(const input::Node& node, input::Sources& sources) {
  node.allow({"requirement_mw", "shortage_slope"});
  return {input::read_power(node.at("requirement_mw"), "requirement_mw", sources),
          node.at("shortage_slope").number()};
}

void validate(const Market& market) {
  for (int z = 0; z < zone_count(market); ++z) {
    const ZoneView zone = zone_at(market, z);
    if (!zone.reserve) continue;
    const std::string place = key_of(zone);
    checks::series(market, zone.reserve->requirement_mw, checks::not_negative,
                   place + ".requirement_mw");
    checks::number(zone.reserve->shortage_slope, checks::not_negative, place, ".shortage_slope");
  }
}

void refuse_unheld(const Market& market) {
  for (int z = 0; z < zone_count(market); ++z) {
    const ZoneView zone = zone_at(market, z);
    const auto can_hold = [&](const Plant& plant) {
      return plant.zone == zone.name && is_committed(plant);
    };
    if (!zone.reserve || zone.reserve->shortage_slope == 0 ||
        std::ranges::max(zone.reserve->requirement_mw) == 0 ||
        std::ranges::any_of(market.plants, can_hold))
      continue;
    checks::refuse(key_of(zone),
                   "no plant" + zone.in_words() +
                       " can hold it, as only one with a startup_cost or a "
                       "no_load_cost has headroom; give some plants one, or remove the reserve");
  }
}

}  // namespace powereq::reserve
