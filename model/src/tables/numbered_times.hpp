// Hours and periods that a table numbers within each day: where they start from, and how long.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "base/time.hpp"
#include "tables/timeline.hpp"

namespace powereq::input {

/// The numbers that a table gives, each as often as it occurs, by the midnight of their day.
using NumbersByDay = std::map<WallTime, std::multiset<int>>;

std::chrono::seconds day_length(WallTime midnight, const Zone& zone);

/// Whether hours run from 1, and so mark ends. `detect` if nothing shows it.
TimeMarks marks_of_hours(const NumbersByDay& hours, const Zone& zone,
                         const std::optional<Horizon>& horizon);

/// Whether a day on which the clocks change counts its 23 or 25 hours from midnight, rather than
/// leaving a number out or giving one twice. `first` is the number of a day's first hour, and
/// `rows_an_hour` is how often each number should occur.
bool counts_hours(WallTime midnight, const std::multiset<int>& hours, int first, int rows_an_hour,
                  const Zone& zone);

/// The lengths that periods may have; one if the table settles it. `usual` is a length that the
/// table's form suggests, and that only whole days of other periods can overrule if it is `firm`.
std::vector<std::chrono::minutes> period_lengths(const NumbersByDay& periods, const Zone& zone,
                                                 std::optional<std::chrono::minutes> usual,
                                                 bool firm, const std::optional<Horizon>& horizon);

}  // namespace powereq::input
