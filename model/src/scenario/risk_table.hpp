// The files that a scenario names as `risk.covariance` and `risk.factors`.
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

/// `labels` are the market's `price_labels`.
void write_risk_table(std::ostream& out, const std::vector<std::string>& labels,
                      const CovarianceRisk& risk);
void write_risk_table(std::ostream& out, const std::vector<std::string>& labels,
                      const FactorRisk& risk);

}  // namespace powereq
