// The reserve's keys, and what must hold of them.
#include "assets/reserve/reserve.hpp"
#include "sources/series_keys.hpp"

namespace powereq::reserve {

Reserve read(const input::Node& node, input::Sources& sources) {
  node.allow({"requirement_mw", "shortage_slope"});
  return {input::read_power(node.at("requirement_mw"), "requirement_mw", sources),
          node.at("shortage_slope").number()};
}

void validate(const Market& market) {
  for (int z = 0; z < zone_count(market); ++z) {
    const ZoneView zone = zone_at(market, z);
    if (!zone.reserve) continue;
    const std::string place = zone.name.empty() ? "reserve" : "zone." + zone.name + ".reserve";
    checks::series(market, zone.reserve->requirement_mw, checks::not_negative,
                   place + ".requirement_mw");
    checks::number(zone.reserve->shortage_slope, checks::not_negative, place, ".shortage_slope");
  }
}

void warn(const Market& market, const Equilibrium& equilibrium, std::vector<std::string>& lines) {
  for (const ReserveResult& result : equilibrium.reserve) {
    const auto is_zero = [](double mw) { return mw == 0; };
    if (!std::ranges::all_of(result.headroom_mw, is_zero) ||
        std::ranges::all_of(result.price, is_zero))
      continue;
    lines.push_back("no plant" + zone_at(market, result.zone).in_words() +
                    " has any headroom for the reserve; only one with a start-up or no-load cost "
                    "offers it");
  }
}

}  // namespace powereq::reserve
