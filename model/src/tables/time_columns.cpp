#include "tables/time_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace powereq::input {
namespace {

using namespace std::chrono_literals;
using Names = std::vector<std::string>;

// In each list an earlier name is preferred.
const Names whole_names = {"time",           "start_utc",  "time_utc",  "datetime_utc",
                           "timestamp_utc",  "utc",        "datetime",  "date_time",
                           "timestamp",      "start_time", "starttime", "start",
                           "local_datetime", "local_time", "snapshot",  "period_start"};
const Names date_names = {
    "settlement_date", "settlementdate", "settlement_day", "sett_date", "date", "day", "from_date"};
const Names period_names = {"settlement_period", "settlementperiod", "sett_period", "sp", "period"};

std::optional<int> find_any(const Table& table, const Names& names) {
  for (const std::string& name : names) {
    if (const auto column = table.find(name)) return column;
  }
  return std::nullopt;
}

bool holds_time(const Table& table, int column) {
  return scan_time(table.text(0, column)).has_value();
}

bool holds_clock(const Table& table, int column) {
  const std::string_view text = table.text(0, column);
  return !holds_time(table, column) && scan_time(fmt::format("2000-01-01 {}", text));
}

bool says_utc(const std::string& header) {
  const std::string words = fmt::format("_{}_{}_", fold_header(header), fold_words(header));
  return words.find("_utc_") != std::string::npos;
}

}  // namespace

const std::vector<std::string>& time_headers() {
  static const Names all = [] {
    Names names = {"year", "quarter", "month"};
    for (const Names* list : {&whole_names, &date_names, &period_names}) {
      names.insert(names.end(), list->begin(), list->end());
    }
    return names;
  }();
  return all;
}

TimeColumns::TimeColumns(const Table& table, const TimeOptions& options)
    : table_(table), zone_(options.time_zone) {
  if (!options.time_column.empty()) {
    choose(table.column(options.time_column));
  } else if (!choose_by_name()) {
    int first = 0;
    while (first + 1 < table.columns() && table.text(0, first).empty()) ++first;
    // A plain number under an unknown header is more likely a value than a count of days.
    const bool plain =
        table.text(0, first).find_first_not_of("0123456789.,") == std::string::npos &&
        std::ranges::count(table.text(0, first), '.') != 2;
    choose(holds_time(table, first) && !plain ? first : table.column("time"));
  }
  if (form_ == Form::settlement) {
    zone_ = Zone("Europe/London");
  } else if (std::ranges::any_of(columns_, [&](int c) { return says_utc(table.headers()[c]); })) {
    zone_ = Zone("UTC");
  }
}

bool TimeColumns::choose_by_name() {
  auto column = find_any(table_, whole_names);
  if (!column) column = find_any(table_, date_names);
  if (column) {
    choose(*column);
    return true;
  }
  const auto year = table_.find("year");
  const auto quarter = table_.find("quarter");
  const auto month = table_.find("month");
  if (!year || (!quarter && !month)) return false;
  form_ = month ? Form::year_and_month : Form::year_and_quarter;
  columns_ = {month ? *month : *quarter, *year};
  return true;
}

// Adds the column that completes `column`, if it is only a date or only a clock time.
void TimeColumns::choose(int column) {
  columns_ = {column};
  const auto date = find_any(table_, date_names);
  if (!date) return;
  if (column != *date) {
    if (!holds_clock(table_, column)) return;
    form_ = Form::date_and_clock;
    columns_ = {*date, column};
  } else if (const auto clock = find_any(table_, whole_names);
             clock && holds_clock(table_, *clock)) {
    form_ = Form::date_and_clock;
    columns_.push_back(*clock);
  } else if (const auto period = find_any(table_, period_names)) {
    form_ = Form::settlement;
    columns_.push_back(*period);
  }
}

std::string TimeColumns::joined_text(int row) const {
  const std::string_view first = table_.text(row, columns_.front());
  const std::string_view last = table_.text(row, columns_.back());
  switch (form_) {
    case Form::date_and_clock:
      return fmt::format("{} {}", first, last);
    case Form::year_and_quarter:
      return fmt::format("{} {}{}", last, first.size() == 1 ? "Q" : "", first);
    case Form::year_and_month:
      return fmt::format("{}-{}", last, first);
    default:
      return std::string(first);
  }
}

WrittenTime TimeColumns::written(int row) const {
  for (const int column : columns_) {
    if (table_.text(row, column).empty()) table_.fail(row, column, "is empty, and needs a time");
  }
  const std::string text = joined_text(row);
  const auto time = scan_time(text);
  if (!time) {
    table_.fail(row, columns_.front(),
                quote(text) + " is not a date or time; write it like 2013-04-04T12:00:00Z");
  }
  return *time;
}

Time TimeColumns::settlement_start(int row, WallTime midnight) const {
  const Time start = zone_.instants(midnight).first;
  const auto periods = (zone_.instants(midnight + 24h).first - start) / 30min;
  const double period = table_.number(row, columns_.back());
  if (period < 1 || period > static_cast<double>(periods) || period != std::floor(period)) {
    table_.fail(row, columns_.back(),
                fmt::format("{} is not a settlement period of {}, which has 1 to {}", period,
                            format_time(Time(midnight)).substr(0, 10), periods));
  }
  return start + (static_cast<int>(period) - 1) * 30min;
}

}  // namespace powereq::input
