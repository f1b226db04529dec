#include "tables/time_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "tables/time_cell.hpp"
#include "tables/time_header.hpp"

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
const Names repeat_flag_names = {"dstflag", "dst_flag", "repeated_hour_flag", "repeated_hour"};
const Names summer_flag_names = {"dst", "is_dst", "daylight_saving", "daylight_savings",
                                 "summer_time"};
const Names zone_names = {"time_zone", "timezone", "tz"};

// A second header, or a row of units, may come before the first time.
constexpr int rows_to_sample = 10;

enum class Content { other, number, clock, date, instant };

class ColumnChooser {
 public:
  explicit ColumnChooser(const Table& table) : table_(table) {
    for (int column = 0; column < table.columns(); ++column) {
      if (has_only_time_words(table.headers()[column])) timely_.push_back(column);
    }
  }

  TimeColumns choose(const TimeOptions& options) {
    if (!options.part_column.empty()) {
      chosen_.date = {table_.column(options.time_column)};
      set_time_of_day(table_.column(options.part_column), chosen_.period);
    } else if (!options.time_column.empty()) {
      start_from(table_.column(options.time_column));
    } else if (const auto whole = find_any(whole_names)) {
      start_from(*whole);
    } else if (choose_date()) {
      complete_date();
    } else {
      start_from(unnamed_time());
    }
    add_end();
    chosen_.flag = find_any(repeat_flag_names);
    chosen_.flag_marks_second_pass = chosen_.flag.has_value();
    chosen_.zone = find_any(zone_names);
    if (!chosen_.flag) chosen_.flag = find_any(summer_flag_names);
    if (!chosen_.flag) chosen_.flag = chosen_.zone;
    return chosen_;
  }

 private:
  TimeHeader header(int column) const { return TimeHeader(table_.headers()[column]); }

  std::optional<int> find_any(const Names& names) const {
    for (const std::string& name : names) {
      if (const auto column = table_.find(name)) return column;
    }
    return std::nullopt;
  }

  Content content(int column) {
    const auto [known, is_new] = contents_.emplace(column, Content::other);
    for (int row = 0; is_new && row < std::min(table_.rows(), rows_to_sample); ++row) {
      const std::string_view text = table_.text(row, column);
      if (scan_cell(text))
        return known->second = has_clocks(column) ? Content::instant : Content::date;
      if (scan_ordinal(text)) return known->second = Content::number;
      if (!text.empty() && scan_cell(fmt::format("2000-01-01 {}", text))) {
        return known->second = Content::clock;
      }
    }
    return known->second;
  }

  bool has_clocks(int column) const {
    for (int row = 0; row < table_.rows(); ++row) {
      const auto cell = scan_cell(table_.text(row, column));
      if (!cell || !cell->start.has_clock) continue;
      if (cell->end || cell->start.either() % 24h != 0h) return true;
    }
    return false;
  }

  bool is_dated(int column) {
    return content(column) == Content::date || content(column) == Content::instant;
  }

  // Of the columns with a header of time that pass `test`: starts before ends, and then UTC.
  template <typename Test>
  std::optional<int> best(Test test) const {
    std::optional<int> found;
    const auto rank = [this](int c) { return std::pair(header(c).end, !header(c).utc); };
    for (const int column : timely_) {
      if (test(column) && (!found || rank(column) < rank(*found))) found = column;
    }
    return found;
  }

  int first_filled() const {
    int first = 0;
    while (first + 1 < table_.columns() && table_.text(0, first).empty()) ++first;
    return first;
  }

  // A plain number under an unknown header is more likely a value than a count of days.
  bool starts_with_times() {
    const std::string_view text = table_.text(0, first_filled());
    const bool plain = text.find_first_not_of("0123456789.,") == std::string::npos &&
                       std::ranges::count(text, '.') != 2;
    return !plain && is_dated(first_filled());
  }

  bool choose_date() {
    const auto date = find_any(date_names);
    const auto year = table_.find("year");
    const auto quarter = table_.find("quarter");
    const auto month = table_.find("month");
    const auto day = table_.find("day");
    if (year && month && day && date == day && !is_dated(*day)) {
      chosen_.date = {*year, *month, *day};
    } else if (date && (is_dated(*date) || !best([this](int c) { return is_dated(c); }))) {
      chosen_.date = {*date};
    } else if (year && (month || quarter) &&
               !best([this](int c) { return content(c) == Content::instant; })) {
      chosen_.date = {*year, month ? *month : *quarter};
      chosen_.quarterly = !month;
    }
    return !chosen_.date.empty();
  }

  int unnamed_time() {
    const int first = first_filled();
    const bool usable = starts_with_times();
    if (usable && std::ranges::count(timely_, first) == 0 && !header(first).of_record) return first;
    if (usable && !header(first).of_record && content(first) == Content::date) return first;
    for (const Content wanted : {Content::instant, Content::date}) {
      if (const auto found = best([&](int c) { return content(c) == wanted; })) return *found;
    }
    if (usable) return first;
    std::string example = "...";
    for (int column = table_.columns(); column-- > 0;) {
      if (is_dated(column)) example = table_.headers()[column];
    }
    const std::string advice =
        table_.conventions().advice("time_column = " + toml_text(example), "");
    return table_.column("time", advice.empty() ? "" : "to name the column of times, " + advice);
  }

  // The column is the date, the whole time, or a time of day that a date elsewhere completes.
  void start_from(int column) {
    if (!is_dated(column) && content(column) != Content::other && !choose_date()) {
      const auto date = best([this](int c) { return content(c) == Content::date; });
      if (date || starts_with_times()) chosen_.date = {date.value_or(first_filled())};
    }
    if (!chosen_.date.empty()) {
      // "13" alone is a clock time, unless the header says more.
      const bool numbered = header(column).period || (header(column).hour && header(column).end);
      if (numbered) set_time_of_day(column, chosen_.period);
      if (!numbered) chosen_.clock = column;
      return;
    }
    chosen_.date = {column};
    complete_date();
  }

  void set_time_of_day(int column, std::optional<int>& other_numbers) {
    const bool numbers = content(column) == Content::number;
    if (numbers && header(column).hour) chosen_.minute = find_any({"minute", "minutes"});
    if (numbers && !header(column).hour) {
      other_numbers = column;
    } else if (!numbers || chosen_.minute) {
      chosen_.clock = column;
    } else {
      chosen_.hour = column;
      chosen_.period = part_of_hour();
    }
  }

  // ERCOT's "DeliveryInterval", from 1 to 4.
  std::optional<int> part_of_hour() {
    constexpr int most_parts = 12;
    return best([&](int column) {
      const std::string words = fold_header(table_.headers()[column]);
      if (!words.ends_with("interval") && !words.ends_with("quarter")) return false;
      std::set<int> numbers;
      for (int row = 0; row < table_.rows(); ++row) {
        numbers.insert(scan_ordinal(table_.text(row, column)).value_or(1));
      }
      return content(column) == Content::number && *numbers.rbegin() <= most_parts;
    });
  }

  // In a table with a row a day, "hour" or "period" is a value.
  bool divides_days(int column) const {
    std::unordered_map<std::string, std::string_view> first_of_day;
    for (int row = 0; row < table_.rows(); ++row) {
      const std::string_view cell = table_.text(row, column);
      if (first_of_day.emplace(chosen_.text(table_, row), cell).first->second != cell) return true;
    }
    const bool is_count = contents_.at(column) == Content::number && column == table_.find("hours");
    return first_of_day.size() < 3 && !is_count;
  }

  bool falls_on_date(int column) const {
    const auto date = scan_cell(chosen_.text(table_, 0));
    const auto time = scan_cell(table_.text(0, column));
    const auto near = [](std::optional<WallTime> a, std::optional<WallTime> b) {
      return a && b && *a - *b >= -24h && *a - *b <= 48h;
    };
    return date && time &&
           (near(time->start.day_first, date->start.day_first) ||
            near(time->start.month_first, date->start.month_first));
  }

  // A settlement date may be written as the instant of its midnight, such as 23:00Z.
  bool takes_named_period(int period) {
    const int date = chosen_.date.front();
    if (content(period) != Content::number || chosen_.date.size() > 1) return false;
    if (date != find_any(date_names)) return false;
    if (content(date) != Content::instant || period != table_.find("period")) return true;
    const auto cell = scan_cell(table_.text(0, date));
    return cell && cell->start.offset;
  }

  // Adds what gives the time of day, if anything does.
  void complete_date() {
    if (chosen_.date.size() == 2) return;
    const int date = chosen_.date.front();
    const bool whole = chosen_.date.size() == 1 && content(date) != Content::date;
    const auto clock = find_any(whole_names);
    const auto period = find_any(period_names);
    if (!whole && clock &&
        (content(*clock) == Content::clock || content(*clock) == Content::number)) {
      chosen_.clock = clock;
    } else if (period && takes_named_period(*period)) {
      chosen_.period = period;
    } else if (const auto finer = whole ? std::nullopt : finer_column();
               finer && divides_days(*finer)) {
      if (content(*finer) == Content::instant) chosen_.date = {*finer};
      if (content(*finer) != Content::instant) set_time_of_day(*finer, chosen_.period);
    }
  }

  std::optional<int> finer_column() {
    auto found = best([&](int c) { return content(c) == Content::instant && falls_on_date(c); });
    if (!found) found = best([&](int c) { return content(c) == Content::clock; });
    if (found) return found;
    const auto numbers = [&](bool TimeHeader::*role) {
      return best([&](int c) {
        return header(c).*role && content(c) == Content::number && c != table_.find("quarter");
      });
    };
    const auto hour = numbers(&TimeHeader::hour);
    const auto period = numbers(&TimeHeader::period);
    return hour && (!period || part_of_hour()) ? hour : period;
  }

  void add_end() {
    const int start = chosen_.finest();
    if (!header(start).start || chosen_.hour || chosen_.period || chosen_.minute) return;
    chosen_.end = best([&](int c) {
      const bool alike = content(c) == content(start) || (is_dated(c) && is_dated(start));
      return header(c).end && header(c).utc == header(start).utc && alike;
    });
  }

  const Table& table_;
  std::vector<int> timely_;  ///< The columns whose headers have only words of time.
  std::map<int, Content> contents_;
  TimeColumns chosen_;
};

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

std::vector<int> TimeColumns::parts() const {
  std::vector<int> columns = date;
  for (const std::optional<int>& column : {clock, minute, hour, period}) {
    if (column) columns.push_back(*column);
  }
  return columns;
}

std::string TimeColumns::text(const Table& table, int row) const {
  std::string text(table.text(row, date.front()));
  for (std::size_t i = 1; i < date.size(); ++i) {
    const std::string_view part = table.text(row, date[i]);
    text += fmt::format("{}{}", !quarterly ? "-" : part.size() == 1 ? " Q" : " ", part);
  }
  if (!clock) return text;
  // A spreadsheet may give a date as its count of days, or with the time 00:00.
  if (const auto counted = text.size() == 5 ? scan_time(text) : std::nullopt) {
    text = format_time(Time(counted->either())).substr(0, 10);
  }
  for (const std::string_view midnight : {"T00:00:00", " 00:00:00", " 00:00"}) {
    if (text.ends_with(midnight)) text.resize(text.size() - midnight.size());
  }
  text += fmt::format(" {}", table.text(row, *clock));
  return minute ? fmt::format("{}:{:0>2}", text, table.text(row, *minute)) : text;
}

TimeColumns find_time_columns(const Table& table, const TimeOptions& options) {
  return ColumnChooser(table).choose(options);
}

}  // namespace powereq::input
