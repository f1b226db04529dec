// The covariance of a market's prices, estimated from their history.
#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

/// The most factors that a market's risk may have, and the most prices in a full matrix.
inline constexpr int max_factors = 1'000;
inline constexpr int max_covariance_prices = 10'000;

struct CovarianceOptions {
  /// The weight of the single-index model, from 0 to 1. Unset: Ledoit and Wolf's estimate.
  std::optional<double> shrinkage;
  /// Keeps this many principal factors and moves the rest into the specific variances.
  std::optional<int> max_factors;
};

struct CovarianceEstimate {
  FactorRisk risk;  ///< Exact unless `max_factors` cut it: the estimate has this form by nature.
  double shrinkage = 0;
};

/// Shrinks the sample covariance toward a single-index model (Ledoit and Wolf, 2003).
///
/// An observation holds every price of the market, in the order of `price_labels`, as it came out
/// for one past delivery window. Three are enough. The prices fall into `commodities` runs of equal
/// length, each with a unit of its own, on which the result does not depend.
/// Throws InputError for bad data.
CovarianceEstimate estimate_covariance(const std::vector<std::vector<double>>& observations,
                                       int commodities, const CovarianceOptions& options = {});

/// The same covariance as a full matrix.
CovarianceRisk to_dense(const FactorRisk& risk);

/// The files that a scenario names as `risk.covariance` and `risk.factors`. `labels` are the
/// market's `price_labels`. Throws InputError if the risk is of another number of prices.
void write_risk_table(std::ostream& out, const std::vector<std::string>& labels,
                      const CovarianceRisk& risk);
void write_risk_table(std::ostream& out, const std::vector<std::string>& labels,
                      const FactorRisk& risk);

}  // namespace powereq
