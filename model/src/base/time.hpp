// Times as people write them, and as we write them.
#pragma once

#include <chrono>
#include <optional>

#include "powereq/market.hpp"

namespace cctz {
class time_zone;
}

namespace powereq::input {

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
  int months = 0;         ///< 1 for 2013-04 and 3 for 2013-Q2, which name no day.
  bool hour_24 = false;   ///< Written as 24:00.
  bool american = false;  ///< The offset is from a name such as CST, which Asia uses too.

  /// One of the readings, for what does not depend on the date.
  WallTime either() const { return day_first ? *day_first : *month_first; }
};

std::optional<WrittenTime> scan_time(std::string_view text);

/// "+10", "-05:00" or "UTC+9:30", ahead of UTC.
std::optional<std::chrono::seconds> scan_offset(std::string_view text);

/// What one cell says: an instant or an interval.
struct TimeCell {
  WrittenTime start;
  std::optional<WrittenTime> end;
  /// As in "02:00-03:00", whose last part is both `start.offset` and `end` until the file decides.
  bool offset_or_end = false;
};

std::optional<TimeCell> scan_cell(std::string_view text);

/// The end of an interval: a whole time, or a clock time on or just after the day of `start`.
std::optional<WrittenTime> scan_end(const WrittenTime& start, std::string_view text);

/// What follows a time to name its zone, "(CET/CEST)", or a repeated hour, "DST" or "*". Or empty.
std::string_view trailing_mark(std::string_view text);

/// The number of an hour or a period, as in "7", "7.0", "HE07" and, for a repeated hour, "02X" or
/// "2A". "H2Q1" is the fifth quarter of an hour.
std::optional<int> scan_ordinal(std::string_view text);

/// An IANA time zone, or a fixed offset.
class Zone {
 public:
  /// Throws InputError, with no place, for an unknown name.
  explicit Zone(std::string_view name);
  explicit Zone(std::chrono::seconds offset);
  /// A file's zone may also be written like "UTC+10".
  static Zone of_file(std::string_view name);

  static std::optional<Zone> find(std::string_view name);

  const std::string& name() const { return name_; }
  /// Whether the zone's own files call it so, in lower case, as they call Kolkata's "ist".
  bool is_abbreviated(std::string_view word) const;
  std::chrono::seconds offset(Time time) const;
  /// Without daylight saving.
  std::chrono::seconds standard_offset(Time time) const;
  WallTime wall(Time time) const { return time.time_since_epoch() + offset(time); }

  struct Instants {
    int count = 1;  ///< 0 in the hour that the clocks skip, 2 in the hour that they repeat.
    Time first;     ///< In a skipped hour, both are the moment of the change.
    Time last;
  };
  Instants instants(WallTime wall) const;

 private:
  std::string name_;
  const cctz::time_zone* rules_ = nullptr;  ///< Null for a fixed offset, which needs no database.
  std::chrono::seconds fixed_{0};
};

}  // namespace powereq::input
