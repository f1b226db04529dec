// Cuts a history of prices into observations of a market's prices. See docs/covariance.md.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <sstream>

#include "base/time.hpp"
#include "estimation/history_reader.hpp"
#include "estimation/seasons.hpp"
#include "market/zones.hpp"
#include "tables/csv_writer.hpp"
#include "tables/series.hpp"

namespace powereq::estimation {
namespace {

using input::Horizon;
using input::Table;
using input::TimeTable;
using std::chrono::days;

/// The last part of the name of a column that is subtracted from all of a commodity's prices.
constexpr std::string_view expected_suffix = "/expected";

/// A row an observation, and a column for each price's label.
PriceHistory read_prepared(const Table& table, const std::vector<std::string>& labels) {
  std::vector<int> columns;
  for (const std::string& label : labels) columns.push_back(table.column(label));
  PriceHistory history{.description = "the rows of " + table.name()};
  for (int row = 0; row < table.rows(); ++row) {
    std::vector<double>& observation = history.observations.emplace_back();
    for (const int column : columns) observation.push_back(table.number(row, column));
  }
  return history;
}

/// Splits a table with a row a price into a series for each commodity and product, since each may
/// have a step of its own.
void add_long_table(const Table& table, const HistoryReader& format,
                    const input::TimeOptions& options, std::vector<TimeTable>& series) {
  const int commodity = format.column(table, "commodity");
  const int product = format.column(table, "product");
  const int price = format.column(table, "price");
  const std::vector<Time> times = input::row_times(table, options);
  std::map<std::string, std::map<Time, int>> rows_by_name;
  for (int row = 0; row < table.rows(); ++row) {
    const std::string name = input::fold_name(format.renamed(table.text(row, commodity)) + "/" +
                                              format.renamed(table.text(row, product)));
    const int first = rows_by_name[name].emplace(times[row], row).first->second;
    if (table.optional_number(first, price) != table.optional_number(row, price)) {
      table.fail(row, price,
                 fmt::format("line {} gives another price for the same time", table.line(first)));
    }
  }
  for (const auto& [name, rows] : rows_by_name) {
    std::ostringstream text;
    CsvWriter csv(text);
    csv.row({"time", name});
    for (const auto& [time, row] : rows) {
      csv.time(time).number(table.optional_number(row, price).value_or(NAN)).end_row();
    }
    series.emplace_back(Table::parse(text.str(), table.name(), {"time", name},
                                     {.decimal = input::DecimalMark::point}));
  }
}

struct Series {
  std::string name;
  const TimeTable* table = nullptr;  ///< Null if the history does not have it.
  int column = 0;
};

struct CommoditySeries {
  std::vector<Series> products;  ///< Empty for a commodity that is taken as free of risk.
  Series expected;
};

/// The market's horizon, moved into the history by whole days of its own time zone.
class WindowCutter {
 public:
  WindowCutter(const Market& market, const std::vector<TimeTable>& tables,
               const PriceSources& sources)
      : market_(market), contracts_(contracts(market)), tables_(tables), sources_(sources) {
    for (const std::string& name : commodities(market)) add_commodity(name);
    check_absent_commodities();
  }

  PriceHistory cut() && {
    const days step = choose_step();
    const input::Zone zone(market_.delivery.time_zone);
    Horizon window = input::horizon_of(market_.delivery);
    const input::WallTime start = zone.wall(window.start);
    // Windows are tried from a step before the history to a step after it.
    const auto first = (zone.wall(from_) - start) / step - 1;
    const auto last = (zone.wall(to_) - start) / step + 1;
    std::vector<Time> starts;
    int skipped = 0;
    for (auto k = first; k <= last; ++k) {
      window.start = zone.instants(start + k * step).first;
      if (window.start < from_ || window.start >= to_) continue;
      if (observe(window, runs_of(zone, k * step))) {
        starts.push_back(window.start);
      } else if (window.end() <= to_) {
        ++skipped;
      }
    }
    summarise(starts, skipped, step);
    remove_what_is_foreseen(starts, zone);
    return std::move(history_);
  }

 private:
  Series find(const std::string& name) {
    for (const TimeTable& table : tables_) {
      if (const std::optional<int> column =
              HistoryReader(sources_.format).find(table.table(), name)) {
        from_ = std::min(from_, table.times().front());
        to_ = std::max(to_, table.end());
        finest_step_ = std::min(finest_step_, table.step());
        used_.emplace(&table, *column);
        return {name, &table, *column};
      }
    }
    return {name};
  }

  void add_commodity(const std::string& name) {
    CommoditySeries& series = commodities_.emplace_back();
    for (const Product& product : market_.products) {
      series.products.push_back(find(name + "/" + product.name));
    }
    const auto absent = [](const Series& one) { return one.table == nullptr; };
    const bool is_power = commodities_.size() <= zone_count(market_);
    if (!is_power && std::ranges::all_of(series.products, absent)) {
      absent_.push_back(name);
      series.products.clear();
    } else if (const auto lack = std::ranges::find_if(series.products, absent);
               lack != series.products.end()) {
      throw InputError(fmt::format(
          "{}: there are no prices of '{}'. Add a column of that name, or give --rename HEADER={}",
          file_names(), lack->name, lack->name));
    }
    const std::string expected = name + std::string(expected_suffix);
    if (std::ranges::count(series.products, expected, &Series::name) == 0) {
      series.expected = find(expected);
    }
  }

  /// A commodity may be left out, unless a column that stands for no other could be meant for it.
  void check_absent_commodities() {
    if (absent_.empty()) return;
    std::vector<std::string> present = commodities(market_), strays;
    std::erase_if(present, [&](const auto& name) { return std::ranges::count(absent_, name) > 0; });
    const input::NameIndex others(present);
    for (const TimeTable& table : tables_) {
      for (const int column : table.value_columns()) {
        const std::string& header = table.table().headers()[column];
        if (!used_.contains({&table, column}) && !others.find(header.substr(0, header.find('/'))))
          strays.push_back(header);
      }
    }
    if (!strays.empty()) {
      const std::string wanted = absent_.front() + "/" + market_.products.front().name;
      throw InputError(
          fmt::format("{}: there are no prices of {}, and nothing uses {}. Give --rename HEADER={} "
                      "and likewise "
                      "for each product, or remove what is unused to take it as free of risk",
                      file_names(), input::quote_list(absent_), input::quote_list(strays), wanted));
    }
    for (const std::string& name : absent_) {
      history_.warnings.push_back(
          fmt::format("the history has no prices of {}, which is taken as free of risk", name));
    }
  }

  void remove_what_is_foreseen(const std::vector<Time>& starts, const input::Zone& zone) {
    const auto day_of = [&](Time time) { return std::chrono::floor<days>(zone.wall(time)); };
    const Horizon horizon = input::horizon_of(market_.delivery);
    const auto day_in_horizon = [&](int period) {
      return static_cast<int>(
          (day_of(horizon.period_start(period)) - day_of(horizon.start)).count());
    };
    std::vector<std::chrono::sys_days> windows;
    for (const Time start : starts) windows.emplace_back(day_of(start));
    std::vector<DeliveryDays> deliveries;
    for (const Contract& contract : contracts_)
      deliveries.emplace_back(day_in_horizon(contract.periods.front()),
                              day_in_horizon(contract.periods.back()));
    const std::vector<std::string> names = commodities(market_);
    for (int c = 0; c < std::ssize(names); ++c) {
      if (commodities_[c].expected.table) continue;
      const std::vector<std::string> removed = remove_calendar(
          history_.observations, windows, c * static_cast<int>(deliveries.size()), deliveries);
      if (!removed.empty())
        history_.description += fmt::format("; {} less its {}", names[c], fmt::join(removed, ", "));
    }
  }

  days choose_step() {
    const Horizon horizon = input::horizon_of(market_.delivery);
    // Windows closer than the rows would count one price twice. An hour allows for a clock change.
    const auto shortest = std::chrono::ceil<days>(
        std::max(horizon.end() - horizon.start, finest_step_) - std::chrono::hours(1));
    if (sources_.step_days == 0) {
      return shortest <= days(1) ? days(1) : std::chrono::ceil<std::chrono::weeks>(shortest);
    }
    if (days(sources_.step_days) < shortest) {
      history_.warnings.push_back(fmt::format(
          "windows less than {} days apart share prices, so the estimated shrinkage is too low",
          shortest.count()));
    }
    return days(sources_.step_days);
  }

  /// The mean of the values in the contract's periods. NaN if there are none, which is noted.
  double mean_over(const Contract& contract, const std::vector<double>& values,
                   const Series& series, const Horizon& window) {
    double sum = 0;
    int count = 0;
    for (const int period : contract.periods) {
      if (std::isnan(values[period])) continue;
      sum += values[period];
      ++count;
    }
    if (count == 0 && first_gap_.empty()) {
      first_gap_ = fmt::format("'{}' has no price for {}", series.name,
                               format_time(window.period_start(contract.periods.front())));
    }
    return count > 0 ? sum / count : NAN;
  }

  /// The horizon's periods, each moved to the same local time, in runs between clock changes.
  std::vector<Horizon> runs_of(const input::Zone& zone, days shift) const {
    const Horizon horizon = input::horizon_of(market_.delivery);
    std::vector<Horizon> runs;
    for (int period = 0; period < horizon.periods; ++period) {
      const Time start = zone.instants(zone.wall(horizon.period_start(period)) + shift).first;
      if (runs.empty() || runs.back().end() != start)
        runs.push_back({start, 0, horizon.period_minutes});
      ++runs.back().periods;
    }
    return runs;
  }

  /// Adds the window's observation, unless a price is missing from it.
  bool observe(const Horizon& window, const std::vector<Horizon>& runs) {
    const auto values_of = [&](const Series& series) {
      if (!series.table) return std::vector<double>(window.periods, 0);
      std::vector<double> values;
      for (const Horizon& run : runs) {
        const std::vector<double> part = series.table->on(run, series.column, input::Gaps::keep);
        values.insert(values.end(), part.begin(), part.end());
      }
      return values;
    };
    std::vector<double> observation;
    for (const CommoditySeries& commodity : commodities_) {
      if (commodity.products.empty()) {
        observation.resize(observation.size() + contracts_.size(), 0);
        continue;
      }
      const std::vector<double> expected = values_of(commodity.expected);
      std::vector<std::vector<double>> prices;
      for (const Series& series : commodity.products) prices.push_back(values_of(series));
      for (const Contract& contract : contracts_) {
        observation.push_back(mean_over(contract, prices[contract.product],
                                        commodity.products[contract.product], window) -
                              mean_over(contract, expected, commodity.expected, window));
        if (std::isnan(observation.back())) return false;
      }
    }
    if ((history_.observations.size() + 1) * observation.size() > input::max_table_cells) {
      throw InputError(
          fmt::format("{}: the observations hold more than {} prices; raise --step-days",
                      file_names(), input::max_table_cells));
    }
    history_.observations.push_back(std::move(observation));
    return true;
  }

  void summarise(const std::vector<Time>& starts, int skipped, days step) {
    if (starts.size() < 3) {
      throw InputError(fmt::format(
          "{}: a covariance needs 3 whole windows like the horizon, and with a step of {} day(s) "
          "there are {}{}. Give a longer history or a smaller --step-days",
          file_names(), step.count(), starts.size(), first_gap_.empty() ? "" : "; " + first_gap_));
    }
    if (skipped > 0) {
      history_.warnings.push_back(
          fmt::format("{} window(s) with a gap are left out; {}", skipped, first_gap_));
    }
    if (starts.back() > market_.as_of) {
      history_.warnings.emplace_back("the history runs past as_of, so the estimate uses hindsight");
    }
    history_.description =
        fmt::format("windows {} day(s) apart, starting from {} to {}", step.count(),
                    format_time(starts.front()), format_time(starts.back()));
  }

  std::string file_names() const {
    std::vector<std::string> names;
    for (const auto& file : sources_.files) names.push_back(file.string());
    return fmt::to_string(fmt::join(names, ", "));
  }

  const Market& market_;
  std::vector<Contract> contracts_;
  const std::vector<TimeTable>& tables_;
  const PriceSources& sources_;
  std::vector<CommoditySeries> commodities_;
  std::vector<std::string> absent_;  ///< Commodities that have no column.
  std::set<std::pair<const TimeTable*, int>> used_;
  Time from_ = Time::max();
  Time to_ = Time::min();
  std::chrono::seconds finest_step_ = std::chrono::seconds::max();
  std::string first_gap_;
  PriceHistory history_;
};

}  // namespace
}  // namespace powereq::estimation

namespace powereq {

PriceHistory read_price_history(const Market& market, const PriceSources& sources) {
  using namespace estimation;
  if (sources.files.empty()) throw InputError("a price history needs at least one file");
  if (sources.step_days < 0) throw InputError("--step-days cannot be negative");
  const HistoryReader format(sources.format);
  format.check_layout(sources.files);
  const std::vector<std::string> labels = price_labels(market);
  std::vector<std::string> headers = input::series_headers({}, {});
  headers.insert(headers.end(), {"commodity", "product", "price", labels.front()});
  for (const Product& product : market.products) headers.push_back("power/" + product.name);

  std::vector<TimeTable> tables;
  for (const std::filesystem::path& file : sources.files) {
    const input::TimeOptions options = format.time_options(file, market.delivery.time_zone);
    Table table = format.read(file, format.likely_headers(headers));
    if (table.find(labels.front())) {
      if (sources.files.size() == 1) return read_prepared(table, labels);
      throw InputError(table.name() + ": a file of whole observations must be the only history");
    }
    if (format.find(table, "commodity")) {
      add_long_table(table, format, options, tables);
    } else {
      tables.emplace_back(std::move(table), options);
    }
  }
  return WindowCutter(market, tables, sources).cut();
}

}  // namespace powereq
