#include "tables/numbered_times.hpp"

#include <algorithm>
#include <array>
#include <functional>

namespace powereq::input {
namespace {

using namespace std::chrono;
using namespace std::chrono_literals;

constexpr std::array<minutes, 4> market_periods = {5min, 15min, 30min, 60min};

// A table may change its periods, as many did from hours to quarters. The horizon's days decide.
NumbersByDay days_that_matter(const NumbersByDay& all, const std::optional<Horizon>& horizon) {
  if (!horizon) return all;
  const NumbersByDay near(all.lower_bound(horizon->start.time_since_epoch() - 48h),
                          all.upper_bound(horizon->end().time_since_epoch() + 24h));
  return near.empty() ? all : near;
}

struct WholeDays {
  minutes length{0};
  int count = 0;
};

// The length at which most days end on their last period, if more do than run past it.
WholeDays commonest_whole_days(const NumbersByDay& periods, const Zone& zone) {
  WholeDays best;
  for (const minutes length : market_periods) {
    int whole = 0;
    int overrun = 0;
    for (const auto& [midnight, numbers] : periods) {
      const seconds span = *numbers.rbegin() * length;
      const seconds day = day_length(midnight, zone);
      whole += span == day || span == 24h ? 1 : 0;
      overrun += span > std::max<seconds>(day, 24h) ? 1 : 0;
    }
    if (whole > best.count && whole > overrun) best = {length, whole};
  }
  return best;
}

}  // namespace

seconds day_length(WallTime midnight, const Zone& zone) {
  return zone.instants(midnight + 24h).first - zone.instants(midnight).first;
}

TimeMarks marks_of_hours(const NumbersByDay& hours, const Zone& zone,
                         const std::optional<Horizon>& horizon) {
  int from_one = 0;
  int from_zero = 0;
  for (const auto& [midnight, numbers] : hours) {
    from_zero += numbers.contains(0) ? 1 : 0;
    from_one += !numbers.contains(0) && numbers.contains(24) ? 1 : 0;
  }
  if (from_one != from_zero) return from_one > from_zero ? TimeMarks::end : TimeMarks::start;
  // A table that begins with hour 1 has the horizon's first hour only if that is what it means.
  const auto& [midnight, numbers] = *hours.begin();
  const bool opens_horizon = horizon && zone.instants(midnight).first == horizon->start;
  return *numbers.begin() == 1 && opens_horizon ? TimeMarks::end : TimeMarks::detect;
}

bool counts_hours(WallTime midnight, const std::multiset<int>& hours, int first, int rows_an_hour,
                  const Zone& zone) {
  const int last = *hours.rbegin() - first;
  for (int hour = 0; hour < 24; ++hour) {
    const int passes = zone.instants(midnight + 1h * hour).count;
    const auto rows = static_cast<int>(hours.count(hour + first));
    if (passes == 0) return rows > 0 && last < 23;
    if (passes == 2)
      return last > 23 || (rows > 0 && rows <= rows_an_hour && last > hour && last < 23);
  }
  return false;
}

std::vector<minutes> period_lengths(const NumbersByDay& all_periods, const Zone& zone,
                                    std::optional<minutes> usual, bool firm,
                                    const std::optional<Horizon>& horizon) {
  const NumbersByDay periods = days_that_matter(all_periods, horizon);
  const WholeDays whole = commonest_whole_days(periods, zone);
  // One day of 24 periods may be a morning of half hours.
  const bool half_hours_expected = firm || (horizon && horizon->period_minutes == 30);
  const bool half_a_day = whole.count == 1 && whole.length == 60min && half_hours_expected;
  if (whole.count > 0 && !half_a_day) return {whole.length};
  if (const WholeDays anywhere = commonest_whole_days(all_periods, zone); anywhere.count > 1) {
    return {anywhere.length};
  }

  int most = 0;
  for (const auto& [midnight, numbers] : periods) most = std::max(most, *numbers.rbegin());
  if (usual && (firm || !horizon) && most * *usual <= 25h) return {*usual};
  std::set<minutes> lengths;
  if (usual) lengths.insert(*usual);
  if (whole.count > 0) lengths.insert(whole.length);
  if (horizon && horizon->length() <= 1h) lengths.emplace(horizon->period_minutes);
  std::erase_if(lengths, [&](minutes length) { return most * length > 25h; });

  const auto covers_horizon = [&](minutes length) {
    const auto& [first_day, first] = *periods.begin();
    const auto& [last_day, last] = *periods.rbegin();
    return horizon &&
           zone.instants(first_day).first + (*first.begin() - 1) * length <= horizon->start &&
           zone.instants(last_day).first + *last.rbegin() * length >= horizon->end();
  };
  if (std::ranges::any_of(lengths, covers_horizon))
    std::erase_if(lengths, std::not_fn(covers_horizon));
  return {lengths.begin(), lengths.end()};
}

}  // namespace powereq::input
