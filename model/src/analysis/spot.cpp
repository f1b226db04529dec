#include <algorithm>
#include <cmath>

#include "analysis/accounts.hpp"
#include "market/checks.hpp"
#include "market/zones.hpp"

namespace powereq {

std::vector<const ContractResult*> spot_contracts(const Market& market,
                                                  const Equilibrium& equilibrium, int zone) {
  std::vector<const ContractResult*> latest(market.delivery.periods);
  // Of contracts traded at one time, the shortest says most about a single period.
  const auto rank = [](const ContractResult& result) {
    return std::pair(result.contract.traded, -std::ssize(result.contract.periods));
  };
  for (const ContractResult& result : equilibrium.contracts) {
    if (result.zone != zone) continue;
    for (int period : result.contract.periods) {
      if (!latest.at(period) || rank(result) > rank(*latest[period])) latest[period] = &result;
    }
  }
  return latest;
}

std::vector<double> spot_prices(const Market& market, const Equilibrium& equilibrium, int zone) {
  checks::number(zone, {0, zone_count(market) - 1.0}, "the zone's index");
  std::vector<double> prices;
  for (const ContractResult* result : spot_contracts(market, equilibrium, zone)) {
    prices.push_back(result ? result->price : NAN);
  }
  return prices;
}

std::vector<double> spot_prices(const Market& market, const Equilibrium& equilibrium) {
  const int zones = zone_count(market), periods = market.delivery.periods;
  if (zones == 1) return spot_prices(market, equilibrium, 0);
  std::vector<double> weighted(periods), demand(periods), plain(periods);
  for (int z = 0; z < zones; ++z) {
    const std::vector<double> prices = spot_prices(market, equilibrium, z);
    for (int j = 0; j < periods; ++j) {
      const double mw = std::max(market.zones[z].demand_mw[j], 0.0);
      weighted[j] += mw * prices[j];
      demand[j] += mw;
      plain[j] += prices[j] / zones;
    }
  }
  for (int j = 0; j < periods; ++j)
    weighted[j] = demand[j] > 0 ? weighted[j] / demand[j] : plain[j];
  return weighted;
}

}  // namespace powereq
