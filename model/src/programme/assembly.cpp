#include "programme/assembly.hpp"

#include <cmath>

namespace powereq {

Balances::Balances(Assembly& assembly, const Participant& player)
    : assembly_(assembly), horizon_scale_(1 / std::sqrt(assembly.periods())) {
  const CommodityRange traded = assembly.commodities.traded_by(player.index);
  first_rows_.resize(traded.begin, -1);
  for (int a = traded.begin; a < traded.end; ++a) {
    const Commodity& commodity = assembly.commodities[a];
    const std::string demand = assembly.layout.zones == 0 ? "demand" : commodity.tag + "_demand";
    first_rows_.push_back(
        assembly.programme.add_rows(player.consumer ? demand : commodity.tag, player.index,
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

void Balances::enter_headroom(int zone, int period, double mw) const {
  const HeadroomUse& use = assembly_.headroom[zone];
  const Units& units = assembly_.layout.units;
  if (use.first_row >= 0) assembly_.programme.add_entry(use.first_row + period, mw / units.mw);
  if (use.prices.empty()) return;
  assembly_.programme.add_cost(-assembly_.period_weights[period] * use.prices[period] * mw /
                               units.money);
}

}  // namespace powereq
