// Times as people write them, and as we write them.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "powereq/market.hpp"

namespace date {
class time_zone;
}

namespace powereq::input {

using powereq::format_time;
using powereq::parse_time;

/// What a clock on the wall shows, in seconds since it showed the start of 1970.
using WallTime = std::chrono::seconds;

/// A date and time before its zone and the order of its day and month are known.
struct WrittenTime {
  /// The two readings of 03/04/2013. One is unset if it is no date; they are equal if the form
  /// leaves no doubt.
  std::optional<WallTime> day_first;
  std::optional<WallTime> month_first;
  std::optional<std::chrono::seconds> offset;  ///< Ahead of UTC.
  bool has_clock = false;
  int months = 0;  ///< 1 for 2013-04 and 3 for 2013-Q2, which name no day.
};

std::optional<WrittenTime> scan_time(std::string_view text);

/// An IANA time zone.
class Zone {
 public:
  /// Throws InputError, with no place, for an unknown name.
  explicit Zone(std::string_view name);

  const std::string& name() const { return name_; }
  WallTime wall(Time time) const;

  struct Instants {
    int count = 1;  ///< 0 in the hour that the clocks skip, 2 in the hour that they repeat.
    Time first;     ///< In a skipped hour, both are the moment of the change.
    Time last;
  };
  Instants instants(WallTime wall) const;

 private:
  std::string name_;
  const date::time_zone* zone_ = nullptr;  ///< Null for UTC, which needs no database.
};

}  // namespace powereq::input
