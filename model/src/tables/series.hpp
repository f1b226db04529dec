// Tables whose rows are times, and their values on a horizon.
#pragma once

#include "powereq/market.hpp"
#include "tables/timeline.hpp"

namespace powereq::input {

/// What to do with a period that the file does not wholly cover, for want of a row or of a value.
enum class Gaps {
  refuse,
  keep,      ///< NaN. A period that is covered in part gets the mean of that part.
  previous,  ///< The last value holds until the next; before the first is an error.
};

/// `expected`, and the headers under which times may be found; see `Table::read`.
std::vector<std::string> series_headers(const TimeOptions& options,
                                        std::vector<std::string> expected);

/// A table with its rows put in order of time. It never changes, so threads may share it.
class TimeTable {
 public:
  explicit TimeTable(Table table, const TimeOptions& options = {})
      : table_(std::move(table)), options_(options), timeline_(make_timeline(table_, options)) {}

  const Table& table() const { return table_; }
  const Timeline& timeline() const { return timeline_; }
  /// The columns that have a header and are no part of a time.
  std::vector<int> value_columns() const;

  /// Ascending, each once.
  const std::vector<Time>& times() const { return timeline_.times; }
  /// The commonest interval between rows; zero where one row leaves it open.
  std::chrono::seconds step() const { return timeline_.step; }
  /// When the last row stops holding.
  Time end() const { return times().back() + timeline_.lengths.back(); }

  /// A value for each of `times`, NaN where the cell is empty. Two values for a time are an error.
  std::vector<double> values(int column) const;

  /// The mean over each period. Finer data is
  /// averaged and coarser data is repeated. Cells that the horizon does not touch are not read.
  std::vector<double> on(const Horizon& horizon, int column, Gaps gaps = Gaps::refuse) const {
    return means(horizon, column, gaps, false);
  }
  /// The same of each value divided by the hours of its row, which turns energy into power.
  std::vector<double> hourly_on(const Horizon& horizon, int column, Gaps gaps) const {
    return means(horizon, column, gaps, true);
  }

  /// The row of the table that holds at `time` or last did; the first if none has yet.
  int row_at(Time time) const { return timeline_.rows[timeline_.starts[index_at(time)]]; }

 private:
  std::optional<double> value(int index, int column) const;
  std::string twins_cure(int index, int column) const;
  void refuse_strays(Time from, Time to, int column) const;
  int index_at(Time time) const;
  std::chrono::seconds own_step(int column) const;
  std::vector<double> means(const Horizon& horizon, int column, Gaps gaps, bool hourly) const;
  void check_length(int index, int column) const;
  [[noreturn]] void refuse_gap(Time time, int column) const;

  Table table_;
  TimeOptions options_;
  Timeline timeline_;
};

}  // namespace powereq::input
