// A producer's links: a flow each way in each period. They have no rows and no state.
#include "assets/link/links.hpp"

namespace powereq {

Footprint Links::footprint(const Market& /*market*/, int /*asset*/) const {
  return {.variables = 2, .entries = 4};
}

void Links::formulate(Assembly& assembly, const Participant& producer, std::span<const int> assets,
                      const Balances& balances) const {
  if (assets.empty()) return;
  const Units& units = assembly.layout.units;
  // Until `complete`, the series of the net flow holds what is sent forward.
  SeriesLayout& forward = assembly.layout.series_of(&Equilibrium::flow_mw);
  SeriesLayout& reverse = assembly.layout.series_of(&Equilibrium::reverse_mw);
  assembly.programme.begin_variables("link", producer.index);
  for (const int r : assets) {
    const Link& link = assembly.market.links[r];
    const int from = zone_index(assembly.market, link.from),
              to = zone_index(assembly.market, link.to);
    for (int j = 0; j < assembly.periods(); ++j) {
      const double cost =
          assembly.period_weights[j] * variable_cost_at(link, j) * units.mw / units.money;
      const auto add_flow = [&](int source, int target, double most_mw) {
        const int variable = assembly.programme.add_variable(
            {assembly.tree.leaf(producer.slot, j), cost, 0, most_mw / units.mw});
        balances.enter(source, j, -units.mw);
        balances.enter(target, j, (1 - link.loss) * units.mw);
        return variable;
      };
      forward.at(r, j) = add_flow(from, to, most_forward_mw(link, j));
      reverse.at(r, j) = add_flow(to, from, most_reverse_mw(link, j));
    }
  }
}

}  // namespace powereq
