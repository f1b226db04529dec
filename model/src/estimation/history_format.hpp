// What a user says about history files, so that they can be read as they are.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tables/table.hpp"

namespace powereq::estimation {

/// The two sides of `KEY=VALUE`.
using Assignment = std::pair<std::string, std::string>;

/// Throws InputError, naming `flag`, for an item with no `=` or with an empty side.
std::vector<Assignment> parse_assignments(const std::vector<std::string>& items,
                                          std::string_view flag);

struct HistoryFormat {
  input::Conventions conventions;
  std::vector<Assignment> renames;  ///< A word in the files, and what it stands for.

  /// The column that stands for `name`, or else the one that is called so.
  std::optional<int> find(const input::Table& table, std::string_view name) const;
  /// The same, where a missing column is an error.
  int column(const input::Table& table, std::string_view name) const;
  /// What a word in a cell stands for.
  std::string renamed(std::string_view word) const;
  /// `names`, and the headers that stand for any of them.
  std::vector<std::string> likely_headers(std::vector<std::string> names) const;
};

}  // namespace powereq::estimation
