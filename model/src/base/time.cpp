#include "base/time.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/names.hpp"
#include "base/zone_rules.hpp"

namespace powereq::input {

Zone::Zone(std::string_view name)
    : name_(name), rules_(name == "UTC" ? nullptr : ZoneRules::load(name)) {}

Zone::Zone(std::chrono::seconds offset) : name_("UTC"), fixed_(offset) {
  const auto minutes = std::abs(offset.count()) / 60;
  if (minutes != 0) name_ += fmt::format("{}{}", offset.count() < 0 ? '-' : '+', minutes / 60);
  if (minutes % 60 != 0) name_ += fmt::format(":{:02}", minutes % 60);
}

Zone Zone::of_file(std::string_view name) {
  const bool fixed = name.starts_with("UTC") || name.starts_with('+') || name.starts_with('-');
  const auto offset = fixed ? scan_offset(name) : std::nullopt;
  return offset ? Zone(*offset) : Zone(name);
}

std::chrono::seconds Zone::offset(Time time) const {
  return rules_ ? rules_->in_force(time).offset : fixed_;
}

std::chrono::seconds Zone::standard_offset(Time time) const {
  const std::chrono::days season(122);
  return std::min({offset(time - season), offset(time), offset(time + season)});
}

Zone::Instants Zone::instants(WallTime wall) const {
  if (!rules_) return {1, Time(wall - fixed_), Time(wall - fixed_)};
  constexpr std::chrono::hours beyond_any_offset(16);
  const ZoneRules::Change before = rules_->in_force(Time(wall - beyond_any_offset));
  const ZoneRules::Change after = rules_->in_force(Time(wall + beyond_any_offset));
  const Time first(wall - before.offset);
  const Time last(wall - after.offset);
  if (first == last) return {1, first, first};
  if (first < after.time)
    return last < after.time ? Instants{1, first, first} : Instants{2, first, last};
  return last < after.time ? Instants{0, after.time, after.time} : Instants{1, last, last};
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
