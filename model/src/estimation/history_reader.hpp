// Finds columns and words in history files, by what the user says that they stand for.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "powereq/history.hpp"
#include "tables/layout.hpp"

namespace powereq::estimation {

class HistoryReader {
 public:
  explicit HistoryReader(const HistoryFormat& format) : format_(format) {}

  /// The file, or the frame that stands for it. `expected` is as for `Table::read`.
  input::Table read(const std::filesystem::path& file,
                    const std::vector<std::string>& expected) const;
  /// Refuses an option of time that is for none of the files.
  void check_layout(const std::vector<std::filesystem::path>& files) const;
  /// `zone` is that of times of which nothing says more.
  input::TimeOptions time_options(const std::filesystem::path& file, const std::string& zone) const;
  /// The column that stands for `name`, or else the one that is called so.
  std::optional<int> find(const input::Table& table, std::string_view name) const;
  /// The same, where a missing column is an error.
  int column(const input::Table& table, std::string_view name) const;
  /// What a word in a cell stands for.
  std::string renamed(std::string_view word) const;
  /// `names`, and the headers that stand for any of them.
  std::vector<std::string> likely_headers(std::vector<std::string> names) const;

 private:
  input::Conventions conventions() const;

  const HistoryFormat& format_;
};

}  // namespace powereq::estimation
