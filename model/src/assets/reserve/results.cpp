// The reserve in a result. Its price follows from the headroom, so it needs no multiplier.
#include "assets/reserve/reserve.hpp"

namespace powereq::reserve {

void settle(const Market& market, std::span<const AssetKind* const> kinds, Equilibrium& equilibrium,
            std::vector<double>& costs) {
  const int periods = market.delivery.periods;
  const std::vector<double> weights = period_weights(market);
  equilibrium.reserve.clear();
  for (int z = 0; z < zone_count(market); ++z) {
    const std::optional<Reserve>& wanted = zone_at(market, z).reserve;
    if (!wanted) continue;
    std::vector offered(market.producers.size(), std::vector<double>(periods));
    for (const AssetKind* kind : kinds) kind->add_headroom(market, equilibrium, z, offered);
    ReserveResult& result = equilibrium.reserve.emplace_back(ReserveResult{z});
    for (int j = 0; j < periods; ++j) {
      double headroom = 0;
      for (const std::vector<double>& mw : offered) headroom += mw[j];
      result.headroom_mw.push_back(headroom);
      result.shortage_mw.push_back(std::max(0.0, wanted->requirement_mw[j] - headroom));
      result.price.push_back(wanted->shortage_slope * result.shortage_mw[j]);
      for (int k = 0; k < offered.size(); ++k)
        costs[k] -= weights[j] * result.price[j] * offered[k][j];
    }
  }
}

double operator_cost(const Market& market, const Equilibrium& equilibrium) {
  const std::vector<double> weights = period_weights(market);
  double cost = 0;
  for (const ReserveResult& result : equilibrium.reserve) {
    for (int j = 0; j < market.delivery.periods; ++j)
      cost += weights[j] * result.price[j] * (result.headroom_mw[j] + result.shortage_mw[j] / 2);
  }
  return cost;
}

bool has_shape(const Market& market, const Equilibrium& claim) {
  auto result = claim.reserve.begin();
  for (int z = 0; z < zone_count(market); ++z) {
    if (!zone_at(market, z).reserve) continue;
    if (result == claim.reserve.end() || result->zone != z) return false;
    for (const auto* series : {&result->price, &result->headroom_mw, &result->shortage_mw}) {
      if (series->size() != market.delivery.periods) return false;
    }
    ++result;
  }
  return result == claim.reserve.end();
}

Check compare(const Market& market, const Equilibrium& claim, const Equilibrium& found,
              double size_mw, double tolerance) {
  Check check{.name = "reserve", .limit = tolerance, .unit = "relative"};
  for (int i = 0; i < found.reserve.size(); ++i) {
    const ZoneView zone = zone_at(market, found.reserve[i].zone);
    const auto add = [&](const char* name, std::vector<double> ReserveResult::*series,
                         double scale) {
      for (int j = 0; j < market.delivery.periods; ++j) {
        const double error =
            std::abs((claim.reserve[i].*series)[j] - (found.reserve[i].*series)[j]);
        record(check, error == 0 ? 0 : error / scale,
               [&] { return name + zone.in_words() + " at " + period_name(market, j); });
      }
    };
    add("price", &ReserveResult::price, zone.reserve->shortage_slope * size_mw);
    add("headroom_mw", &ReserveResult::headroom_mw, size_mw);
    add("shortage_mw", &ReserveResult::shortage_mw, size_mw);
  }
  return check;
}

}  // namespace powereq::reserve
