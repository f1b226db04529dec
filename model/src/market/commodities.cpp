#include "market/commodities.hpp"

#include "market/zones.hpp"

namespace powereq {

Commodities::Commodities(const Market& market) : market_(market), zones_(zone_count(market)) {
  if (market.zones.empty()) all_.push_back({"power", "power"});
  for (const Zone& zone : market.zones)
    all_.push_back({zone.name, "zone" + std::to_string(size() + 1)});
  for (const Fuel& fuel : market.fuels) {
    fuels_.push_back(fuel.traded ? size() : -1);
    if (fuel.traded)
      all_.push_back({fuel.name, "fuel" + std::to_string(fuels_.size()), &fuel.price});
  }
  all_.push_back(
      {"carbon", "carbon", &market.carbon_price, market.carbon_balance == CarbonBalance::period});
}

CommodityRange Commodities::traded_by(int player) const {
  if (player < market_.producers.size()) return {0, size()};
  const Consumer& consumer = market_.consumers[player - market_.producers.size()];
  if (consumer.zone.empty()) return {0, zones_};
  const int zone = zone_index(market_, consumer.zone);
  return {zone, zone + 1};
}

std::vector<std::string> commodities(const Market& market) {
  const Commodities all(market);
  std::vector<std::string> names;
  for (int a = 0; a < all.size(); ++a) names.push_back(all[a].name);
  return names;
}

}  // namespace powereq
