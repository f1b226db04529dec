// A producer's links: a flow each way in each period, and a row that shares the period between
// them.
#include "assets/link/links.hpp"

namespace powereq {

Footprint Links::footprint(const Market& /*market*/, int /*asset*/) const {
  return {.variables = 2, .rows = 1, .entries = 6};
}

void Links::formulate(Assembly& assembly, const Participant& producer, std::span<const int> assets,
                      const Balances& balances) const {
  if (assets.empty()) return;
  const Units& units = assembly.layout.units;
  // Until `complete`, the series of the net flow holds what is sent forward.
  SeriesLayout& forward = assembly.layout.series_of(&Equilibrium::flow_mw);
  SeriesLayout& reverse = assembly.layout.series_of(&Equilibrium::reverse_mw);
  Programme& programme = assembly.programme;
  programme.begin_variables("link", producer.index);
  for (const int r : assets) {
    const Link& link = assembly.market.links[r];
    const int from = zone_index(assembly.market, link.from),
              to = zone_index(assembly.market, link.to);
    const BothWays ways = both_ways(link);
    const bool shares = ways.has_row(assembly.market);
    const int first_row = programme.add_rows("link_time" + std::to_string(r), producer.index,
                                             shares ? assembly.periods() : 0);
    for (int j = 0; j < assembly.periods(); ++j) {
      const double availability = availability_at(link, j);
      const double cost =
          assembly.period_weights[j] * variable_cost_at(link, j) * units.mw / units.money;
      if (shares)
        programme.bound_row(first_row + j, -qp::infinity, ways.row_limit(availability) / units.mw);
      const auto add_flow = [&](int source, int target, double power_mw) {
        const int variable =
            programme.add_variable({assembly.tree.leaf(producer.slot, j), cost, 0,
                                    flow_limit(power_mw * availability, shares) / units.mw});
        balances.enter(source, j, -units.mw);
        balances.enter(target, j, (1 - link.loss) * units.mw);
        if (shares) programme.add_entry(first_row + j, ways.row_mw() / power_mw);
        return variable;
      };
      forward.at(r, j) = add_flow(from, to, ways.one_mw);
      reverse.at(r, j) = add_flow(to, from, ways.other_mw);
    }
  }
}

void Links::add_preferences(const Market& market, const Layout& layout, std::span<const double> x,
                            std::vector<Preference>& preferences) const {
  for (int r = 0; r < market.links.size(); ++r) {
    if (!both_ways(market.links[r]).matters()) continue;
    prefer_one_way(layout, &Equilibrium::flow_mw, &Equilibrium::reverse_mw, r, x, preferences);
  }
}

}  // namespace powereq
