// What links can bring to each zone, and take from it.
#include "assets/link/links.hpp"

namespace powereq {

void Links::add_supply_limits(const Market& market, std::vector<SupplyLimits>& limits,
                              Lines& /*lines*/) const {
  for (const Link& link : market.links) {
    SupplyLimits &from = limits[zone_index(market, link.from)],
                 &to = limits[zone_index(market, link.to)];
    for (int j = 0; j < market.delivery.periods; ++j) {
      const double forward = most_forward_mw(link, j), reverse = most_reverse_mw(link, j);
      from.exports[j] += forward;
      to.imports[j] += (1 - link.loss) * forward;
      to.exports[j] += reverse;
      from.imports[j] += (1 - link.loss) * reverse;
    }
  }
}

void Links::remove_costs(Market& market) const {
  for (Link& link : market.links) {
    link.variable_cost = 0;
    link.variable_cost_by_period.clear();
  }
}

// Links have no limit over time, so they are the first rule and stay as they are.
std::optional<Limit> Links::relax(Market& market) const {
  if (market.zones.empty()) return std::nullopt;
  return Limit{"its plants and links fall short of demand",
               "Raise the links' capacity_mw or reverse_mw"};
}

}  // namespace powereq
