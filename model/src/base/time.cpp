#include "base/time.hpp"

#include <date/tz.h>
#include <fmt/format.h>

#include <algorithm>

#include "base/names.hpp"

namespace powereq::input {
namespace {

// The zone files list clock changes only up to 2037. A later year, counted from March, changes its
// clocks like the last listed year whose dates fall on the same weekdays. This is how far back that
// year lies.
std::chrono::days shift_into_files(std::chrono::seconds since_1970) {
  using namespace std::chrono;
  const auto first_of_march = [](year y) { return sys_days(y / March / 1); };
  if (Time(since_1970) < first_of_march(2038y)) return days(0);
  const year_month_day date(floor<days>(Time(since_1970)));
  const sys_days start = first_of_march(date.year() - years(date.month() < March ? 1 : 0));
  year twin = 2037y;
  while (weekday(first_of_march(twin)) != weekday(start)) --twin;
  return start - first_of_march(twin);
}

}  // namespace

Zone::Zone(std::string_view name) : name_(name) {
  if (name == "UTC") return;
  std::vector<std::string> known;
  try {
    for (const date::time_zone& zone : date::get_tzdb().zones) {
      if (zone.name() != name) continue;
      zone_ = &zone;
      return;
    }
    for (const date::time_zone& zone : date::get_tzdb().zones) known.push_back(zone.name());
  } catch (const std::runtime_error& error) {
    throw InputError(
        fmt::format("the time zone {} needs the system's tzdata: {}", quote(name), error.what()));
  }
  const auto near = nearest(name, known);
  throw InputError(fmt::format(
      "unknown time zone {}; {}", quote(name),
      near ? "did you mean " + quote(*near) + "?" : "use an IANA name, such as 'Europe/London'"));
}

WallTime Zone::wall(Time time) const {
  const WallTime utc = time.time_since_epoch();
  return zone_ == nullptr ? utc : utc + zone_->get_info(time - shift_into_files(utc)).offset;
}

Zone::Instants Zone::instants(WallTime wall) const {
  if (zone_ == nullptr) return {1, Time(wall), Time(wall)};
  const std::chrono::days back = shift_into_files(wall);
  const date::local_info info = zone_->get_info(date::local_seconds(wall - back));
  const Time first(wall - info.first.offset);
  if (info.result == date::local_info::unique) return {1, first, first};
  if (info.result == date::local_info::nonexistent) {
    return {0, info.first.end + back, info.first.end + back};
  }
  return {2, first, Time(wall - info.second.offset)};
}

}  // namespace powereq::input

namespace powereq {

std::string format_time(Time time) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(day);
  const std::chrono::hh_mm_ss clock(time - day);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     clock.hours().count(), clock.minutes().count(), clock.seconds().count());
}

Time parse_time(std::string_view text, std::string_view time_zone) {
  const auto written = input::scan_time(text);
  if (!written) {
    throw InputError(input::quote(text) +
                     " is not a date or time; write it like 2013-04-04T12:00:00Z");
  }
  if (written->day_first && written->month_first && written->day_first != written->month_first) {
    throw InputError(
        input::quote(text) +
        " is ambiguous: the day or the month could be first; write it like 2013-04-03");
  }
  const input::WallTime wall = written->day_first ? *written->day_first : *written->month_first;
  if (written->offset) return Time(wall - *written->offset);
  const auto instants = input::Zone(time_zone).instants(wall);
  if (instants.count != 1 && written->has_clock) {
    throw InputError(fmt::format(
        "{} {} in {}, because the clocks change; add an offset, such as Z or +01:00",
        input::quote(text), instants.count == 0 ? "does not exist" : "happens twice", time_zone));
  }
  return instants.first;
}

}  // namespace powereq
