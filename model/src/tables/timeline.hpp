// The time of each row of a table, whichever way the table gives it.
#pragma once

#include <chrono>
#include <optional>
#include <string>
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

struct TimeOptions {
  std::string time_zone = "UTC";  ///< Of times that have no offset.
  /// Empty: a column with a usual name, a date beside a clock time, a settlement date and period,
  /// a year beside a quarter or month, or else the first column.
  std::string time_column;
  std::optional<Horizon> horizon;  ///< Settles 03/04 where only one reading covers it.
};

/// Headers under which times are usually found.
const std::vector<std::string>& time_headers();

/// The time of every row in file order, for tables in which many rows share one, such as prices by
/// product. A time in the hour that the clocks repeat needs an offset.
std::vector<Time> row_times(const Table& table, const TimeOptions& options = {});

/// Rows grouped by time.
struct Timeline {
  std::vector<Time> times;     ///< Ascending, each once, and never empty.
  std::vector<Time> ends;      ///< When each stops holding.
  std::vector<int> starts;     ///< Where each time's rows begin in `rows`, and then the end.
  std::vector<int> rows;       ///< In file order within a time.
  std::vector<Time> doubtful;  ///< Times in a repeated hour that were written with no offset.
  std::chrono::seconds step{0};
  std::vector<int> time_columns;
};

Timeline make_timeline(const Table& table, const TimeOptions& options);

}  // namespace powereq::input
