#include "tables/steps.hpp"

#include <algorithm>
#include <map>

namespace powereq::input {
namespace {

using namespace std::chrono;
using namespace std::chrono_literals;

// Days and months are those of the calendar, and of the zone if they start at its midnight.
Time one_step_from(Time time, seconds step, const Zone& zone) {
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

// The step in force between each time and the next. A long run of equal wider intervals is a part
// of the file at another resolution, and no gap.
std::vector<seconds> steps_between(const std::vector<Time>& times, seconds step) {
  constexpr std::size_t long_run = 12;
  std::vector<seconds> steps;
  for (std::size_t first = 0, last = 0; first + 1 < times.size(); first = last) {
    const seconds interval = nominal(times[first + 1] - times[first]);
    while (last + 1 < times.size() && nominal(times[last + 1] - times[last]) == interval) ++last;
    steps.resize(last, last - first >= long_run ? interval : step);
  }
  return steps;
}

// The row at either end of a file has one neighbour. If they divide an hourly step, as where hours
// turn to quarters, it is as short as they are.
seconds outer_step(seconds interval, seconds step) {
  return step <= 1h && interval >= 5min && step % interval == 0s && step > 0s ? interval : step;
}

}  // namespace

seconds nominal(seconds interval) {
  const auto count = round<months>(interval).count();
  if (count > 0 && abs(interval - months(count)) < days(3)) return count * days(30);
  const seconds whole_days = round<days>(interval);
  return whole_days > 0h && abs(interval - whole_days) <= 1h ? whole_days : interval;
}

seconds commonest(const std::vector<seconds>& intervals) {
  std::map<seconds, int> counts;
  for (const seconds interval : intervals) ++counts[nominal(interval)];
  return std::ranges::max_element(counts, {}, [](const auto& c) { return c.second; })->first;
}

seconds commonest_step(const std::vector<Time>& times) {
  std::vector<seconds> intervals;
  for (std::size_t i = 1; i < times.size(); ++i) intervals.push_back(times[i] - times[i - 1]);
  return commonest(intervals);
}

// A row holds until the next unless they are more than a step apart.
std::vector<Time> holding_ends(const std::vector<Time>& times, seconds step, const Zone& zone) {
  const std::vector<seconds> steps = steps_between(times, step);
  std::vector<Time> ends;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const bool gap = nominal(times[i + 1] - times[i]) > steps[i];
    ends.push_back(gap ? std::min(times[i + 1], one_step_from(times[i], step, zone))
                       : times[i + 1]);
  }
  const seconds last =
      steps.empty() ? step : outer_step(times.back() - times[times.size() - 2], steps.back());
  ends.push_back(one_step_from(times.back(), last, zone));
  return ends;
}

std::vector<Time> holding_starts(const std::vector<Time>& times, seconds step) {
  const Zone fixed("UTC");
  const std::vector<seconds> steps = steps_between(times, step);
  const seconds first = steps.empty() ? step : outer_step(times[1] - times[0], steps.front());
  std::vector<Time> starts = {one_step_from(times.front(), -first, fixed)};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const bool gap = nominal(times[i + 1] - times[i]) > steps[i];
    starts.push_back(gap ? std::max(times[i], one_step_from(times[i + 1], -step, fixed))
                         : times[i]);
  }
  return starts;
}

}  // namespace powereq::input
