// Instants, and how they are written.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace powereq {

using Time = std::chrono::sys_seconds;

/// 2013-04-04T12:00:00Z
std::string format_time(Time time);

/// One time in any form that a table may use. With no offset it is read in `time_zone`. Throws
/// InputError, with the cause but no place, for what is not a time or could be either of two.
Time parse_time(std::string_view text, std::string_view time_zone = "UTC");

/// For a program that carries its own time-zone files. A zone that the system's lack is then read
/// from `folder`.
void set_fallback_time_zones(const std::string& folder);

}  // namespace powereq
