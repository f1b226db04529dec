// From what each row says to the instant at which its interval starts.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "tables/numbered_times.hpp"
#include "tables/stamps.hpp"
#include "tables/steps.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono;
using namespace std::chrono_literals;

// More than this is no slip, but a column that does not hold times.
constexpr std::size_t most_strays = 10'000;

/// A row's time, at the start or the end of its interval. With an offset, `wall` is in UTC.
struct Label {
  int row = 0;
  WallTime wall;
  bool has_offset = false;
  seconds length{0};
};

class RowPlacer {
 public:
  RowPlacer(const WrittenTimes& written, DateOrder order)
      : written_(written),
        table_(written.table),
        columns_(written.layout.columns),
        horizon_(written.options.horizon),
        day_first_(order == DateOrder::day_first),
        reading_{.zone = written.layout.zone, .warnings = written.layout.warnings} {}

  Reading place() {
    read_dates();
    if (!labels_.empty()) {
      if (columns_.hour || columns_.period) count_numbers();
      if (columns_.hour) {
        add_hours();
      } else if (columns_.period) {
        add_periods();
      } else {
        settle_marks();
      }
    }
    if (reading_.by_ends) place_ends();
    if (!reading_.by_ends) {
      for (const Label& label : labels_) place_start(label);
    }
    doubt_rival_zone();
    std::ranges::stable_sort(reading_.strays, {}, &Stray::row);
    return std::move(reading_);
  }

 private:
  const Zone& zone() const { return reading_.zone; }
  const TimeCell& cell(int row) const { return *written_.cells[row]; }
  std::optional<WallTime> wall_of(const WrittenTime& time) const {
    return day_first_ ? time.day_first : time.month_first;
  }
  std::string advice(std::string_view option) const {
    return table_.conventions().advice(option, "give each row its start, like 2013-04-04T12:00Z");
  }

  void stray(int row, int column, std::string_view cause,
             std::optional<std::pair<Time, Time>> span = std::nullopt) {
    if (reading_.strays.size() == most_strays) throw InputError(reading_.strays.front().message);
    reading_.strays.push_back({row, fmt::format("{}: {}", table_.place(row, column), cause), span});
  }

  void doubt(int column, std::string_view cause) {
    if (!reading_.doubt.empty()) return;
    reading_.doubt = fmt::format("{}: {}", table_.column_place(column), cause);
  }

  void read_dates() {
    const std::vector<int> parts = columns_.parts();
    for (int row = 0; row < table_.rows(); ++row) {
      const auto blank =
          std::ranges::find_if(parts, [&](int c) { return table_.text(row, c).empty(); });
      if (blank != parts.end()) {
        stray(row, *blank, "is empty, and needs a time");
      } else if (!written_.cells[row]) {
        stray(row, parts.front(),
              quote(columns_.text(table_, row)) +
                  " is not a date or time; write it like 2013-04-04T12:00:00Z");
      } else if (const auto wall = wall_of(cell(row).start)) {
        const std::optional<seconds> offset = cell(row).start.offset;
        labels_.push_back({row, *wall - offset.value_or(0s), offset.has_value()});
      } else {
        stray(row, parts.front(),
              fmt::format("{} is not a date in a file that puts the {} first",
                          quote(table_.text(row, parts.front())), day_first_ ? "day" : "month"));
      }
    }
  }

  // A date may be written as the instant of its midnight.
  WallTime midnight_of(const Label& label) const {
    const WallTime wall = *wall_of(cell(label.row).start);
    return floor<days>(label.has_offset && wall % 24h != 0h ? zone().wall(Time(label.wall)) : wall);
  }

  int number(const Label& label, int column) const {
    return scan_ordinal(table_.text(label.row, column)).value_or(-1);
  }

  void count_numbers() {
    if (written_.layout.british) reading_.zone = Zone("Europe/London");
    const int column = columns_.hour.value_or(columns_.finest());
    for (const Label& label : labels_) numbers_[midnight_of(label)].insert(number(label, column));
  }

  // Keeps the label if its number is in range.
  bool check_number(const Label& label, int column, std::string_view what, int first, int last) {
    if (number(label, column) >= first && number(label, column) <= last) return true;
    const WallTime midnight = midnight_of(label);
    stray(
        label.row, column,
        fmt::format("{} is not {} of {}, which has {} to {}", quote(table_.text(label.row, column)),
                    what, format_time(Time(midnight)).substr(0, 10), first, last),
        std::pair(zone().instants(midnight).first, zone().instants(midnight + 24h).first));
    return false;
  }

  minutes period_length() {
    if (written_.options.period_minutes > 0) return minutes(written_.options.period_minutes);
    const auto usual = columns_.date.size() == 1 ? std::optional(30min) : std::nullopt;
    const auto lengths =
        period_lengths(numbers_, zone(), usual, written_.layout.settlement, horizon_);
    if (lengths.size() == 1) return lengths.front();
    const minutes guess = lengths.empty() ? 60min : lengths.back();
    doubt(*columns_.period, "no whole day shows how long a period is; to say so, " +
                                advice(fmt::format("period_minutes = {}", guess.count())) +
                                ", with the right length");
    return guess;
  }

  // A day that runs up to 24, 48 or 96 counts from 1, and a 0 in it is something else.
  bool periods_start_at_zero() const {
    int from_zero = 0;
    int from_one = 0;
    for (const auto& [midnight, numbers] : numbers_) {
      const auto fills_day = [&, last = *numbers.rbegin(), day = day_length(midnight, zone())](
                                 minutes length) { return last * length == day; };
      const bool whole = std::ranges::any_of(std::array{5min, 15min, 30min, 60min}, fills_day);
      const bool stated = written_.options.marks == TimeMarks::start;
      from_zero += numbers.contains(0) && (!whole || stated) ? 1 : 0;
      from_one += !numbers.contains(0) && whole ? 1 : 0;
    }
    return from_zero > from_one;
  }

  void add_periods() {
    const int first = periods_start_at_zero() ? 0 : 1;
    // Their length is found from numbers that count from 1.
    for (auto& [midnight, numbers] : numbers_) {
      std::multiset<int> from_one;
      for (const int written : numbers) from_one.insert(std::min(written, 1'000'000) + 1 - first);
      numbers = std::move(from_one);
    }
    const minutes length = period_length();
    if (length != 30min) reading_.zone = written_.layout.zone;
    reading_.period = reading_.lone_step = length;
    std::vector<Label> kept;
    for (const Label& label : labels_) {
      const WallTime midnight = midnight_of(label);
      const int last = static_cast<int>((day_length(midnight, zone()) + length - 1s) / length);
      if (!check_number(label, *columns_.period, "a period", first, last - 1 + first)) continue;
      const Time start =
          zone().instants(midnight).first + (number(label, *columns_.period) - first) * length;
      kept.push_back({label.row, start.time_since_epoch(), true});
    }
    labels_ = std::move(kept);
    if (length == 30min && horizon_ && !written_.options.zone_is_stated) warn_of_midnight();
  }

  // Half hours are British more often than not, so say which midnight was taken if it matters.
  void warn_of_midnight() {
    const Zone london("Europe/London");
    const Zone assumed(written_.options.time_zone);
    const auto differ = [&](Time time) { return london.offset(time) != assumed.offset(time); };
    if (!differ(horizon_->start) && !differ(horizon_->end())) return;
    if (columns_.date.size() > 1 || (written_.layout.settlement && assumed.name() == "UTC")) return;
    reading_.warnings.push_back(fmt::format(
        "{}: periods are counted from midnight in {}; to confirm it, or name another zone, {}",
        table_.column_place(*columns_.period), zone().name(),
        advice("time_zone = " + toml_text(zone().name()))));
  }

  int parts_of_an_hour() const {
    if (!columns_.period) return 1;
    if (const int length = written_.options.period_minutes; length > 0 && 60 % length == 0) {
      return 60 / length;
    }
    int most = 1;
    for (const Label& label : labels_) most = std::max(most, number(label, *columns_.period));
    const std::multiset<int>& hours = numbers_.begin()->second;
    const bool whole_hour = *hours.begin() != *hours.rbegin() && most > 1 && 60 % most == 0;
    return whole_hour ? most : most <= 4 ? 4 : 12;
  }

  void add_hours() {
    TimeMarks marks = written_.layout.marks;
    if (marks == TimeMarks::detect) marks = marks_of_hours(numbers_, zone(), horizon_);
    // Only ERCOT numbers the parts of an hour, and its hours run from 1.
    if (marks == TimeMarks::detect && !columns_.flag_marks_second_pass) {
      doubt(*columns_.hour, "hour 1 could start or end at 01:00; if it ends then, " +
                                advice(R"(times = "end")") + R"(, and otherwise times = "start")");
    }
    reading_.by_ends = marks != TimeMarks::start;
    const int first = reading_.by_ends ? 1 : 0;
    const int parts = parts_of_an_hour();
    const seconds length = reading_.lone_step = 3600s / parts;
    std::map<WallTime, bool> counted;
    for (const auto& [midnight, hours] : numbers_) {
      counted[midnight] = counts_hours(midnight, hours, first, parts, zone());
    }
    std::vector<Label> kept;
    for (const Label& label : labels_) {
      const WallTime midnight = midnight_of(label);
      const bool counts = counted[midnight];
      const int hours = counts ? static_cast<int>(day_length(midnight, zone()) / 1h) : 24;
      if (!check_number(label, *columns_.hour, "an hour", first, first + hours - 1)) continue;
      if (columns_.period && !check_number(label, *columns_.period, "an interval", 1, parts))
        continue;
      const int part = columns_.period ? number(label, *columns_.period) - 1 : 0;
      const WallTime origin =
          counts ? zone().instants(midnight).first.time_since_epoch() : midnight;
      const seconds elapsed =
          1h * (number(label, *columns_.hour) - first) + (part + first) * length;
      const bool stated = reading_.by_ends || columns_.period;
      kept.push_back({label.row, origin + elapsed, counts, stated ? length : 0s});
    }
    labels_ = std::move(kept);
  }

  // Some give a day's last interval that day's date, and the end 00:00.
  void move_closing_midnights() {
    for (std::size_t i = 2; i < labels_.size(); ++i) {
      const WallTime last = labels_[i - 1].wall;
      const seconds step = last - labels_[i - 2].wall;
      WallTime& wall = labels_[i].wall;
      if (wall % 24h == 0h && step > 0s && last + step == wall + 24h) wall += 24h;
    }
  }

  void settle_marks() {
    const TimeCell& first = cell(labels_.front().row);
    const bool dates =
        std::ranges::none_of(labels_, [&](const Label& l) { return cell(l.row).start.has_clock; });
    reading_.lone_step = first.start.months != 0 ? first.start.months * days(30) : dates ? 24h : 0h;
    if (first.end || first.start.months != 0) return;
    reading_.by_ends = written_.layout.marks == TimeMarks::end;
    // A date that ends an interval is its last day, unless months end on the first of the next.
    const auto opens_month = [](const Label& label) {
      return year_month_day(floor<days>(Time(label.wall))).day() == 1d;
    };
    if (reading_.by_ends && dates &&
        !(labels_.size() > 1 && std::ranges::all_of(labels_, opens_month))) {
      for (Label& label : labels_) label.wall += 24h;
    }
    if (reading_.by_ends && columns_.clock) move_closing_midnights();
    const auto [earliest, latest] = std::ranges::minmax(labels_, {}, &Label::wall);
    if (written_.layout.marks == TimeMarks::detect && cell(latest.row).start.hour_24 &&
        *wall_of(cell(earliest.row).start) % 24h != 0h) {
      doubt(columns_.finest(),
            "the times run to 24:00, as the ends of intervals do; if they are, " +
                advice(R"(times = "end")") + R"(, and otherwise times = "start")");
    }
  }

  // The earliest instant after `start` that the row's end can stand for.
  seconds stated_length(int row, Time start) const {
    const std::optional<WrittenTime>& end = cell(row).end;
    if (!end || !wall_of(*end)) return 0s;
    const seconds on_clock = *wall_of(*end) - *wall_of(cell(row).start);
    seconds length = on_clock;
    if (end->offset) {
      length = Time(*wall_of(*end) - *end->offset) - start;
    } else if (on_clock <= 0h || on_clock > 1h) {
      const Zone::Instants found = zone().instants(*wall_of(*end));
      const bool local = zone().wall(start) == *wall_of(cell(row).start);
      if (local) length = (found.first > start ? found.first : found.last) - start;
    }
    // As in 00:00 to 00:29, or to 23:59:59.
    if (length % 1min == 59s) length += 1s;
    if (length % 5min == 4min) length += 1min;
    return std::max(length, 0s);
  }

  void place_start(const Label& label) {
    Zone::Instants found{1, Time(label.wall), Time(label.wall)};
    if (!label.has_offset) found = zone().instants(label.wall);
    if (!cell(label.row).start.has_clock && !columns_.hour) found = {1, found.first, found.first};
    if (found.count == 0) return stray_in_skipped_hour(label, found.first);
    const seconds length = label.length > 0s ? label.length : stated_length(label.row, found.first);
    reading_.stamps.push_back({found.first, found.last, label.row, length});
  }

  void stray_in_skipped_hour(const Label& label, Time change) {
    const std::string standard = Zone(zone().standard_offset(change)).name();
    std::string remedy = "if the times are in UTC, end each with Z or call the column time_utc";
    if (table_.conventions().takes_options()) {
      remedy = fmt::format("if the times ignore daylight saving, {}",
                           advice("time_zone = " + toml_text(standard)));
      if (!reading_.by_ends && !cell(label.row).end) {
        remedy += R"(; if they are the ends of intervals, times = "end")";
      }
      if (standard != "UTC") remedy += R"(; if they are in UTC, time_zone = "UTC")";
    }
    stray(label.row, columns_.date.front(),
          fmt::format("{} does not exist in {}, because the clocks go forward; {}",
                      format_time(Time(label.wall)).substr(0, 16), zone().name(), remedy),
          std::pair(change, change + 1h));
  }

  // Where the clocks go back at 02:00, EIA's hours end at 01:00, 01:00 and 02:00, as a clock
  // shows. ERCOT's end at 01:00, 02:00 and 02:00: each an hour after the clock showed its start.
  bool ends_follow_the_clock() const {
    int lead = 0;
    for (const Label& label : labels_) {
      if (label.has_offset) continue;
      const int passes = zone().instants(label.wall).count;
      const int passes_before = zone().instants(label.wall - 1s).count;
      lead += passes == 2 && passes_before == 1 ? 1 : passes == 1 && passes_before == 2 ? -1 : 0;
    }
    return lead > 0;
  }

  void place_ends() {
    if (labels_.empty()) return;
    std::vector<Time> ends;
    for (const Label& label : labels_) ends.emplace_back(label.wall);
    std::ranges::sort(ends);
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    seconds step = ends.size() > 1 ? commonest_step(ends) : reading_.lone_step;
    if (written_.layout.hourly && (step == 0s || step > 1h)) step = 1h;
    if (step == 0s && horizon_) step = horizon_->length();
    if (step == 0s) doubt(columns_.finest(), "one end does not show when its interval starts");
    reading_.lone_step = step;
    const std::vector<Time> starts = holding_starts(ends, step);
    const bool follow_clock = ends_follow_the_clock();
    for (const Label& label : labels_) {
      const Time end(label.wall);
      const seconds length = label.length > 0s
                                 ? label.length
                                 : end - starts[std::ranges::lower_bound(ends, end) - ends.begin()];
      const Label start{label.row, label.wall - length, label.has_offset,
                        length <= 1h ? length : 0s};
      // In spring the clock shows 01:00 and then 03:00, with no hour ending at 02:00.
      const bool jumps = zone().instants(start.wall).count == 0 &&
                         !std::ranges::binary_search(ends, Time(start.wall));
      const Zone::Instants found = zone().instants(label.wall);
      if (label.has_offset || length > 1h || found.count == 0 || !(follow_clock || jumps)) {
        place_start(start);
      } else {
        reading_.stamps.push_back({found.first - length, found.last - length, label.row, length});
      }
    }
  }

  void doubt_rival_zone() {
    const std::optional<Zone>& rival = written_.layout.rival;
    const auto differs = [&](const Stamp& stamp) {
      const bool matters =
          !horizon_ || (stamp.time + 2h > horizon_->start && stamp.time < horizon_->end());
      const WrittenTime& time = cell(stamp.row).start;
      return matters && time.offset == std::nullopt &&
             (time.has_clock || columns_.parts().size() > 1) &&
             zone().offset(stamp.time) != rival->offset(stamp.time);
    };
    if (!rival || std::ranges::none_of(reading_.stamps, differs)) return;
    doubt(columns_.finest(),
          fmt::format("its zone may be {} all year, or follow daylight saving; for the first, {}, "
                      "and for the second, time_zone = {}",
                      rival->name(), advice("time_zone = " + toml_text(rival->name())),
                      toml_text(zone().name())));
  }

  const WrittenTimes& written_;
  const Table& table_;
  const TimeColumns& columns_;
  const std::optional<Horizon>& horizon_;
  bool day_first_;
  Reading reading_;
  std::vector<Label> labels_;  ///< In file order.
  NumbersByDay numbers_;
};

}  // namespace

Reading place_rows(const WrittenTimes& written, DateOrder order) {
  return RowPlacer(written, order).place();
}

}  // namespace powereq::input
