// What the reader and the writer of scenarios share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "powereq/scenario_data.hpp"
#include "sources/series_keys.hpp"

namespace powereq::input {

// In the order of the enumerations.
inline const std::vector<std::string> covers_words = {"period",  "day",    "week",   "month",
                                                      "quarter", "season", "horizon"};
inline const std::vector<std::string> profile_words = {"base", "peak", "offpeak"};
inline const std::vector<std::string> balance_words = {"horizon", "period"};

Risk read_risk(const Node& risk, Sources& sources);

/// The keys of `source` once `settings`, each `KEY=VALUE`, are applied. `scenario` records them.
Node root_with(const ScenarioSource& source, const std::vector<std::string>& settings,
               Scenario& scenario);
/// `known_risk` is risk that was read and checked before, and stands for the scenario's own.
void read_keys(const ScenarioSource& source, const Node& root, Scenario& scenario,
               std::vector<FileReading>& readings, const Risk* known_risk = nullptr);

/// `read_scenario`, where any `first` was read with other values of keys that leave its risk as it
/// is.
Scenario read_again(const ScenarioSource& source, const std::vector<std::string>& settings,
                    const std::optional<Scenario>& first);

/// Applies `demand_scale` and `availability_scale` to a market that has been read.
void apply_scales(const Node& root, Market& market, Sources& sources);

}  // namespace powereq::input
