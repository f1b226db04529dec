// A PyPSA CSV folder: its snapshots, and its components' attributes with PyPSA's defaults.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tables/table.hpp"
#include "tables/timeline.hpp"

namespace powereq::input::pypsa {

class Network {
 public:
  Network(const std::filesystem::path& folder, std::vector<std::string>& notes);

  const std::filesystem::path& folder() const { return folder_; }
  const Horizon& horizon() const { return horizon_; }

  /// Unset if the folder has no such file.
  std::optional<Table> table(const std::string& file,
                             const std::vector<std::string>& expected) const;
  /// The row of each snapshot in a table of values by snapshot.
  std::vector<int> snapshot_rows(const Table& table) const;

 private:
  void read_snapshots(const Table& table, std::vector<std::string>& notes);

  std::filesystem::path folder_;
  Horizon horizon_;
  std::map<std::string, int, std::less<>> snapshot_of_key_;
  bool dated_ = false;
};

/// The components of one kind, such as `generators`. An empty cell stands for the default.
class Components {
 public:
  /// `varying` are the attributes whose values by snapshot will be asked for.
  Components(const Network& network, const std::string& kind,
             const std::vector<std::string>& varying = {});

  const std::vector<int>& rows() const { return rows_; }
  std::string name(int row) const { return std::string(table_->text(row, name_column_)); }
  std::string place(int row) const { return table_->place(row); }

  std::string text(int row, const std::string& attribute) const;
  bool flag(int row, const std::string& attribute, bool fallback) const;
  /// Infinity, which is how PyPSA writes no limit, counts as unset.
  std::optional<double> number(int row, const std::string& attribute) const;
  /// A value for each snapshot.
  std::vector<double> series(int row, const std::string& attribute, double fallback) const;

 private:
  struct Varying {
    Table table;
    std::vector<int> rows;
    std::map<std::string, int> column_of_name;
  };

  int snapshots_;
  std::optional<Table> table_;
  int name_column_ = 0;
  std::vector<int> rows_;
  std::map<std::string, Varying> varying_;
};

}  // namespace powereq::input::pypsa
