// What one cell says of time: an instant or an interval, perhaps with a mark after it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/time.hpp"

namespace powereq::input {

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

/// The number of an hour or a period, as in "7", "7.0", "HE07" and, for a repeated hour, "02X".
std::optional<int> scan_ordinal(std::string_view text);

}  // namespace powereq::input
