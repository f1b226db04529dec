// What is known of a scenario's numeric keys apart from their meaning: which a pattern stands for,
// their values, their ranges and their usual sizes.
#pragma once

#include <string>
#include <vector>

#include "powereq/varied_scenario.hpp"
#include "sources/document.hpp"

namespace powereq::input {

struct FoundKey {
  NumericKey key;
  bool is_stated = false;
  /// Why it cannot vary; empty if it may. A key that is not stated may still be unknown.
  std::string objection;
  bool is_absent = false;  ///< The objection is that it has no value.
};

/// One for each name that a `*` may stand for. Throws InputError for an unknown name.
std::vector<FoundKey> find_keys(const Node& scenario, const std::string& pattern);

}  // namespace powereq::input
