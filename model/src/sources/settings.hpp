// Overrides of a scenario's keys, as `--set` gives them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sources/document.hpp"

namespace powereq::input {

/// Applies `KEY=VALUE`. A part of the key may be quoted, or be `*` for every name that is there.
/// An empty value removes the key.
void apply_setting(Node& scenario, std::string_view setting, std::vector<std::string>& warnings);

/// The same with a value that a program gives.
void apply_setting(Node& scenario, const std::string& key, const ScenarioValue& value,
                   std::vector<std::string>& warnings);

}  // namespace powereq::input
