// A file with a column for any of the assets, such as their availability.
#include <fmt/format.h>

#include <algorithm>

#include "assets/interface/asset_file.hpp"
#include "base/number.hpp"
#include "base/time.hpp"

namespace powereq::input {
namespace {

std::vector<double> values_in_range(const TimeTable& series, int column, const FileKey& key,
                                    const Horizon& horizon, const SeriesRule& rule) {
  std::vector<double> values = series.on(horizon, column, key.gaps());
  const auto stray = std::ranges::find_if(values, [&](double v) { return !rule.range.holds(v); });
  if (stray == values.end()) return values;
  const Time time = horizon.period_start(static_cast<int>(stray - values.begin()));
  series.table().fail(series.row_at(time), column,
                      fmt::format("{} is {}, but is {} at {}", rule.name, rule.range_in_words,
                                  *stray, format_time(time)));
}

// With either decimal mark, since a column that is not in use must raise no other fault.
bool has_a_value_in(const Table& table, int column, checks::Interval range) {
  for (int row = 0; row < table.rows(); ++row) {
    for (const char mark : {'.', ','}) {
      const std::optional<double> value = parse_number(table.text(row, column), mark);
      if (value && range.holds(*value)) return true;
    }
  }
  return false;
}

}  // namespace

std::vector<std::vector<double>> read_asset_series(const Node& key, const SeriesRule& rule,
                                                   std::vector<std::string> names,
                                                   Sources& sources) {
  const FileKey file = FileKey::series(key, {"fill"});
  const NameIndex index(std::move(names));
  const TimeTable series = sources.time_table(file, index.names());
  const Table& table = series.table();
  std::vector<std::vector<double>> rows(index.names().size());
  std::vector<int> strangers;
  const std::vector<int> value_columns = series.value_columns();
  for (int column = 0; column < table.columns(); ++column) {
    const auto asset = index.find(table.headers()[column]);
    if (!asset) {
      if (std::ranges::binary_search(value_columns, column)) strangers.push_back(column);
      continue;
    }
    if (!rows[*asset].empty()) {
      throw InputError(fmt::format("{}: has two columns for the {} {}", table.name(), rule.noun,
                                   quote(index.names()[*asset])));
    }
    rows[*asset] = values_in_range(series, column, file, sources.horizon(), rule);
    sources.note_series(rule.name, table.headers()[column], "", rows[*asset]);
  }

  // A column of numbers for no asset may be an outage that was meant for one with no column.
  std::vector<std::string> unlisted;
  for (int r = 0; r < rows.size(); ++r) {
    if (rows[r].empty()) unlisted.push_back(index.names()[r]);
  }
  for (const int column : strangers) {
    const std::string cause = fmt::format("{}, column {}: no {} has this name", table.name(),
                                          quote(table.headers()[column]), rule.noun);
    if (!unlisted.empty() && has_a_value_in(table, column, rule.range)) {
      const auto near = nearest(table.headers()[column], unlisted);
      throw InputError(cause +
                       (near ? "; did you mean " + quote(*near) + "?" : "; rename or remove it"));
    }
    sources.warn(cause + ", so it is ignored");
  }
  return rows;
}

}  // namespace powereq::input
