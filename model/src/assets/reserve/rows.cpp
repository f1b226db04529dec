// The reserve in the programme.
#include "assets/reserve/reserve.hpp"

namespace powereq::reserve {

// With no slope the operator pays nothing, and the rows would say nothing.
void add_rows(Assembly& assembly) {
  for (int z = 0; z < zone_count(assembly.market); ++z) {
    const std::optional<Reserve>& wanted = zone_at(assembly.market, z).reserve;
    if (!wanted || wanted->shortage_slope == 0) continue;
    const int first = assembly.headroom[z].first_row = assembly.programme.add_rows(
        "reserve_" + assembly.commodities[z].tag, -1, assembly.periods());
    for (int j = 0; j < assembly.periods(); ++j) {
      assembly.programme.bound_row(first + j, wanted->requirement_mw[j] / assembly.layout.units.mw,
                                   qp::infinity);
    }
  }
}

// A row of plants' variables alone would go in the lowest window of all. The shortage, which lies
// in the leaf of its own period, holds it in that period's window.
//
// It needs no bound, as a negative one costs and gives nothing. A bound would hold with a zero
// multiplier wherever the requirement is met, which slows the method.
void add_shortages(Assembly& assembly, int slot) {
  const Units& units = assembly.layout.units;
  for (int z = 0; z < zone_count(assembly.market); ++z) {
    const int first = assembly.headroom[z].first_row;
    if (first < 0) continue;
    const double slope = zone_at(assembly.market, z).reserve->shortage_slope;
    assembly.programme.begin_variables("shortage_" + assembly.commodities[z].tag, -1);
    for (int j = 0; j < assembly.periods(); ++j) {
      const double curvature =
          assembly.period_weights[j] * slope * units.mw * units.mw / units.money;
      assembly.programme.add_variable(
          {.block = assembly.tree.leaf(slot, j), .curvature = curvature});
      assembly.programme.add_entry(first + j, 1);
    }
  }
}

}  // namespace powereq::reserve
