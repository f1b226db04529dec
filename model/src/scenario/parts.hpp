// What the reader and the writer of scenarios share.
#pragma once

#include <string>
#include <vector>

#include "sources/series_keys.hpp"

namespace powereq::input {

// In the order of the enumerations.
inline const std::vector<std::string> covers_words = {"period",  "day",    "week",   "month",
                                                      "quarter", "season", "horizon"};
inline const std::vector<std::string> profile_words = {"base", "peak", "offpeak"};
inline const std::vector<std::string> balance_words = {"horizon", "period"};

Risk read_risk(const Node& risk, Sources& sources);

}  // namespace powereq::input
