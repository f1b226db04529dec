// Which columns of a table give the time, and what they say in each row.
#pragma once

#include <chrono>
#include <vector>

#include "base/time.hpp"
#include "tables/table.hpp"
#include "tables/timeline.hpp"

namespace powereq::input {

class TimeColumns {
 public:
  /// `table` must have a row, and outlive this object.
  TimeColumns(const Table& table, const TimeOptions& options);

  /// The column that messages point to comes first.
  const std::vector<int>& columns() const { return columns_; }
  /// The zone of what is written with no offset.
  const Zone& zone() const { return zone_; }
  bool by_settlement_period() const { return form_ == Form::settlement; }

  WrittenTime written(int row) const;
  /// The start of the row's settlement period on the day that begins at `midnight`.
  Time settlement_start(int row, WallTime midnight) const;

 private:
  enum class Form { whole, date_and_clock, settlement, year_and_quarter, year_and_month };

  bool choose_by_name();
  void choose(int column);
  std::string joined_text(int row) const;

  const Table& table_;
  Zone zone_;
  Form form_ = Form::whole;
  std::vector<int> columns_;
};

}  // namespace powereq::input
