// How a table gives its times: in which columns, in which zone, and whether as starts or ends.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/time.hpp"
#include "tables/time_columns.hpp"

namespace powereq::input {

struct TimeLayout {
  TimeColumns columns;
  Zone zone;                  ///< Of what is written with no offset.
  std::optional<Zone> rival;  ///< Another zone that the header may mean.
  TimeMarks marks = TimeMarks::detect;
  bool hourly = false;  ///< The header speaks of hours, so a row covers at most one.
  /// Periods of half an hour count from midnight in London, and not in `zone`.
  bool british = false;
  bool settlement = false;  ///< The periods are called settlement periods.
  std::string publisher;    ///< Set if only the publisher's habit gives the zone.
  std::vector<std::string> warnings;
};

/// `table` must have a row.
TimeLayout find_time_layout(const Table& table, TimeOptions options);

}  // namespace powereq::input
