#include <cmath>

#include "analysis/accounts.hpp"

namespace powereq {

std::vector<const ContractResult*> spot_contracts(const Market& market,
                                                  const Equilibrium& equilibrium) {
  std::vector<const ContractResult*> latest(market.delivery.periods);
  // Of contracts traded at one time, the shortest says most about a single period.
  const auto rank = [](const ContractResult& result) {
    return std::pair(result.contract.traded, -std::ssize(result.contract.periods));
  };
  for (const ContractResult& result : equilibrium.contracts) {
    for (int period : result.contract.periods) {
      if (!latest.at(period) || rank(result) > rank(*latest[period])) latest[period] = &result;
    }
  }
  return latest;
}

std::vector<double> spot_prices(const Market& market, const Equilibrium& equilibrium) {
  std::vector<double> prices;
  for (const ContractResult* result : spot_contracts(market, equilibrium)) {
    prices.push_back(result ? result->price : NAN);
  }
  return prices;
}

}  // namespace powereq
