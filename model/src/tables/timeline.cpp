#include "tables/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "base/number.hpp"
#include "tables/stamps.hpp"
#include "tables/steps.hpp"
#include "tables/units.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono;
using namespace std::chrono_literals;

Reading read_in_order(const WrittenTimes& written, DateOrder order) {
  Reading reading = place_rows(written, order);
  settle_by_flags(written, reading.stamps);
  return reading;
}

// A stated length holds, up to the next row. Other rows hold for the table's step.
void add_ends(const Reading& reading, Timeline& timeline) {
  const std::vector<Time>& times = timeline.times;
  std::vector<seconds> stated = timeline.lengths;
  std::erase(stated, 0s);
  timeline.step = reading.period > 0s ? reading.period
                  : !stated.empty()   ? commonest(stated)
                  : times.size() > 1  ? commonest_step(times)
                                      : reading.lone_step;
  timeline.ends = holding_ends(times, timeline.step, reading.zone);
  for (std::size_t i = 0; i < times.size(); ++i) {
    seconds& length = timeline.lengths[i];
    if (length == 0s) length = timeline.ends[i] - times[i];
    timeline.ends[i] =
        std::min(times[i] + length, i + 1 < times.size() ? times[i + 1] : Time::max());
  }
}

Timeline group_by_time(const WrittenTimes& written, const Reading& reading) {
  const TimeColumns& columns = written.layout.columns;
  Timeline timeline{
      .time_columns = columns.parts(), .zone = reading.zone.name(), .by_ends = reading.by_ends};
  for (const std::optional<int>& column : {columns.end, columns.flag}) {
    if (column) timeline.time_columns.push_back(*column);
  }
  std::vector<std::tuple<Time, int, seconds>> entries;
  for (const Stamp& stamp : settle_by_order(written.table, reading.stamps)) {
    entries.emplace_back(stamp.time, stamp.row, stamp.length);
    if (stamp.repeated()) entries.emplace_back(stamp.last, stamp.row, stamp.length);
  }
  for (const Stamp& stamp : reading.stamps) {
    if (stamp.repeated())
      timeline.doubtful.insert(timeline.doubtful.end(), {stamp.time, stamp.last});
  }
  std::ranges::sort(entries);
  for (const auto& [time, row, length] : entries) {
    if (timeline.times.empty() || timeline.times.back() != time) {
      timeline.times.push_back(time);
      timeline.lengths.push_back(length);
      timeline.starts.push_back(static_cast<int>(timeline.rows.size()));
    }
    timeline.rows.push_back(row);
  }
  timeline.starts.push_back(static_cast<int>(timeline.rows.size()));
  if (!timeline.times.empty()) add_ends(reading, timeline);
  return timeline;
}

// A row with no time is taken to lie between its neighbours in the file.
std::pair<Time, Time> span_by_neighbours(int row, const std::vector<Stamp>& stamps,
                                         const Timeline& timeline, seconds lone_length) {
  const auto end_of = [&](Time time) {
    const auto found = std::ranges::lower_bound(timeline.times, time);
    if (found == timeline.times.end() || timeline.step == 0s) return time + lone_length;
    return timeline.ends[found - timeline.times.begin()];
  };
  const auto next = std::ranges::upper_bound(stamps, row, {}, &Stamp::row);
  if (next == stamps.begin() || next == stamps.end()) {
    const bool forward = stamps.front().time <= stamps.back().time;
    if ((next == stamps.begin()) == forward) return {Time::min(), timeline.times.front()};
    return {end_of(timeline.times.back()), Time::max()};
  }
  const auto [earlier, later] = std::minmax(std::prev(next)->time, next->time);
  // Two rows alone would be taken for coarser data with no gap.
  return {timeline.times.size() > 2 ? std::min(end_of(earlier), later) : earlier, later};
}

bool has_numbers(const Table& table, int row, const std::vector<int>& time_columns) {
  for (int column = 0; column < table.columns(); ++column) {
    const std::string_view text = table.text(row, column);
    const bool of_time = std::ranges::count(time_columns, column) > 0;
    if (!of_time && (parse_number(text, '.') || parse_number(text, ','))) return true;
  }
  return false;
}

void add_strays(const WrittenTimes& written, const Reading& reading, Timeline& timeline) {
  const std::optional<Horizon>& horizon = written.options.horizon;
  std::vector<const Stray*> ignored;
  for (const Stray& stray : reading.strays) {
    if (horizon && stray.row == 0 && opens_with_units(written.table)) continue;
    Stray& placed = timeline.strays.emplace_back(stray);
    if (!placed.span) {
      placed.span =
          span_by_neighbours(stray.row, reading.stamps, timeline, horizon ? horizon->length() : 0s);
    }
    if (!has_numbers(written.table, stray.row, timeline.time_columns)) continue;
    if (!horizon) throw InputError(stray.message);
    if (!placed.touches(*horizon)) ignored.push_back(&stray);
  }
  if (ignored.empty()) return;
  timeline.warnings.push_back(fmt::format(
      "{}. This row{} outside the horizon, and ignored", ignored.front()->message,
      ignored.size() > 1 ? fmt::format(" and {} more with no clear time are", ignored.size() - 1)
                         : " is"));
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
DateOrder order_by_horizon(const WrittenTimes& written, const Horizon& horizon) {
  const auto covered = [&](DateOrder order) {
    return coverage(group_by_time(written, read_in_order(written, order)), horizon);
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

Reading settled_reading(const WrittenTimes& written) {
  std::optional<DateOrder> order = written.evident_order();
  if (!order && !written.options.horizon) written.refuse_order();
  if (!order) order = order_by_horizon(written, *written.options.horizon);
  Reading reading = read_in_order(written, *order);
  if (reading.stamps.empty()) throw InputError(reading.strays.front().message);
  if (!reading.doubt.empty()) throw InputError(reading.doubt);
  return reading;
}

Timeline timeline_of(const WrittenTimes& written) {
  const Table& table = written.table;
  const Reading reading = settled_reading(written);
  Timeline timeline = group_by_time(written, reading);
  if (timeline.times.empty()) {
    table.fail(0, timeline.time_columns.front(),
               "every time is in the hour in which the clocks change; add offsets, such as +01:00");
  }
  const auto has_offset = [](const auto& cell) { return !cell || cell->start.offset; };
  const bool numbered = written.layout.columns.period || written.layout.columns.hour;
  if (!numbered && std::ranges::all_of(written.cells, has_offset)) timeline.zone.clear();
  timeline.warnings = reading.warnings;
  add_strays(written, reading, timeline);
  return timeline;
}

}  // namespace

std::vector<Time> row_times(const Table& table, const TimeOptions& options) {
  if (table.rows() == 0) return {};
  const WrittenTimes written(table, options);
  const Reading reading = settled_reading(written);
  if (!reading.strays.empty()) throw InputError(reading.strays.front().message);
  std::vector<Time> times;
  for (const Stamp& stamp : reading.stamps) {
    if (stamp.repeated()) {
      table.fail(stamp.row, written.layout.columns.date.front(),
                 "is in the hour in which the clocks change; add an offset, such as Z or +01:00");
    }
    times.push_back(stamp.time);
  }
  return times;
}

// A scenario in UTC may have no zone at all, and mean the times as its file has them.
Timeline make_timeline(const Table& table, const TimeOptions& options) {
  if (table.rows() == 0) throw InputError(table.name() + ": has a header but no rows");
  const WrittenTimes written(table, options);
  Timeline timeline = timeline_of(written);
  const auto spans_horizon = [&](const Timeline& found) {
    return found.times.front() <= options.horizon->start &&
           found.ends.back() >= options.horizon->end();
  };
  const bool zone_is_a_guess = !written.layout.publisher.empty() && options.time_zone == "UTC";
  if (!zone_is_a_guess || !options.horizon || spans_horizon(timeline)) return timeline;
  TimeOptions in_utc = options;
  in_utc.zone_is_stated = true;
  Timeline as_written = timeline_of(WrittenTimes(table, in_utc));
  if (!spans_horizon(as_written)) return timeline;
  as_written.warnings.push_back(
      fmt::format("{}: {} writes times in {}, but only in UTC do these cover the horizon, so they "
                  "are read in UTC; "
                  "to settle it, {}, or set that to \"UTC\"",
                  table.name(), written.layout.publisher, timeline.zone,
                  table.conventions().advice("time_zone = " + toml_text(timeline.zone),
                                             "give the times offsets")));
  return as_written;
}

}  // namespace powereq::input
