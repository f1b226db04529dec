#include "tables/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_set>

#include "base/time.hpp"
#include "tables/time_columns.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono;
using namespace std::chrono_literals;

/// A row at a time. `last` is later than `time` while the row could be in either of two hours.
struct Stamp {
  Time time;
  Time last;
  int row = 0;

  bool repeated() const { return last != time; }
};

/// The table's times with the day or the month taken first, and the first fault in reading so.
struct Reading {
  std::vector<Stamp> stamps;
  std::string fault;
};

/// The times of a table as they are written.
class WrittenTimes {
 public:
  WrittenTimes(const Table& table, const TimeOptions& options)
      : table_(table), columns_(table, options) {
    for (int row = 0; row < table.rows(); ++row) times_.push_back(columns_.written(row));
  }

  const TimeColumns& columns() const { return columns_; }

  /// The step that the form of the times implies, for a table of one row.
  seconds implied_step() const {
    if (columns_.by_settlement_period()) return 30min;
    if (times_.front().months != 0) return times_.front().months * days(30);
    return times_.front().has_clock ? 0h : 24h;
  }

  /// Unset if both orders give dates, and not the same ones.
  std::optional<DateOrder> evident_order() const {
    if (table_.conventions().dates != DateOrder::detect) return table_.conventions().dates;
    for (const WrittenTime& time : times_) {
      if (!time.month_first) return DateOrder::day_first;
      if (!time.day_first) return DateOrder::month_first;
    }
    return first_open_row() < table_.rows() ? std::nullopt : std::optional(DateOrder::day_first);
  }

  [[noreturn]] void refuse_order() const {
    const int row = first_open_row();
    const int column = columns_.columns().front();
    const std::string& setting = table_.conventions().dates_setting;
    const auto date = [](WallTime wall) { return format_time(Time(wall)).substr(0, 10); };
    table_.fail(
        row, column,
        fmt::format(
            "{} is ambiguous: it could be {} or {}; {}write dates like 2013-04-03",
            quote(table_.text(row, column)), date(*times_[row].day_first),
            date(*times_[row].month_first),
            setting.empty() ? "" : "set " + setting + R"( to "day-first" or "month-first", or )"));
  }

  Reading read(DateOrder order) const {
    Reading reading;
    for (int row = 0; row < table_.rows(); ++row) {
      try {
        add_stamp(row, order, reading.stamps);
      } catch (const InputError& error) {
        if (reading.fault.empty()) reading.fault = error.what();
      }
    }
    return reading;
  }

 private:
  int first_open_row() const {
    const auto open = [](const WrittenTime& time) { return time.day_first != time.month_first; };
    return static_cast<int>(std::ranges::find_if(times_, open) - times_.begin());
  }

  bool has_values(int row) const {
    for (int column = 0; column < table_.columns(); ++column) {
      const bool of_time = std::ranges::count(columns_.columns(), column) > 0;
      if (!of_time && !table_.text(row, column).empty()) return true;
    }
    return false;
  }

  void add_stamp(int row, DateOrder order, std::vector<Stamp>& stamps) const {
    const WrittenTime& written = times_[row];
    const int column = columns_.columns().front();
    const bool day_first = order == DateOrder::day_first;
    const std::optional<WallTime> wall = day_first ? written.day_first : written.month_first;
    if (!wall) {
      table_.fail(row, column,
                  fmt::format("{} is not a date in a file that puts the {} first",
                              quote(table_.text(row, column)), day_first ? "day" : "month"));
    }
    if (columns_.by_settlement_period()) {
      const WallTime local = written.offset && *wall % 24h != 0h
                                 ? columns_.zone().wall(Time(*wall - *written.offset))
                                 : *wall;
      const Time start = columns_.settlement_start(row, floor<days>(local));
      stamps.push_back({start, start, row});
    } else if (written.offset) {
      stamps.push_back({Time(*wall - *written.offset), Time(*wall - *written.offset), row});
    } else if (const auto found = columns_.zone().instants(*wall); !written.has_clock) {
      stamps.push_back({found.first, found.first, row});
    } else if (found.count > 0) {
      stamps.push_back({found.first, found.last, row});
    } else if (has_values(row)) {
      table_.fail(row, column,
                  fmt::format("{} does not exist in {}, because the clocks go forward; if the "
                              "times are in UTC, end each with Z or call the column time_utc",
                              format_time(Time(*wall)).substr(0, 16), columns_.zone().name()));
    }
  }

  const Table& table_;
  TimeColumns columns_;
  std::vector<WrittenTime> times_;
};

// Whether times run one way through the file, once later copies of a time are left out.
bool runs_one_way(const std::vector<Stamp>& stamps, bool forward) {
  std::unordered_set<Time::rep> seen;
  std::optional<Time> previous;
  for (const Stamp& stamp : stamps) {
    if (stamp.repeated() || !seen.insert(stamp.time.time_since_epoch().count()).second) continue;
    if (previous && (stamp.time > *previous) != forward) return false;
    previous = stamp.time;
  }
  return true;
}

// Gives each row of a repeated hour the pass that it has if the file runs the given way. A time
// whose rows are all alike, or of more than two kinds, is left for both passes.
std::vector<Stamp> assign_passes(const Table& table, std::vector<Stamp> stamps, bool forward) {
  std::map<Time, std::vector<Stamp*>> by_time;
  Time earliest = Time::max();
  for (Stamp& stamp : stamps) {
    if (stamp.repeated()) by_time[stamp.time].push_back(&stamp);
    if (!stamp.repeated()) earliest = std::min(earliest, stamp.time);
  }
  for (const auto& [time, group] : by_time) {
    const auto like = [&table](const Stamp* model) {
      return [&table, model](const Stamp* s) { return table.same_cells(s->row, model->row); };
    };
    if (group.size() == 1) {
      const bool starts_the_file = earliest > time && earliest != Time::max();
      group[0]->time = group[0]->last = starts_the_file ? group[0]->last : time;
      continue;
    }
    const auto like_first = like(group.front());
    const auto other = std::ranges::find_if_not(group, like_first);
    if (other == group.end()) continue;
    const auto like_other = like(*other);
    if (!std::ranges::all_of(group, [&](Stamp* s) { return like_first(s) || like_other(s); })) {
      continue;
    }
    for (Stamp* stamp : group) {
      stamp->time = stamp->last = like_first(stamp) == forward ? time : stamp->last;
    }
  }
  return stamps;
}

// Only the order of the rows can tell the two passes through a repeated hour apart.
std::vector<Stamp> settle_repeated_hours(const Table& table, std::vector<Stamp> stamps) {
  if (std::ranges::none_of(stamps, &Stamp::repeated)) return stamps;
  for (const bool forward : {true, false}) {
    std::vector<Stamp> assigned = assign_passes(table, stamps, forward);
    if (runs_one_way(assigned, forward)) return assigned;
  }
  // A lone row cannot stand for both passes.
  std::map<Time, int> counts;
  for (const Stamp& stamp : stamps) counts[stamp.time] += stamp.repeated() ? 1 : 0;
  std::erase_if(stamps, [&](const Stamp& s) { return s.repeated() && counts[s.time] == 1; });
  return stamps;
}

// Whole months where the interval is about that long, and whole days likewise, so that the steps
// of a monthly or daily file count as equal.
seconds nominal(seconds interval) {
  const auto count = round<months>(interval).count();
  if (count > 0 && abs(interval - months(count)) < days(3)) return count * days(30);
  const seconds whole_days = round<days>(interval);
  return whole_days > 0h && abs(interval - whole_days) <= 1h ? whole_days : interval;
}

seconds commonest_step(const std::vector<Time>& times) {
  std::map<seconds, int> counts;
  for (std::size_t i = 1; i < times.size(); ++i) ++counts[nominal(times[i] - times[i - 1])];
  return std::ranges::max_element(counts, {}, [](const auto& c) { return c.second; })->first;
}

// Days and months are those of the calendar, and of the zone if they start at its midnight.
Time one_step_after(Time time, seconds step, const Zone& zone) {
  if (step % 24h != 0h || step == 0h) return time + step;
  const bool local = zone.wall(time) % 24h == 0h;
  const WallTime wall = local ? zone.wall(time) : time.time_since_epoch();
  WallTime next = wall + step;
  if (step % days(30) == 0h) {
    const sys_days day = floor<days>(Time(wall));
    next = wall + (sys_days(year_month_day(day) + months(step / days(30))) - day);
  }
  return local ? zone.instants(next).first : Time(next);
}

// A row holds until the next unless they are more than a step apart. A long run of equal wider
// intervals is a part of the file at another resolution, and no gap.
std::vector<Time> holding_ends(const std::vector<Time>& times, seconds step, const Zone& zone) {
  constexpr std::size_t long_run = 12;
  std::vector<Time> ends(times.size());
  seconds run_step = step;
  for (std::size_t first = 0, last = 0; first + 1 < times.size(); first = last) {
    const seconds interval = nominal(times[first + 1] - times[first]);
    while (last + 1 < times.size() && nominal(times[last + 1] - times[last]) == interval) ++last;
    run_step = last - first >= long_run ? interval : step;
    for (std::size_t i = first; i < last; ++i) {
      ends[i] = interval <= run_step ? times[i + 1]
                                     : std::min(times[i + 1], one_step_after(times[i], step, zone));
    }
  }
  ends.back() = one_step_after(times.back(), run_step, zone);
  return ends;
}

Timeline group_by_time(const Table& table, const WrittenTimes& written, const Reading& reading) {
  Timeline timeline;
  timeline.time_columns = written.columns().columns();
  std::vector<std::pair<Time, int>> entries;
  for (const Stamp& stamp : settle_repeated_hours(table, reading.stamps)) {
    entries.emplace_back(stamp.time, stamp.row);
    if (stamp.repeated()) entries.emplace_back(stamp.last, stamp.row);
  }
  for (const Stamp& stamp : reading.stamps) {
    if (stamp.repeated())
      timeline.doubtful.insert(timeline.doubtful.end(), {stamp.time, stamp.last});
  }
  std::ranges::sort(entries);
  for (const auto& [time, row] : entries) {
    if (timeline.times.empty() || timeline.times.back() != time) {
      timeline.times.push_back(time);
      timeline.starts.push_back(static_cast<int>(timeline.rows.size()));
    }
    timeline.rows.push_back(row);
  }
  timeline.starts.push_back(static_cast<int>(timeline.rows.size()));
  if (timeline.times.empty()) return timeline;

  const bool implied = timeline.times.size() == 1 || written.columns().by_settlement_period();
  timeline.step = implied ? written.implied_step() : commonest_step(timeline.times);
  timeline.ends = holding_ends(timeline.times, timeline.step, written.columns().zone());
  return timeline;
}

/// The parts of the horizon that rows cover: from, to and the row.
struct Coverage {
  std::vector<std::tuple<Time, Time, int>> parts;
  seconds total{0};
  seconds step{0};
  bool spans = false;  ///< The horizon is not wholly before or after the rows.
};

Coverage coverage(const Timeline& timeline, const Horizon& horizon) {
  Coverage covered{.step = timeline.step};
  covered.spans = !timeline.times.empty() && timeline.times.front() < horizon.end() &&
                  timeline.ends.back() > horizon.start;
  for (std::size_t i = 0; i < timeline.times.size(); ++i) {
    const Time end = timeline.step > 0s ? timeline.ends[i] : timeline.times[i] + horizon.length();
    const Time from = std::max(timeline.times[i], horizon.start);
    const Time to = std::min(end, horizon.end());
    if (from >= to) continue;
    covered.parts.emplace_back(from, to, timeline.rows[timeline.starts[i]]);
    covered.total += to - from;
  }
  return covered;
}

// The order in which the dates cover more of the horizon. Either will do if they agree on it.
DateOrder order_by_horizon(const Table& table, const WrittenTimes& written,
                           const Horizon& horizon) {
  const auto covered = [&](DateOrder order) {
    return coverage(group_by_time(table, written, written.read(order)), horizon);
  };
  const Coverage by_day = covered(DateOrder::day_first);
  const Coverage by_month = covered(DateOrder::month_first);
  if (by_day.parts == by_month.parts) return DateOrder::day_first;
  const bool day_first = by_day.total > by_month.total;
  const Coverage& more = day_first ? by_day : by_month;
  const Coverage& less = day_first ? by_month : by_day;
  // Days with a weekend missing, read the wrong way round, are months that leave no gap.
  if (more.total == less.total || (more.step > less.step && less.spans)) written.refuse_order();
  return day_first ? DateOrder::day_first : DateOrder::month_first;
}

Reading settled_reading(const Table& table, const WrittenTimes& written,
                        const TimeOptions& options) {
  std::optional<DateOrder> order = written.evident_order();
  if (!order && !options.horizon) written.refuse_order();
  if (!order) order = order_by_horizon(table, written, *options.horizon);
  Reading reading = written.read(*order);
  if (!reading.fault.empty()) throw InputError(reading.fault);
  return reading;
}

}  // namespace

std::vector<Time> row_times(const Table& table, const TimeOptions& options) {
  if (table.rows() == 0) return {};
  const WrittenTimes written(table, options);
  std::vector<Time> times;
  for (const Stamp& stamp : settled_reading(table, written, options).stamps) {
    if (stamp.repeated() || stamp.row != std::ssize(times)) break;
    times.push_back(stamp.time);
  }
  if (std::ssize(times) < table.rows()) {
    table.fail(static_cast<int>(times.size()), written.columns().columns().front(),
               "is in the hour in which the clocks change; add an offset, such as Z or +01:00");
  }
  return times;
}

Timeline make_timeline(const Table& table, const TimeOptions& options) {
  if (table.rows() == 0) throw InputError(table.name() + ": has a header but no rows");
  const WrittenTimes written(table, options);
  Timeline timeline = group_by_time(table, written, settled_reading(table, written, options));
  if (timeline.times.empty()) {
    table.fail(0, timeline.time_columns.front(),
               "every time is in the hour in which the clocks change; add offsets, such as +01:00");
  }
  return timeline;
}

}  // namespace powereq::input
