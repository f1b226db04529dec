// The time of each row of a table, whichever way the table gives it.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "powereq/market.hpp"
#include "tables/table.hpp"

namespace powereq::input {

struct Horizon {
  Time start;
  int periods = 0;
  int period_minutes = 0;

  std::chrono::seconds length() const { return std::chrono::minutes(period_minutes); }
  Time period_start(int period) const { return start + period * length(); }
  Time end() const { return period_start(periods); }
};

inline Horizon horizon_of(const Delivery& delivery) {
  return {delivery.start, delivery.periods, delivery.period_minutes};
}

/// Whether a time is the start or the end of the interval that its row describes.
enum class TimeMarks { detect, start, end };

struct TimeOptions {
  std::string time_zone = "UTC";  ///< Of times that have no offset, unless a header names a zone.
  std::string time_column;        ///< Empty: found as docs/tables.md says.
  /// Settles what only one reading covers, and lets rows outside it have no clear time.
  std::optional<Horizon> horizon;
  std::string part_column;      ///< The clock time, hour or period that completes `time_column`.
  bool zone_is_stated = false;  ///< `time_zone` was given for this file, so it overrules a header.
  TimeMarks marks = TimeMarks::detect;
  int period_minutes = 0;  ///< Of numbered periods; 0 to find it.
};

/// Headers under which times are usually found.
const std::vector<std::string>& time_headers();

/// The time of every row in file order, for tables in which many rows share one, such as prices by
/// product. A time in the hour that the clocks repeat needs an offset.
std::vector<Time> row_times(const Table& table, const TimeOptions& options = {});

/// A row that has no clear time. It is a fault only where it has a value that the horizon may need.
struct Stray {
  int row = 0;
  std::string message;
  std::optional<std::pair<Time, Time>> span;  ///< Where it belongs; always set in a Timeline.

  bool touches(const Horizon& horizon) const {
    return span->first < horizon.end() && span->second > horizon.start;
  }
};

/// Rows grouped by the start of their interval.
struct Timeline {
  std::vector<Time> times;     ///< Ascending, each once, and never empty.
  std::vector<Time> ends;      ///< When each stops holding.
  std::vector<int> starts;     ///< Where each time's rows begin in `rows`, and then the end.
  std::vector<int> rows;       ///< In file order within a time.
  std::vector<Time> doubtful;  ///< Times in a repeated hour that were written with no offset.
  std::chrono::seconds step{0};
  std::vector<std::chrono::seconds> lengths;  ///< Of each interval, even if the next cuts it short.
  std::vector<Stray> strays;
  std::vector<int> time_columns;
  std::string zone;  ///< Empty if every time has an offset.
  bool by_ends = false;
  std::vector<std::string> warnings;
};

Timeline make_timeline(const Table& table, const TimeOptions& options);

}  // namespace powereq::input
