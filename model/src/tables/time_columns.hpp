// Which columns of a table give the time, and what they say in each row.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tables/table.hpp"
#include "tables/timeline.hpp"

namespace powereq::input {

struct TimeColumns {
  /// One column of dates or whole times; or year and quarter; or year, month and perhaps day.
  std::vector<int> date;
  bool quarterly = false;
  // The time of day, where `date` does not give it.
  std::optional<int> clock;  ///< "13:00" or "13 - 14". With `minute`, the number of the hour.
  std::optional<int> minute;
  std::optional<int> hour;    ///< From 0 or from 1.
  std::optional<int> period;  ///< From 1, within the hour if there is one and else the day.

  std::optional<int> end;   ///< The end of each row's interval.
  std::optional<int> flag;  ///< Differs between the passes through a repeated hour.
  bool flag_marks_second_pass = false;
  std::optional<int> zone;  ///< Names the zone in each row.

  /// The column whose header says whether times are starts or ends.
  int finest() const { return period.value_or(hour.value_or(clock.value_or(date.front()))); }
  /// All but `end`, `flag` and `zone`. The column that messages point to comes first.
  std::vector<int> parts() const;
  /// The date and the clock time, as one cell would hold them.
  std::string text(const Table& table, int row) const;
};

/// `table` must have a row.
TimeColumns find_time_columns(const Table& table, const TimeOptions& options);

}  // namespace powereq::input
