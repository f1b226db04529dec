#include "pypsa/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/mean.hpp"
#include "base/time.hpp"
#include "market/checks.hpp"
#include "market/limits.hpp"

namespace powereq::input::pypsa {
namespace {

using namespace std::chrono_literals;

constexpr Time start_if_undated = std::chrono::sys_days(std::chrono::year(2000) / 1 / 1);

/// Snapshots may be numbered or named instead, and a number must not pass for a count of days.
std::optional<Time> time_of(std::string_view label) {
  if (label.find_first_not_of("0123456789.") == std::string_view::npos) return std::nullopt;
  const std::optional<WrittenTime> written = scan_time(label);
  if (!written) return std::nullopt;
  // PyPSA, too, takes 03/04/2013 for a day in March.
  return Time(written->month_first.value_or(written->either()) - written->offset.value_or(0s));
}

std::optional<double> number_or_infinity(const Table& table, int row, int column) {
  if (table.text(row, column) == "inf") return HUGE_VAL;
  if (table.text(row, column) == "-inf") return -HUGE_VAL;
  return table.optional_number(row, column);
}

std::vector<double> read_weightings(const Table& table, const std::string& name) {
  auto column = table.find(name);
  if (!column) column = table.find("weightings");
  std::vector<double> weightings(table.rows(), 1);
  for (int row = 0; column && row < table.rows(); ++row) {
    weightings[row] = table.number(row, *column);
    if (weightings[row] < 0) table.fail(row, *column, "a weighting cannot be negative");
  }
  if (std::ranges::max(weightings) == 0)
    throw InputError(fmt::format("{}: every {} weighting is 0", table.name(), name));
  return weightings;
}

}  // namespace

double usual_value(const std::vector<double>& values) {
  return is_constant(values) ? values.front() : mean(values);
}

Network::Network(const std::filesystem::path& folder)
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
  if (const auto snapshots = table("snapshots")) read_snapshots(*snapshots);
  const Components about(*this, "network");
  for (const int row : about.rows()) {
    name_ = about.name(row);
    solved_ = !about.text(row, "_objective").empty() || !about.text(row, "objective").empty();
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
  std::vector<Time> times;
  for (int row = 0; row < table.rows(); ++row) {
    snapshot_of_key_.emplace(table.text(row, 0), row);
    const std::optional<Time> time = time_of(table.text(row, column));
    if (!time) continue;
    times.push_back(*time);
    snapshot_of_key_.emplace(format_time(*time), row);
  }
  dated_ = std::ssize(times) == table.rows();
  if (dated_) set_times(times);
  weightings_ = read_weightings(table, "objective");
  if (files_.contains("storage_units") || files_.contains("stores"))
    store_weightings_ = read_weightings(table, "stores");
}

// To PyPSA a snapshot follows the one before, whatever their times, as when a leap day is dropped.
void Network::set_times(const std::vector<Time>& times) {
  horizon_.start = times.front();
  std::map<int, int> steps;  // How often each number of minutes comes.
  for (int j = 1; j < std::ssize(times); ++j) {
    const auto minutes = (times[j] - times[j - 1]) / 1min;
    if (minutes > 0 && minutes <= max_period_minutes) ++steps[static_cast<int>(minutes)];
  }
  const auto usual = std::ranges::max_element(steps, {}, &std::pair<const int, int>::second);
  if (usual != steps.end()) horizon_.period_minutes = usual->first;
  for (int j = 1; j < std::ssize(times) && redating_.empty(); ++j) {
    if (times[j] == horizon_.period_start(j)) continue;
    redating_ = fmt::format(
        "the snapshots are not evenly spaced, and periods of {} minutes stand for them in turn, so "
        "times differ from the snapshot at {} on, which is the period at {}",
        horizon_.period_minutes, format_time(times[j]), format_time(horizon_.period_start(j)));
  }
}

std::optional<Table> Network::table(const std::string& file) const {
  if (!files_.contains(file)) return std::nullopt;
  Table table =
      Table::read(folder_ / (file + ".csv"), {}, {.decimal = DecimalMark::point, .verbatim = true});
  if (table.columns() == 1 && table.headers().front().find_first_of(";\t|") != std::string::npos)
    throw InputError(table.name() + ": has no commas between its cells; save it as PyPSA does");
  return table;
}

// Rows are labelled by the snapshot's position or, in older versions, by its time.
std::vector<int> Network::snapshot_rows(const Table& table) const {
  if (horizon_.periods == 1 && table.rows() == 1) return {0};
  std::vector<int> rows(horizon_.periods, -1);
  for (int row = 0; row < table.rows(); ++row) {
    const std::string label(table.text(row, 0));
    const std::optional<Time> time = time_of(label);
    const auto found = snapshot_of_key_.find(time ? format_time(*time) : label);
    if (found == snapshot_of_key_.end()) {
      if (time) continue;
      table.fail(row, 0, quote(label) + " is not in snapshots.csv");
    }
    int& known = rows[found->second];
    if (known >= 0 && !table.same_cells(row, known))
      table.fail(row, 0,
                 fmt::format("this snapshot has other values on line {}", table.line(known)));
    known = row;
  }
  if (const auto gap = std::ranges::find(rows, -1); gap != rows.end()) {
    throw InputError(fmt::format("{}: has no row for snapshot {}, counted from 0", table.name(),
                                 gap - rows.begin()));
  }
  return rows;
}

Components::Components(const Network& network, std::string kind)
    : network_(network), kind_(std::move(kind)), table_(network.table(kind_)) {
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
  Sheet sheet{*network_.table(file)};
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
