// How long rows hold, where only their times tell.
#pragma once

#include <chrono>
#include <vector>

#include "base/time.hpp"

namespace powereq::input {

/// Whole months, of 30 days, where the interval is about that long, and whole days likewise, so
/// that the steps of a monthly or daily file count as equal.
std::chrono::seconds nominal(std::chrono::seconds interval);

/// The commonest nominal interval. There must be one.
std::chrono::seconds commonest(const std::vector<std::chrono::seconds>& intervals);
/// Of two or more ascending times.
std::chrono::seconds commonest_step(const std::vector<Time>& times);

/// When each of the ascending times stops holding.
std::vector<Time> holding_ends(const std::vector<Time>& times, std::chrono::seconds step,
                               const Zone& zone);
/// The reverse, for times that mark ends: when each starts to hold, on a clock that never changes.
std::vector<Time> holding_starts(const std::vector<Time>& times, std::chrono::seconds step);

}  // namespace powereq::input
