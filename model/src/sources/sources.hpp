// The tables that a scenario names: opening them, and remembering where each value came from.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "powereq/scenario.hpp"
#include "sources/document.hpp"
#include "tables/series.hpp"

namespace powereq::input {

/// A key that names a file, as `"demand.csv"` or as `{ file = "demand.csv", ... }`.
class FileKey {
 public:
  /// `options` are the keys that it may have besides those of any file.
  FileKey(const Node& node, std::vector<std::string> options);

  /// The same, with the keys of any time series added.
  static FileKey series(const Node& node, std::vector<std::string> options);

  const Node& node() const { return node_; }
  const Node& file() const { return node_.is(Node::Kind::table) ? node_.at("file") : node_; }
  /// As it would stand after `file =`.
  std::string written_file() const;
  const Node* option(std::string_view name) const;
  std::string text_or(std::string_view name, std::string_view fallback) const;
  double number_or(std::string_view name, double fallback) const;
  /// Whether the option `ignore` names the header.
  bool ignores(std::string_view header) const;
  /// By column, whether it may go unread: `where` selects by it, or `ignore` names it or is "*".
  std::vector<bool> set_aside(const Table& table) const;
  /// How to ignore these columns as well.
  std::string advice_to_ignore(const Table& table, const std::vector<int>& columns) const;
  Conventions conventions() const;
  TimeOptions time_options(const Delivery& delivery) const;
  Gaps gaps() const;

 private:
  const Node& node_;
};

/// Refuses a key that does not name a time zone.
void check_zone(const Node& node);

/// What the parts of `read_scenario` share.
class Sources {
 public:
  /// The scenario's `files` and `warnings`, and `readings`, grow as tables are opened.
  /// `folder` holds the files that it names, unless `texts` does.
  Sources(std::filesystem::path folder, const std::map<std::string, std::string>* texts,
          const Node& root, Scenario& scenario, std::vector<FileReading>& readings);

  const Market& market() const { return scenario_.market; }
  Horizon horizon() const { return horizon_of(market().delivery); }
  const Node& root() const { return root_; }
  /// The scenario's. If it names none, the first that a table states takes its place.
  std::string& currency() { return currency_; }
  void warn(std::string warning);

  Table table(const FileKey& key, const std::vector<std::string>& expected);
  TimeTable time_table(const FileKey& key, const std::vector<std::string>& expected);

  /// Records how a column of the table that was opened last is used.
  void note_column(ColumnReading column) { readings_.back().columns.push_back(std::move(column)); }
  void note_unread(std::vector<std::string> headers) {
    readings_.back().unread = std::move(headers);
  }
  /// The same for values on the horizon.
  void note_series(std::string meaning, std::string header, std::string unit,
                   const std::vector<double>& values);

  /// Records that a message of `validate` that starts with `place` is about `origin`.
  void locate(const std::string& place, std::string origin);

  /// Runs one of the market's own checks, and puts the file and line before what it throws.
  template <typename Check>
  auto located(Check check) const {
    try {
      return check();
    } catch (const InputError& error) {
      throw InputError(with_origin(origin_of(error.what()), error.what()));
    }
  }

 private:
  void locate_keys(const Node& node);
  std::string origin_of(std::string_view message) const;
  Table open(const FileKey& key, std::vector<std::string> expected, bool is_series);
  std::filesystem::path path_of(const Node& file);

  std::filesystem::path folder_;
  const std::map<std::string, std::string>* texts_;
  const Node& root_;
  std::string currency_;
  Scenario& scenario_;
  std::vector<FileReading>& readings_;
  std::map<std::string, std::string> origins_;
};

}  // namespace powereq::input
