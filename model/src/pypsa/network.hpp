// A PyPSA CSV folder: its snapshots, and its components' attributes with PyPSA's defaults.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tables/table.hpp"
#include "tables/timeline.hpp"

namespace powereq::input::pypsa {

inline bool is_constant(const std::vector<double>& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
}

/// The mean, with no rounding if the values are all the same.
double usual_value(const std::vector<double>& values);

class Network {
 public:
  explicit Network(const std::filesystem::path& folder);

  const std::filesystem::path& folder() const { return folder_; }
  /// The names of its CSV files, with no extension.
  const std::set<std::string>& files() const { return files_; }
  /// A period for each snapshot, in their order.
  const Horizon& horizon() const { return horizon_; }
  double hours() const { return horizon_.period_minutes / 60.0; }
  bool is_dated() const { return dated_; }
  /// How the periods' times differ from those of snapshots that are not evenly spaced, or empty.
  const std::string& redating() const { return redating_; }
  /// The hours that each snapshot counts for in the objective.
  const std::vector<double>& weightings() const { return weightings_; }
  /// The hours by which each moves a store's level.
  const std::vector<double>& store_weightings() const { return store_weightings_; }
  const std::string& name() const { return name_; }
  /// Whether it holds the results of an optimisation.
  bool is_solved() const { return solved_; }

  /// Unset if the folder has no such file.
  std::optional<Table> table(const std::string& file) const;
  /// The row of each snapshot in a table of values by snapshot.
  std::vector<int> snapshot_rows(const Table& table) const;

 private:
  void read_snapshots(const Table& table);
  void set_times(const std::vector<Time>& times);

  std::filesystem::path folder_;
  std::set<std::string> files_;
  Horizon horizon_;
  std::map<std::string, int, std::less<>> snapshot_of_key_;
  bool dated_ = false;
  std::string redating_;
  std::vector<double> weightings_ = {1};
  std::vector<double> store_weightings_ = {1};
  std::string name_;
  bool solved_ = false;
};

/// A corner of a piecewise curve. `value` holds from the corner before up to this one.
struct Breakpoint {
  double p_pu = 0;
  double value = 0;
};

/// The components of one kind, such as `generators`. An empty cell stands for the default. Names
/// and attributes are matched exactly, as PyPSA matches them.
class Components {
 public:
  Components(const Network& network, std::string kind);

  const Network& network() const { return network_; }
  const std::string& kind() const { return kind_; }
  const std::vector<int>& rows() const { return rows_; }
  std::string name(int row) const { return std::string(table_->text(row, name_column_)); }
  std::string place(int row) const { return table_->place(row); }
  /// The columns of the kind's own file, but for the name.
  const std::map<std::string, int>& attributes() const { return attributes_; }

  std::string text(int row, const std::string& attribute) const;
  bool flag(int row, const std::string& attribute, bool fallback) const;
  /// May be infinite.
  std::optional<double> number(int row, const std::string& attribute) const;
  /// A value for each snapshot.
  std::vector<double> series(int row, const std::string& attribute, double fallback) const;
  /// The cells of the component's column in the attribute's file of series, if it has one.
  std::vector<std::string_view> series_cells(int row, const std::string& attribute) const;
  /// In ascending order. Empty if the attribute is not piecewise for this component.
  std::vector<Breakpoint> curve(int row, const std::string& attribute) const;

 private:
  struct Sheet {
    Table table;
    std::multimap<std::string, int> columns;  ///< By component.
    std::vector<int> rows;                    ///< By snapshot, once they are asked for.
  };

  /// The file `<kind>-<suffix>.csv`, read when first needed. Null if there is none.
  Sheet* sheet(const std::string& suffix) const;

  const Network& network_;
  std::string kind_;
  std::optional<Table> table_;
  int name_column_ = 0;
  std::map<std::string, int> attributes_;
  std::vector<int> rows_;
  std::map<std::string, int> row_of_name_;
  mutable std::map<std::string, Sheet> sheets_;
};

}  // namespace powereq::input::pypsa
