// What only the whole of a table can settle about its cells: a dash, and the order of a date.
#include <fmt/format.h>

#include <algorithm>

#include "tables/stamps.hpp"
#include "tables/time_header.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono_literals;

std::chrono::seconds written_length(const TimeCell& cell) {
  return cell.end->either() - cell.start.either();
}

// In "02:00-03:00", an offset stays as it is from row to row, and an end moves with its start.
bool dashes_are_intervals(const WrittenTimes& written) {
  int lead = 0;  // Of the evidence for intervals.
  std::optional<int> before;
  for (int row = 0; row < written.table.rows(); ++row) {
    const std::optional<TimeCell>& cell = written.cells[row];
    if (!cell || !cell->end) continue;
    if (!cell->offset_or_end) {
      ++lead;
      continue;
    }
    const TimeCell& last = *written.cells[before.value_or(row)];
    before = row;
    if ((cell->start.either() - last.start.either()) % 24h == 0h) continue;
    if (cell->start.offset == last.start.offset) {
      --lead;
    } else if (written_length(*cell) == written_length(last) ||
               last.end->either() == cell->start.either()) {
      ++lead;
    }
  }
  if (lead != 0 || !before) return lead > 0;
  const TimeCell& cell = *written.cells[*before];
  const bool local = written.layout.zone.offset(Time(cell.start.either())) == cell.start.offset;
  if (local || written_length(cell) <= 0h || written_length(cell) > 1h) return false;
  const int column = written.layout.columns.finest();
  written.table.fail(*before, column,
                     quote(written.table.text(*before, column)) +
                         " could be an interval or a time with an offset; write an interval like "
                         "02:00 - 03:00, and an offset like 02:00:00-03:00");
}

// A date alone ends its interval at midnight only if the next interval starts on that date.
bool end_dates_are_midnights(const std::vector<std::optional<TimeCell>>& cells) {
  const auto meet = [](const std::optional<TimeCell>& a, const std::optional<TimeCell>& b) {
    return a && b && a->end && a->end->day_first == b->start.day_first &&
           a->end->month_first == b->start.month_first && written_length(*a) != 0h;
  };
  return std::ranges::adjacent_find(cells, [&](const auto& a, const auto& b) {
           return meet(a, b) || meet(b, a);
         }) != cells.end();
}

bool is_open(const std::optional<TimeCell>& cell) {
  return cell && cell->start.day_first && cell->start.month_first &&
         cell->start.day_first != cell->start.month_first;
}

bool is_open_near(const std::optional<TimeCell>& cell, const Horizon& horizon) {
  const auto near = [&](WallTime wall) {
    return Time(wall) > horizon.start - 48h && Time(wall) < horizon.end() + 24h;
  };
  return is_open(cell) && (near(*cell->start.day_first) || near(*cell->start.month_first));
}

}  // namespace

WrittenTimes::WrittenTimes(const Table& table, const TimeOptions& options)
    : table(table), options(options), layout(find_time_layout(table, options)) {
  const TimeColumns& columns = layout.columns;
  const bool knows_american = knows_american_zones(layout.zone);
  cells.reserve(table.rows());
  for (int row = 0; row < table.rows(); ++row) {
    std::optional<TimeCell>& cell = cells.emplace_back(scan_cell(columns.text(table, row)));
    const bool lacks_clock = columns.clock && table.text(row, *columns.clock).empty();
    if (cell && (lacks_clock || (cell->start.american && !knows_american))) cell.reset();
  }
  const bool intervals = dashes_are_intervals(*this);
  for (int row = 0; row < table.rows(); ++row) {
    std::optional<TimeCell>& cell = cells[row];
    if (cell && cell->offset_or_end && intervals) cell->start.offset.reset();
    if (cell && cell->offset_or_end && !intervals) cell->end.reset();
    if (cell && columns.end) cell->end = scan_end(cell->start, table.text(row, *columns.end));
  }
  if (end_dates_are_midnights(cells)) return;
  for (std::optional<TimeCell>& cell : cells) {
    if (cell && cell->end && !cell->end->has_clock && !cell->start.has_clock) cell->end.reset();
  }
}

std::optional<DateOrder> WrittenTimes::evident_order() const {
  if (table.conventions().dates != DateOrder::detect) return table.conventions().dates;
  std::vector<int> day_first;
  std::vector<int> month_first;
  for (int row = 0; row < table.rows(); ++row) {
    if (cells[row] && !cells[row]->start.month_first) day_first.push_back(row);
    if (cells[row] && !cells[row]->start.day_first) month_first.push_back(row);
  }
  if (day_first.empty() && month_first.empty()) {
    return std::ranges::any_of(cells, is_open) ? std::nullopt : std::optional(DateOrder::day_first);
  }
  const bool by_day = day_first.size() >= month_first.size();
  const std::vector<int>& odd = by_day ? month_first : day_first;
  // A date in the other order casts doubt on all that read both ways, wherever it stands.
  const auto matters = [&](const auto& cell) { return is_open_near(cell, *options.horizon); };
  if (!odd.empty() && options.horizon && std::ranges::any_of(cells, matters)) {
    const int column = layout.columns.date.front();
    const char* usual = by_day ? "day" : "month";
    table.fail(odd.front(), column,
               fmt::format("{} is not a date in a file that puts the {} first; if the other rows "
                           "do, {}",
                           quote(table.text(odd.front(), column)), usual,
                           table.conventions().advice(fmt::format(R"(dates = "{}-first")", usual),
                                                      "correct it")));
  }
  return by_day ? DateOrder::day_first : DateOrder::month_first;
}

void WrittenTimes::refuse_order() const {
  const auto row = static_cast<int>(std::ranges::find_if(cells, is_open) - cells.begin());
  const int column = layout.columns.date.front();
  const std::string& setting = table.conventions().dates_setting;
  const auto date = [](WallTime wall) { return format_time(Time(wall)).substr(0, 10); };
  table.fail(
      row, column,
      fmt::format(
          "{} is ambiguous: it could be {} or {}; {}write dates like 2013-04-03",
          quote(table.text(row, column)), date(*cells[row]->start.day_first),
          date(*cells[row]->start.month_first),
          setting.empty() ? "" : "set " + setting + R"( to "day-first" or "month-first", or )"));
}

std::string_view WrittenTimes::flag(int row) const {
  const TimeColumns& columns = layout.columns;
  if (columns.flag) return table.text(row, *columns.flag);
  return trailing_mark(table.text(row, columns.hour.value_or(columns.finest())));
}

}  // namespace powereq::input
