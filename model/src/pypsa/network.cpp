#include "pypsa/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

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

std::optional<double> number_or_infinity(const Table& table, int row, int column) {
  if (table.text(row, column) == "inf") return HUGE_VAL;
  if (table.text(row, column) == "-inf") return -HUGE_VAL;
  return table.optional_number(row, column);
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

/// Their mean, and whether they differ.
std::pair<double, bool> read_weightings(const Table& table, const std::string& name) {
  auto column = table.find(name);
  if (!column) column = table.find("weightings");
  if (!column) return {1, false};
  const double first = table.number(0, *column);
  double sum = 0;
  bool differ = false;
  for (int row = 0; row < table.rows(); ++row) {
    const double weighting = table.number(row, *column);
    if (weighting < 0) table.fail(row, *column, "a weighting cannot be negative");
    sum += weighting;
    differ |= weighting != first;
  }
  if (sum == 0) throw InputError(fmt::format("{}: every {} weighting is 0", table.name(), name));
  return {differ ? sum / table.rows() : first, differ};
}

}  // namespace

Network::Network(const std::filesystem::path& folder, Notes& notes)
    : folder_(folder), horizon_{start_if_undated, 1, 60} {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().extension() == ".csv") files_.insert(entry->path().stem().string());
  }
  if (error || !files_.contains("generators")) {
    throw InputError(folder.string() +
                     ": has no generators.csv; give a folder from PyPSA's export_to_csv_folder");
  }
  if (const auto snapshots = table("snapshots", {"snapshot", "name", "objective"})) {
    read_snapshots(*snapshots);
    std::tie(weighting_, weightings_differ_) = read_weightings(*snapshots, "objective");
    if (files_.contains("storage_units") || files_.contains("stores")) {
      std::tie(store_weighting_, store_weightings_differ_) = read_weightings(*snapshots, "stores");
    }
  }
  const Components about(*this, "network");
  for (const int row : about.rows()) {
    name_ = about.name(row);
    solved_ = !about.text(row, "_objective").empty() || !about.text(row, "objective").empty();
  }
  if (!dated_) {
    notes.add("The snapshots have no dates, so they are hours from " + format_time(horizon_.start) +
              ".");
  }
}

void Network::read_snapshots(const Table& table) {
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
}

std::optional<Table> Network::table(const std::string& file,
                                    const std::vector<std::string>& expected) const {
  if (!files_.contains(file)) return std::nullopt;
  return Table::read(folder_ / (file + ".csv"), expected);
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

Components::Components(const Network& network, std::string kind)
    : network_(network),
      kind_(std::move(kind)),
      table_(network.table(kind_, {"name", "bus", "bus0", "bus1", "carrier", "co2_emissions"})) {
  if (!table_) return;
  const std::vector<std::string>& headers = table_->headers();
  const auto named = std::ranges::find(headers, "name");
  name_column_ = named == headers.end() ? 0 : static_cast<int>(named - headers.begin());
  for (int column = 0; column < table_->columns(); ++column) {
    if (column == name_column_ || attributes_.emplace(headers[column], column).second) continue;
    throw InputError(fmt::format("{}: has two columns {}", table_->name(), quote(headers[column])));
  }
  rows_ = table_->distinct_rows();
  for (const int row : rows_) {
    const auto [first, is_new] = row_of_name_.emplace(name(row), row);
    if (is_new) continue;
    table_->fail(row, name_column_,
                 fmt::format("line {} has the same name", table_->line(first->second)));
  }
}

Components::Sheet* Components::sheet(const std::string& suffix) const {
  if (const auto found = sheets_.find(suffix); found != sheets_.end()) return &found->second;
  const std::string file = kind_ + '-' + suffix;
  if (!network_.files().contains(file)) return nullptr;
  std::vector<std::string> expected = {"name"};
  for (const auto& [name, row] : row_of_name_) expected.push_back(name);
  Sheet sheet{*network_.table(file, expected)};
  for (int column = 1; column < sheet.table.columns(); ++column) {
    const std::string& header = sheet.table.headers()[column];
    const std::string place = fmt::format("{}, column {}", sheet.table.name(), quote(header));
    if (!row_of_name_.contains(header)) {
      throw InputError(fmt::format("{}: is not in {}.csv", place, kind_));
    }
    if (sheet.columns.contains(header) && !suffix.ends_with("-pw")) {
      throw InputError(place + ": is there twice");
    }
    sheet.columns.emplace(header, column);
  }
  return &sheets_.emplace(suffix, std::move(sheet)).first->second;
}

std::string Components::text(int row, const std::string& attribute) const {
  const auto column = attributes_.find(attribute);
  return column == attributes_.end() ? "" : std::string(table_->text(row, column->second));
}

bool Components::flag(int row, const std::string& attribute, bool fallback) const {
  const std::string word = fold_name(text(row, attribute));
  if (word.empty()) return fallback;
  if (word == "true" || word == "1" || word == "1.0") return true;
  if (word == "false" || word == "0" || word == "0.0") return false;
  table_->fail(row, attributes_.at(attribute), quote(word) + " is neither True nor False");
}

std::optional<double> Components::number(int row, const std::string& attribute) const {
  const auto column = attributes_.find(attribute);
  return column == attributes_.end() ? std::nullopt
                                     : number_or_infinity(*table_, row, column->second);
}

std::vector<double> Components::series(int row, const std::string& attribute,
                                       double fallback) const {
  std::vector<double> values(network_.horizon().periods, number(row, attribute).value_or(fallback));
  Sheet* const found = sheet(attribute);
  if (found == nullptr || !found->columns.contains(name(row))) return values;
  if (found->rows.empty()) found->rows = network_.snapshot_rows(found->table);
  const int column = found->columns.find(name(row))->second;
  for (int j = 0; j < std::ssize(values); ++j) {
    const auto value = number_or_infinity(found->table, found->rows[j], column);
    // Only where the default is itself "no value" can a gap be meant.
    if (!value && !std::isnan(fallback)) {
      found->table.fail(found->rows[j], column, "is empty, and needs a number");
    }
    values[j] = value.value_or(NAN);
  }
  return values;
}

std::vector<std::string_view> Components::series_cells(int row,
                                                       const std::string& attribute) const {
  const Sheet* const found = sheet(attribute);
  if (found == nullptr || !found->columns.contains(name(row))) return {};
  const int column = found->columns.find(name(row))->second;
  std::vector<std::string_view> cells;
  for (int i = 0; i < found->table.rows(); ++i) cells.push_back(found->table.text(i, column));
  return cells;
}

// A component has two columns, and the first row says which is which.
std::vector<Breakpoint> Components::curve(int row, const std::string& attribute) const {
  const Sheet* const found = sheet(attribute + "-pw");
  if (found == nullptr || !found->columns.contains(name(row))) return {};
  const Table& table = found->table;
  const auto column_for = [&](std::string_view part) {
    for (auto [at, end] = found->columns.equal_range(name(row)); at != end; ++at) {
      if (table.rows() > 0 && table.text(0, at->second) == part) return at->second;
    }
    throw InputError(fmt::format("{}: {} has no column {}", table.name(), quote(name(row)), part));
  };
  const int x = column_for("p_pu"), y = column_for(attribute);
  std::vector<Breakpoint> points;
  for (int i = 1; i < table.rows(); ++i) {
    if (!table.optional_number(i, x) && !table.optional_number(i, y)) continue;
    points.push_back({table.number(i, x), table.number(i, y)});
  }
  std::ranges::stable_sort(points, {}, &Breakpoint::p_pu);
  return points;
}

}  // namespace powereq::input::pypsa
