// Flags that say how history files are written, shared by calibrate and covariance.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/command.hpp"
#include "powereq/history.hpp"

namespace powereq::cli {

struct HistoryFlags {
  std::vector<std::string> renames;
  std::string dates;
  std::string decimal;
  std::string encoding;
  std::vector<std::string> layout;

  /// --rename, --dates, --decimal, --encoding and --layout.
  void add_to(Command& command);
  HistoryFormat format() const;
};

/// The two sides of each `KEY=NUMBER`. Throws InputError, naming `flag`, for anything else.
std::vector<std::pair<std::string, double>> assigned_numbers(const std::vector<std::string>& items,
                                                             std::string_view flag);

}  // namespace powereq::cli
