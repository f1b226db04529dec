#include "pypsa/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/time.hpp"
#include "market/checks.hpp"

namespace powereq::input::pypsa {
namespace {

using namespace std::chrono_literals;

constexpr Time start_if_undated = std::chrono::sys_days(std::chrono::year(2000) / 1 / 1);

// Snapshots may be numbered or named instead, and a number must not pass for a count of days.
bool is_date(std::string_view text) {
  return text.find_first_not_of("0123456789") != std::string_view::npos && scan_time(text);
}

int minutes_apart(const Table& table, int column, const std::vector<Time>& times) {
  const auto step = times[1] - times[0];
  for (int row = 1; row < table.rows(); ++row) {
    const auto interval = times[row] - times[row - 1];
    if (interval == step && step > 0s && step % 1min == 0s && step <= 24h * 366) continue;
    table.fail(row, column,
               fmt::format("snapshots must ascend by equal whole minutes, but this one is {:g} "
                           "minutes after the last",
                           interval.count() / 60.0));
  }
  return static_cast<int>(step / 1min);
}

}  // namespace

Network::Network(const std::filesystem::path& folder, std::vector<std::string>& notes)
    : folder_(folder), horizon_{start_if_undated, 1, 60} {
  if (std::error_code absent; !is_regular_file(folder / "generators.csv", absent)) {
    throw InputError(folder.string() +
                     ": has no generators.csv; give a folder from PyPSA's export_to_csv_folder");
  }
  if (const auto snapshots = table("snapshots.csv", {"snapshot", "name", "objective"})) {
    read_snapshots(*snapshots, notes);
  }
  if (!dated_) {
    notes.push_back("The snapshots have no dates, so they are hours from " +
                    format_time(horizon_.start) + ".");
  }
}

void Network::read_snapshots(const Table& table, std::vector<std::string>& notes) {
  if (table.find("period") && table.find("timestep")) {
    throw InputError(table.name() + ": has investment periods; export one period on its own");
  }
  if (table.rows() == 0) throw InputError(table.name() + ": has no snapshots");
  checks::count(table.rows(), max_periods, table.name(), "snapshots");
  const int column = table.find("snapshot").value_or(table.find("name").value_or(0));
  horizon_.periods = table.rows();
  for (int row = 0; row < table.rows(); ++row) {
    snapshot_of_key_.emplace(table.text(row, 0), row);
  }
  dated_ = is_date(table.text(0, column));
  if (dated_) {
    const std::vector<Time> times = row_times(table, {.time_column = table.headers()[column]});
    horizon_.start = times.front();
    if (times.size() > 1) horizon_.period_minutes = minutes_apart(table, column, times);
  }
  auto weights = table.find("objective");
  if (!weights) weights = table.find("weightings");
  for (int row = 1; weights && row < table.rows(); ++row) {
    if (table.number(row, *weights) == table.number(0, *weights)) continue;
    notes.emplace_back("The snapshots' unequal weightings are left out: each counts its length.");
    break;
  }
}

std::optional<Table> Network::table(const std::string& file,
                                    const std::vector<std::string>& expected) const {
  if (std::error_code absent; !exists(folder_ / file, absent)) return std::nullopt;
  return Table::read(folder_ / file, expected);
}

// Rows are labelled by the snapshot's position or, in older versions, by its time.
std::vector<int> Network::snapshot_rows(const Table& table) const {
  std::vector<int> rows(horizon_.periods, -1);
  const auto assign = [&](std::int64_t snapshot, int row) {
    if (rows[snapshot] >= 0 && !table.same_cells(row, rows[snapshot])) {
      table.fail(
          row, 0,
          fmt::format("this snapshot has other values on line {}", table.line(rows[snapshot])));
    }
    rows[snapshot] = row;
  };
  if (dated_ && table.rows() > 0 && is_date(table.text(0, 0))) {
    const std::vector<Time> times = row_times(table, {.horizon = horizon_});
    for (int row = 0; row < table.rows(); ++row) {
      if (times[row] < horizon_.start || times[row] >= horizon_.end()) continue;
      const auto elapsed = times[row] - horizon_.start;
      if (elapsed % horizon_.length() == 0s) assign(elapsed / horizon_.length(), row);
    }
  } else {
    for (int row = 0; row < table.rows(); ++row) {
      const auto found = snapshot_of_key_.find(table.text(row, 0));
      if (found != snapshot_of_key_.end()) {
        assign(found->second, row);
      } else if (horizon_.periods == 1 && table.rows() == 1) {
        assign(0, row);
      } else {
        table.fail(row, 0, quote(table.text(row, 0)) + " is not in snapshots.csv");
      }
    }
  }
  if (const auto gap = std::ranges::find(rows, -1); gap != rows.end()) {
    throw InputError(
        fmt::format("{}: no row for the snapshot at {}", table.name(),
                    format_time(horizon_.period_start(static_cast<int>(gap - rows.begin())))));
  }
  return rows;
}

Components::Components(const Network& network, const std::string& kind,
                       const std::vector<std::string>& varying)
    : snapshots_(network.horizon().periods),
      table_(network.table(kind + ".csv", {"name", "bus", "carrier", "co2_emissions"})) {
  if (!table_) return;
  name_column_ = table_->find("name").value_or(0);
  rows_ = table_->distinct_rows();
  std::vector<std::string> names;
  for (const int row : rows_) names.push_back(name(row));
  const NameIndex index(names);
  for (const std::string& attribute : varying) {
    auto table = network.table(fmt::format("{}-{}.csv", kind, attribute), names);
    if (!table) continue;
    std::map<std::string, int> columns;
    for (int column = 1; column < table->columns(); ++column) {
      const auto found = index.find(table->headers()[column]);
      if (!found) {
        throw InputError(fmt::format("{}, column {}: is not in {}.csv", table->name(),
                                     quote(table->headers()[column]), kind));
      }
      columns[names[*found]] = column;
    }
    std::vector<int> rows = network.snapshot_rows(*table);
    varying_.emplace(attribute, Varying{std::move(*table), std::move(rows), std::move(columns)});
  }
}

std::string Components::text(int row, const std::string& attribute) const {
  const auto column = table_->find(attribute);
  return column ? std::string(table_->text(row, *column)) : "";
}

bool Components::flag(int row, const std::string& attribute, bool fallback) const {
  const std::string word = fold_name(text(row, attribute));
  if (word.empty()) return fallback;
  if (word == "true" || word == "1" || word == "1.0") return true;
  if (word == "false" || word == "0" || word == "0.0") return false;
  table_->fail(row, table_->column(attribute), quote(word) + " is neither True nor False");
}

std::optional<double> Components::number(int row, const std::string& attribute) const {
  const std::string cell = text(row, attribute);
  if (cell.empty() || cell == "inf" || cell == "-inf") return std::nullopt;
  return table_->optional_number(row, table_->column(attribute));
}

std::vector<double> Components::series(int row, const std::string& attribute,
                                       double fallback) const {
  std::vector<double> values(snapshots_, number(row, attribute).value_or(fallback));
  const auto found = varying_.find(attribute);
  if (found == varying_.end()) return values;
  const auto& [table, rows, column_of_name] = found->second;
  const auto column = column_of_name.find(name(row));
  if (column == column_of_name.end()) return values;
  // Only where the default is itself "no value" can a gap be meant.
  for (int j = 0; j < snapshots_; ++j) {
    values[j] = std::isnan(fallback) ? table.optional_number(rows[j], column->second).value_or(NAN)
                                     : table.number(rows[j], column->second);
  }
  return values;
}

}  // namespace powereq::input::pypsa
