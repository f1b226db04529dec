#include "base/time.hpp"

#include <fmt/format.h>

#include "base/names.hpp"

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
  if (!written || written->american) {
    throw InputError(input::quote(text) +
                     " is not a date or time; write it like 2013-04-04T12:00:00Z");
  }
  if (written->day_first && written->month_first && written->day_first != written->month_first) {
    throw InputError(
        input::quote(text) +
        " is ambiguous: the day or the month could be first; write it like 2013-04-03");
  }
  const input::WallTime wall = written->either();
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
