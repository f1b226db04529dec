// Rows placed in time: the steps between a table's cells and its timeline.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tables/time_cell.hpp"
#include "tables/time_layout.hpp"

namespace powereq::input {

/// A row at the start of its interval. `last` is later than `time` while the row could be in either
/// of two hours.
struct Stamp {
  Time time;
  Time last;
  int row = 0;
  std::chrono::seconds length{0};  ///< Zero unless the table states it.

  bool repeated() const { return last != time; }
};

/// The table's times with the day or the month taken first.
struct Reading {
  Zone zone;
  std::vector<Stamp> stamps;  ///< In file order.
  std::vector<Stray> strays;
  bool by_ends = false;
  std::chrono::seconds period{0};     ///< The length of numbered periods.
  std::chrono::seconds lone_step{0};  ///< What the form of the times implies, for a single row.
  std::string doubt;                  ///< Why the reading is only a guess.
  std::vector<std::string> warnings;
};

/// The times of a table as they are written.
struct WrittenTimes {
  WrittenTimes(const Table& table, const TimeOptions& options);

  /// Unset if both orders give dates, and not the same ones.
  std::optional<DateOrder> evident_order() const;
  [[noreturn]] void refuse_order() const;
  /// What may tell the passes through a repeated hour apart.
  std::string_view flag(int row) const;

  const Table& table;
  const TimeOptions& options;
  TimeLayout layout;
  std::vector<std::optional<TimeCell>> cells;  ///< By row; unset for what is no time.
};

Reading place_rows(const WrittenTimes& written, DateOrder order);

/// Gives the rows of a repeated hour their passes, by a flag where there is one.
void settle_by_flags(const WrittenTimes& written, std::vector<Stamp>& stamps);
/// The same by the order of the rows. A row that is left repeated stands for both passes.
std::vector<Stamp> settle_by_order(const Table& table, std::vector<Stamp> stamps);

}  // namespace powereq::input
