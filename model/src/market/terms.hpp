// The quantities that the model derives from a valid market's parameters.
#pragma once

#include <algorithm>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

double period_hours(const Market& market);
Time period_start(const Market& market, int period);

/// Years of 365 days after `as_of`.
double years_after(const Market& market, Time time);

/// Each period's hours, discounted.
std::vector<double> period_weights(const Market& market);

/// [commodity][contract]: the expected prices, which are zero for a commodity that clears.
std::vector<std::vector<double>> input_prices(const Market& market,
                                              const std::vector<Contract>& contracts);

/// The largest magnitude of demand in any period.
double peak_demand_mw(const Market& market);

/// The position of the item with this name.
template <class Named>
int index_of(const std::vector<Named>& items, const std::string& name) {
  return static_cast<int>(std::ranges::find(items, name, &Named::name) - items.begin());
}

/// An index into `Market::producers`. A lone producer owns everything.
int producer_index(const Market& market, const std::string& owner);

/// Keeps `periods` values from `first` on. An empty series stays empty.
void cut_series(std::vector<double>& series, int first, int periods);

/// The upper of the two middle values of an even count; 0 of none.
double median(std::vector<double> values);

/// Parametric risk with names resolved to the indices of `commodities` and `Market::products`.
struct RiskParameters {
  std::vector<std::vector<double>> walk;   ///< [commodity][commodity]: covariance a year.
  std::vector<std::vector<double>> noise;  ///< [commodity][product]: standard deviation.
  double half_life_hours = 0;              ///< 0: independent noise.
};

RiskParameters risk_parameters(const Market& market, const ParametricRisk& risk);

}  // namespace powereq
