#include "programme/assembly.hpp"

#include <cmath>

namespace powereq {

Balances::Balances(Assembly& assembly, const Participant& player)
    : assembly_(assembly), horizon_scale_(1 / std::sqrt(assembly.periods())) {
  for (int a = 0; a < assembly.commodities.traded_by(player.index); ++a) {
    const Commodity& commodity = assembly.commodities[a];
    first_rows_.push_back(
        assembly.programme.add_rows(player.consumer ? "demand" : commodity.tag, player.index,
                                    commodity.by_period ? assembly.periods() : 1));
  }
}

void Balances::enter(int commodity, std::span<const int> periods, double rate) const {
  Programme& programme = assembly_.programme;
  const double value = rate / assembly_.layout.units.rate[commodity];
  if (assembly_.commodities[commodity].by_period) {
    for (const int period : periods) programme.add_entry(row(commodity, period), value);
  } else {
    programme.add_entry(first_rows_[commodity],
                        value * horizon_scale_ * static_cast<double>(periods.size()));
  }
}

}  // namespace powereq
