// The parts of a scenario that come from tables. Each needs what is listed before it.
#pragma once

#include <string>
#include <vector>

#include "sources/sources.hpp"

namespace powereq::input {

// In the order of the enumerations.
inline const std::vector<std::string> covers_words = {"period",  "day",    "week",   "month",
                                                      "quarter", "season", "horizon"};
inline const std::vector<std::string> profile_words = {"base", "peak", "offpeak"};

std::vector<double> read_demand(const Node& demand, Sources& sources);
PriceCurve read_price(const Node& price, const std::string& commodity, Sources& sources);
Observed read_observed(const Node& observed, Sources& sources);

Risk read_risk(const Node& risk, Sources& sources);

ByProduct read_numbers(const Node& table);

}  // namespace powereq::input
