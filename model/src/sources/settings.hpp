// Overrides of a scenario's keys, as `--set` gives them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sources/document.hpp"

namespace powereq::input {

struct KeyPart {
  std::string name;
  bool wildcard = false;
};

/// Throws InputError unless `key` is one that could be set.
std::vector<KeyPart> key_parts(const Node& scenario, const std::string& key);

std::vector<std::string> child_names(const Node& node);
/// Whether the keys below it are names of the user's, such as those of fuels.
bool holds_names(const Node& node);
/// Whether one number here stands for the same number for each product.
bool may_be_by_product(const Node& node);

/// Applies `KEY=VALUE`. A part of the key may be quoted, or be `*` for every name that is there.
/// An empty value removes the key.
void apply_setting(Node& scenario, std::string_view setting);

/// The same with a value that a program gives.
void apply_setting(Node& scenario, const std::string& key, const ScenarioValue& value);

}  // namespace powereq::input
