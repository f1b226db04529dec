#include "market/terms.hpp"

#include <algorithm>
#include <cmath>

#include "market/commodities.hpp"

namespace powereq {
namespace {

double contract_price(const Market& market, const PriceCurve& curve, const Contract& contract,
                      const std::vector<double>& weights) {
  if (const auto* flat = std::get_if<double>(&curve)) return *flat;
  if (const auto* by_product = std::get_if<ByProduct>(&curve)) {
    return by_product->at(market.products[contract.product].name);
  }
  const auto& by_period = std::get<std::vector<double>>(curve);
  double sum = 0;
  for (int period : contract.periods) sum += weights[period] * by_period[period];
  return sum / contract.weight;
}

template <class Map>
double value_or_zero(const Map& map, const typename Map::key_type& key) {
  const auto found = map.find(key);
  return found == map.end() ? 0 : found->second;
}

}  // namespace

double period_hours(const Market& market) { return market.delivery.period_minutes / 60.0; }

Time period_start(const Market& market, int period) {
  return market.delivery.start + std::chrono::minutes(market.delivery.period_minutes) * period;
}

double years_after(const Market& market, Time time) {
  return static_cast<double>((time - market.as_of).count()) / (365 * 24 * 3600);
}

std::vector<double> period_weights(const Market& market) {
  std::vector<double> weights(market.delivery.periods);
  for (int j = 0; j < market.delivery.periods; ++j) {
    const double years = years_after(market, period_start(market, j));
    weights[j] = period_hours(market) * std::exp(-market.interest_rate * years);
  }
  return weights;
}

std::vector<std::vector<double>> input_prices(const Market& market,
                                              const std::vector<Contract>& contracts) {
  const std::vector<double> weights = period_weights(market);
  const Commodities all(market);
  std::vector prices(all.size(), std::vector<double>(contracts.size()));
  for (int a = 0; a < all.size(); ++a) {
    if (all[a].clears()) continue;
    for (int c = 0; c < contracts.size(); ++c) {
      prices[a][c] = contract_price(market, *all[a].price, contracts[c], weights);
    }
  }
  return prices;
}

double peak_demand_mw(const Market& market) {
  double peak = 0;
  for (double mw : market.delivery.demand_mw) peak = std::max(peak, std::abs(mw));
  return peak;
}

int producer_index(const Market& market, const std::string& owner) {
  return market.producers.size() == 1 ? 0 : index_of(market.producers, owner);
}

void cut_series(std::vector<double>& series, int first, int periods) {
  if (series.empty()) return;
  series = std::vector(series.begin() + first, series.begin() + first + periods);
}

double median(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

RiskParameters risk_parameters(const Market& market, const ParametricRisk& risk) {
  RiskParameters parameters{.half_life_hours = risk.noise_half_life_hours.value_or(0)};
  const std::vector<std::string> names = commodities(market);
  for (const std::string& a : names) {
    std::vector<double>& walk = parameters.walk.emplace_back();
    for (const std::string& b : names) {
      const auto& pairs = risk.correlation;
      const double correlation =
          a == b ? 1 : (pairs.contains({a, b}) ? pairs.at({a, b}) : value_or_zero(pairs, {b, a}));
      walk.push_back(correlation * value_or_zero(risk.volatility, a) *
                     value_or_zero(risk.volatility, b));
    }
    std::vector<double>& noise = parameters.noise.emplace_back(market.products.size());
    const auto given = risk.noise.find(a);
    if (given == risk.noise.end()) continue;
    for (size_t p = 0; p < noise.size(); ++p) {
      const auto* by_product = std::get_if<ByProduct>(&given->second);
      noise[p] = by_product ? value_or_zero(*by_product, market.products[p].name)
                            : std::get<double>(given->second);
    }
  }
  return parameters;
}

}  // namespace powereq
