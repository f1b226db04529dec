// The links in a result: their series, their costs, and the checks of their rules.
#include "assets/link/links.hpp"

namespace powereq {

// What is sent forward is the net flow plus the reverse flow. So beside the net flow, a MWh in
// reverse goes there and back, and all that it does is to lose a part at each end.
void Links::add_activities(const Market& market, std::vector<Activity>& all) const {
  const std::vector<int> owner = owners(market);
  for (int r = 0; r < market.links.size(); ++r) {
    const Link& link = market.links[r];
    const int from = zone_index(market, link.from), to = zone_index(market, link.to);
    all.push_back({owner[r],
                   0,
                   link.variable_cost,
                   {{from, -1}, {to, 1 - link.loss}},
                   &Equilibrium::flow_mw,
                   r});
    all.push_back({owner[r],
                   0,
                   2 * link.variable_cost,
                   {{from, -link.loss}, {to, -link.loss}},
                   &Equilibrium::reverse_mw,
                   r});
  }
}

std::vector<ResultSeries> Links::result_series(const Market& market) const {
  return {series_of_all("flows.csv", &Equilibrium::flow_mw, market.links),
          series_of_all("reverse_flows.csv", &Equilibrium::reverse_mw, market.links)};
}

void Links::complete(const Market& market, Equilibrium& equilibrium) const {
  for (int r = 0; r < market.links.size(); ++r) {
    const Link& link = market.links[r];
    for (int j = 0; j < market.delivery.periods; ++j) {
      double &flow = equilibrium.flow_mw[r][j], &reverse = equilibrium.reverse_mw[r][j];
      // With no loss, sending both ways changes nothing, so the solver may do that.
      if (link.loss == 0 && variable_cost_at(link, j) >= 0) net_out(flow, reverse);
      flow -= reverse;
    }
  }
}

void Links::add_costs(const Market& market, const Equilibrium& equilibrium,
                      std::vector<double>& costs) const {
  const std::vector<double> weights = period_weights(market);
  const std::vector<int> owner = owners(market);
  for (int r = 0; r < market.links.size(); ++r) {
    for (int j = 0; j < market.delivery.periods; ++j) {
      const double sent = forward_mw(equilibrium, r, j) + equilibrium.reverse_mw[r][j];
      costs[owner[r]] += weights[j] * variable_cost_at(market.links[r], j) * sent;
    }
  }
}

void Links::add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                       std::vector<Check>& checks) const {
  if (market.links.empty()) return;
  check_each(market, market.links, "link", {"link capacity", 0, limit_mw, "MW"}, checks,
             [&](const Link& link, int r, int j) {
               return std::max(outside(forward_mw(equilibrium, r, j), 0, most_forward_mw(link, j)),
                               outside(equilibrium.reverse_mw[r][j], 0, most_reverse_mw(link, j)));
             });
  check_each(market, market.links, "link", {"link both ways", 0, limit_mw, "MW"}, checks,
             [&](const Link& link, int r, int j) {
               const BothWays ways{link.capacity_mw, link.reverse_mw.value_or(link.capacity_mw)};
               return ways.overrun_mw(market, forward_mw(equilibrium, r, j),
                                      equilibrium.reverse_mw[r][j], availability_at(link, j));
             });
}

}  // namespace powereq
