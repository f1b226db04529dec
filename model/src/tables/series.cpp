#include "tables/series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <tuple>

#include "base/number.hpp"
#include "base/time.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono_literals;

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// The mean of a step function over each period, built from its pieces in order of time.
class PeriodMeans {
 public:
  explicit PeriodMeans(const Horizon& horizon)
      : horizon_(horizon), means_(horizon.periods, no_value), held_(horizon.periods, 0s) {}

  void add(Time from, Time to, double value) {
    from = std::max(from, horizon_.start);
    to = std::min(to, horizon_.end());
    for (auto period = (from - horizon_.start) / horizon_.length(); from < to; ++period) {
      const Time until = std::min(to, horizon_.period_start(static_cast<int>(period) + 1));
      const bool first = held_[period] == 0s;
      held_[period] += until - from;
      // A running mean returns a value that never changes to the last bit.
      const double weight = std::chrono::duration<double>(until - from) / held_[period];
      means_[period] = first ? value : std::lerp(means_[period], value, weight);
      from = until;
    }
  }

  std::vector<double> take() { return std::move(means_); }

 private:
  Horizon horizon_;
  std::vector<double> means_;
  std::vector<std::chrono::seconds> held_;
};

std::string clock_change_advice(const Timeline& timeline, Time time) {
  if (std::ranges::count(timeline.doubtful, time) == 0) return "";
  return "; the clocks go back then, so give both passes through the hour, in order of time or "
         "with offsets such as +01:00 and +00:00";
}

// Clocks go back early on a Sunday: in October or November, or in the south in April.
bool may_be_repeated_hour(Time wall) {
  using namespace std::chrono;
  const sys_days day = floor<days>(wall);
  const month of = year_month_day(day).month();
  return weekday(day) == Sunday && wall - day < 4h &&
         (of == October || of == November || of == April);
}

}  // namespace

std::vector<std::string> series_headers(const TimeOptions& options,
                                        const std::vector<std::string>& expected) {
  std::vector<std::string> headers = time_headers();
  headers.insert(headers.end(), expected.begin(), expected.end());
  for (const std::string& header : {options.time_column, options.part_column}) {
    if (!header.empty()) headers.push_back(header);
  }
  return headers;
}

TimeTable::TimeTable(Table table, const TimeOptions& options)
    : table_(std::move(table)), timeline_(make_timeline(table_, options)) {}

std::vector<int> TimeTable::value_columns() const {
  std::vector<int> columns;
  for (int column = 0; column < table_.columns(); ++column) {
    const std::string header = fold_header(table_.headers()[column]);
    const bool of_time = std::ranges::count(timeline_.time_columns, column) > 0 ||
                         std::ranges::count(time_headers(), header) > 0;
    if (!of_time && !table_.headers()[column].empty()) columns.push_back(column);
  }
  return columns;
}

// A gap in one copy of a row is filled by another, unless they may be for different hours.
std::optional<double> TimeTable::value(int index, int column) const {
  int first_row = timeline_.rows[timeline_.starts[index]];
  std::optional<double> first = table_.optional_number(first_row, column);
  for (int i = timeline_.starts[index] + 1; i < timeline_.starts[index + 1]; ++i) {
    const int row = timeline_.rows[i];
    const std::optional<double> other = table_.optional_number(row, column);
    if (other == first) continue;
    if ((first && other) || !clock_change_advice(timeline_, times()[index]).empty()) {
      refuse_twins(index, column, first_row, row);
    }
    if (other) std::tie(first, first_row) = std::pair(other, row);
  }
  return first;
}

// In a long table, the column that says what each row is of. Its cells recur from time to time,
// and tell most of the rows of one time apart. A name is better than a number.
std::optional<int> TimeTable::key_column(int index, int column) const {
  const auto cells_at = [this](int time, int candidate) {
    std::set<std::string_view> cells;
    for (int i = timeline_.starts[time]; i < timeline_.starts[time + 1]; ++i) {
      cells.insert(table_.text(timeline_.rows[i], candidate));
    }
    return cells;
  };
  const int neighbour = index + 1 < std::ssize(times()) ? index + 1 : std::max(index - 1, 0);
  std::optional<int> best;
  std::tuple<bool, bool, std::size_t> best_score;
  for (const int candidate : value_columns()) {
    const std::set<std::string_view> here = cells_at(index, candidate);
    if (candidate == column || here.size() < 2) continue;
    const std::set<std::string_view> next = cells_at(neighbour, candidate);
    const bool recurs = std::ranges::any_of(next, [&](auto cell) { return here.contains(cell); });
    const std::string_view last = *here.rbegin();
    const bool is_name = !parse_number(last, '.') && !parse_number(last, ',') && !scan_time(last);
    const bool is_code = recurs && (next.size() > 1 || neighbour == index);
    const std::tuple score(recurs, is_name, here.size());
    if ((is_name || is_code) && (!best || score > best_score)) {
      best = candidate;
      best_score = score;
    }
  }
  return best;
}

void TimeTable::refuse_twins(int index, int column, int first_row, int row) const {
  std::string advice = clock_change_advice(timeline_, times()[index]);
  if (advice.empty() && timeline_.zone.starts_with("UTC") && table_.conventions().takes_options() &&
      may_be_repeated_hour(Time(Zone::of_file(timeline_.zone).wall(times()[index])))) {
    advice = "; if the file's clocks go back then, name its zone: " +
             table_.conventions().advice(R"(time_zone = "...")", "") +
             "; otherwise remove one of the rows";
  }
  if (const auto key = key_column(index, column)) {
    std::vector<std::string> cells;
    for (int i = timeline_.starts[index]; i < timeline_.starts[index + 1] && cells.size() <= 20;
         ++i) {
      const std::string cell(table_.text(timeline_.rows[i], *key));
      if (std::ranges::count(cells, cell) == 0) cells.push_back(cell);
    }
    const std::string& header = table_.headers()[*key];
    const std::string pick =
        fmt::format("where = {{ {} = {} }}", toml_key(header), toml_text(cells.front()));
    advice =
        fmt::format("; the rows differ in column {}, which has {}; to pick one, {}", quote(header),
                    quote_list(cells), table_.conventions().advice(pick, "remove the others"));
    if (step() >= 24h && table_.conventions().takes_options() && !cells.front().empty() &&
        cells.front()[0] <= '9') {
      advice += fmt::format("; if it gives the time of day, time_column = [{}, {}]",
                            toml_text(table_.headers()[timeline_.time_columns.front()]),
                            toml_text(header));
    }
  }
  table_.fail(row, column,
              fmt::format("two values for {}: {} here and {} on {}{}", format_time(times()[index]),
                          quote(table_.text(row, column)), quote(table_.text(first_row, column)),
                          table_.row_name(first_row),
                          advice.empty() ? "; remove one of the rows" : advice));
}

void TimeTable::refuse_strays(const Horizon* horizon, int column) const {
  for (const Stray& stray : timeline_.strays) {
    const bool matters = horizon == nullptr || stray.touches(*horizon);
    if (matters && !is_missing(table_.text(stray.row, column))) throw InputError(stray.message);
  }
}

std::vector<double> TimeTable::values(int column) const {
  refuse_strays(nullptr, column);
  std::vector<double> all(times().size());
  for (int i = 0; i < std::ssize(all); ++i) all[i] = value(i, column).value_or(no_value);
  return all;
}

int TimeTable::index_at(Time time) const {
  const auto after = std::ranges::upper_bound(times(), time);
  return std::max(0, static_cast<int>(after - times().begin()) - 1);
}

int TimeTable::row_at(Time time) const { return timeline_.rows[timeline_.starts[index_at(time)]]; }

double TimeTable::hours(int index, const Horizon& horizon) const {
  return std::chrono::duration<double>(step() > 0s ? timeline_.lengths[index] : horizon.length()) /
         1h;
}

std::vector<double> TimeTable::on(const Horizon& horizon, int column, Gaps gaps) const {
  return means(horizon, column, gaps, false);
}

std::vector<double> TimeTable::hourly_on(const Horizon& horizon, int column, Gaps gaps) const {
  return means(horizon, column, gaps, true);
}

std::vector<double> TimeTable::means(const Horizon& horizon, int column, Gaps gaps,
                                     bool hourly) const {
  refuse_strays(&horizon, column);
  if (gaps == Gaps::previous) return carried(horizon, column, hourly);
  PeriodMeans means(horizon);
  Time covered = horizon.start;
  for (int i = index_at(horizon.start); i < std::ssize(times()) && times()[i] < horizon.end();
       ++i) {
    const Time end = step() > 0s ? timeline_.ends[i] : times()[i] + horizon.length();
    if (end <= horizon.start) continue;
    if (gaps == Gaps::refuse && times()[i] > covered) refuse_gap(covered, column);
    if (const auto number = value(i, column)) {
      means.add(times()[i], end, hourly ? *number / hours(i, horizon) : *number);
    } else if (gaps == Gaps::refuse) {
      const int row = row_at(times()[i]);
      const std::string_view text = table_.text(row, column);
      table_.fail(row, column,
                  fmt::format("{}, and {} needs a value",
                              text.empty() ? "is empty" : quote(text) + " is not a finite number",
                              format_time(times()[i])));
    }
    covered = end;
  }
  if (gaps == Gaps::refuse && covered < horizon.end()) refuse_gap(covered, column);
  return means.take();
}

std::vector<double> TimeTable::carried(const Horizon& horizon, int column, bool hourly) const {
  const auto rate = [&](int index) {
    const std::optional<double> number = value(index, column);
    return number && hourly ? *number / hours(index, horizon) : number;
  };
  int index = index_at(horizon.start);
  while (index > 0 && !value(index, column)) --index;
  std::optional<double> last = rate(index);
  if (!last || times()[index] > horizon.start) {
    throw InputError(fmt::format("{}, column {}: has no value at or before {}", table_.name(),
                                 quote(table_.headers()[column]), format_time(horizon.start)));
  }
  PeriodMeans means(horizon);
  Time from = horizon.start;
  for (++index; index < std::ssize(times()) && times()[index] < horizon.end(); ++index) {
    const auto next = rate(index);
    if (!next) continue;
    means.add(from, times()[index], *last);
    from = times()[index];
    last = next;
  }
  means.add(from, horizon.end(), *last);
  return means.take();
}

void TimeTable::refuse_gap(Time time, int column) const {
  const bool inside = time > times().front() && time < times().back();
  const std::string where =
      inside ? fmt::format("it is missing after {}", table_.row_name(row_at(time)))
             : fmt::format("the rows run from {} to {}", format_time(times().front()),
                           format_time(times().back()));
  throw GapError(fmt::format("{}, column {}: no row for the period at {}; {}{}", table_.name(),
                             quote(table_.headers()[column]), format_time(time), where,
                             clock_change_advice(timeline_, time)));
}

}  // namespace powereq::input
