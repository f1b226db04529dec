#include "market/zones.hpp"

#include <algorithm>
#include <cmath>

#include "base/names.hpp"
#include "market/terms.hpp"

namespace powereq {

std::string ZoneView::in_words() const {
  return name.empty() ? "" : " in zone " + input::quote(name);
}

int zone_count(const Market& market) { return std::max(1, static_cast<int>(market.zones.size())); }

ZoneView zone_at(const Market& market, int zone) {
  if (market.zones.empty())
    return {"", market.delivery.demand_mw, market.delivery.observed, market.reserve};
  const Zone& own = market.zones.at(zone);
  return {own.name, own.demand_mw, own.observed, own.reserve};
}

int zone_index(const Market& market, const std::string& name) {
  return market.zones.empty() ? 0 : index_of(market.zones, name);
}

bool buys_in(const Market& market, const Consumer& consumer, int zone) {
  return consumer.zone.empty() || zone_index(market, consumer.zone) == zone;
}

std::vector<double> demand_of(const Market& market, const Consumer& consumer, int zone) {
  std::vector<double> demand = zone_at(market, zone).demand_mw;
  const double share = buys_in(market, consumer, zone) ? consumer.share : 0;
  for (double& mw : demand) mw *= share;
  return demand;
}

std::vector<double> total_demand_mw(const Market& market) {
  std::vector<double> total(market.delivery.periods);
  for (int z = 0; z < zone_count(market); ++z)
    std::ranges::transform(total, zone_at(market, z).demand_mw, total.begin(), std::plus());
  return total;
}

double peak_demand_mw(const Market& market) {
  std::vector<double> sizes(market.delivery.periods);
  for (int z = 0; z < zone_count(market); ++z) {
    std::ranges::transform(sizes, zone_at(market, z).demand_mw, sizes.begin(),
                           [](double sum, double mw) { return sum + std::abs(mw); });
  }
  return std::ranges::max(sizes);
}

}  // namespace powereq
