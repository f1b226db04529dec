// A backtest's tables and page.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "base/time.hpp"
#include "market/terms.hpp"
#include "report/measures.hpp"
#include "report/style.hpp"
#include "studies/backtest_parts.hpp"
#include "tables/csv_writer.hpp"

namespace powereq {
namespace {

using namespace report;
using namespace studies;

std::string in_words(std::string method) {
  std::ranges::replace(method, '_', ' ');
  return method;
}

std::string unit_of(const Market& history, const Quantity& quantity) {
  return quantity.fuel.empty() ? price_unit(history.currency) : "MW";
}

// [window]: the errors of one method, on the periods that are scored.
std::vector<Errors> window_errors(const Market& history, const Backtest& backtest,
                                  const Quantity& quantity, const MethodEstimate& estimate) {
  const std::vector<double> observed = scored_periods(history, backtest.estimates, quantity);
  std::vector<Errors> errors;
  for (const BacktestWindow& window : backtest.windows) {
    const auto part = [&](const std::vector<double>& series) {
      const auto first = series.begin() + window.first_period;
      return std::vector(first, first + window.periods);
    };
    errors.push_back(compare(part(quantity.in(estimate.values)), part(observed)));
  }
  return errors;
}

std::string scores_csv(const Market& history, const Backtest& backtest) {
  std::ostringstream out;
  CsvWriter csv(out);
  for (const char* header : {"quantity", "method", "periods", "bias", "mean_absolute_error",
                             "root_mean_square_error", "correlation"}) {
    csv.text(header);
  }
  if (!history.zones.empty()) csv.text("zone");
  csv.end_row();
  for (const Score& score : backtest.scores) {
    csv.text(score.quantity).text(score.method).number(score.periods).number(score.bias);
    csv.number(score.mean_absolute_error).number(score.root_mean_square_error);
    csv.number(score.correlation);
    if (!history.zones.empty()) csv.text(history.zones[score.zone].name);
    csv.end_row();
  }
  return out.str();
}

std::string windows_csv(const Market& history, const Backtest& backtest) {
  std::ostringstream out;
  CsvWriter csv(out);
  csv.row({"start", "periods", "status", "iterations", "message"});
  for (const auto& [first_period, periods, outcome] : backtest.windows) {
    csv.time(period_start(history, first_period)).number(periods).text(outcome.status);
    csv.number(outcome.iterations).text(outcome.message).end_row();
  }
  return out.str();
}

std::string series_csv(const Market& history, const Backtest& backtest) {
  std::ostringstream out;
  CsvWriter csv(out);
  std::vector<const std::vector<double>*> columns;
  csv.text("time");
  for (const Quantity& quantity : observed_quantities(history)) {
    const ZoneView zone = zone_at(history, quantity.zone);
    const std::string name = quantity.name() + (zone.name.empty() ? "" : "_" + zone.name);
    csv.text("observed_" + name);
    columns.push_back(&quantity.in(zone.observed));
    for (const MethodEstimate& estimate : backtest.estimates) {
      if (estimate.zone != quantity.zone) continue;
      csv.text(estimate.method + "_" + name);
      columns.push_back(&quantity.in(estimate.values));
    }
  }
  csv.end_row();
  for (int j = 0; j < history.delivery.periods; ++j) {
    csv.time(period_start(history, j));
    for (const auto* column : columns) csv.number((*column)[j]);
    csv.end_row();
  }
  return out.str();
}

Table score_table(const Market& history, const Backtest& backtest, const Quantity& quantity) {
  const int decimals = quantity.fuel.empty() ? 2 : 0;
  Table table{
      .title = fmt::format("Errors, in {}", unit_of(history, quantity)),
      .header = {"Method", "Mean absolute", "Root mean square", "Bias", "Correlation", "Periods"}};
  for (const Score& score : backtest.scores) {
    if (score.quantity != quantity.name() || score.zone != quantity.zone) continue;
    table.rows.push_back({in_words(score.method), fixed(score.mean_absolute_error, decimals),
                          fixed(score.root_mean_square_error, decimals),
                          fixed(score.bias, decimals), fixed(score.correlation, 2),
                          fixed(score.periods)});
  }
  return table;
}

void add_quantity(Page& page, const Market& history, const Backtest& backtest,
                  const Quantity& quantity) {
  const std::string unit = unit_of(history, quantity);
  Chart values{.title = "Through time",
               .x = time_axis(history.delivery),
               .y = {quantity.fuel.empty() ? "Price" : "Output", unit},
               .width = Width::full};
  Chart errors{.title = "Error in each window",
               .caption = "On the periods for which every method has a value.",
               .x = values.x,
               .y = {"Mean absolute error", unit},
               .width = Width::full};
  const ZoneView zone = zone_at(history, quantity.zone);
  for (const MethodEstimate& estimate : backtest.estimates) {
    if (estimate.zone != quantity.zone) continue;
    const std::string name = in_words(estimate.method),
                      colour = distinct_colour(errors.series.size());
    // Last week's values would only repeat the observed line.
    if (estimate.method != "week_earlier") {
      values.series.push_back({name, colour, Mark::line, quantity.in(estimate.values)});
    }
    Series steps{name, colour, Mark::steps};
    const std::vector<Errors> by_window = window_errors(history, backtest, quantity, estimate);
    for (int w = 0; w < by_window.size(); ++w) {
      steps.y.insert(steps.y.end(), backtest.windows[w].periods, by_window[w].mean_absolute);
    }
    errors.series.push_back(std::move(steps));
  }
  values.series.push_back({"observed", observed_colour, Mark::dashes, quantity.in(zone.observed)});
  page.add_section((quantity.fuel.empty() ? "Spot price" : "Output from " + quantity.fuel) +
                   zone.in_words());
  page.add(score_table(history, backtest, quantity));
  page.add(values);
  page.add(errors);
}

std::string backtest_html(const Market& history, const Backtest& backtest) {
  Table failures{.title = "Windows with no solution, which are left out of every score",
                 .header = {"Start", "Status", "Cause"},
                 .text_columns = 3};
  for (const auto& [first_period, periods, outcome] : backtest.windows) {
    if (outcome.solved) continue;
    failures.rows.push_back(
        {format_time(period_start(history, first_period)), outcome.status, outcome.message});
  }
  Page page(
      history.name.empty() ? "Backtest" : "Backtest: " + history.name,
      fmt::format(
          "{} · {} of {} solved · The baselines are what was observed a week "
          "earlier, and a merit order with no ramps, starts, stores, links, risk or trading costs.",
          describe(history.delivery), fixed(backtest.windows.size() - failures.rows.size()),
          counted(backtest.windows.size(), "window")));
  if (!failures.rows.empty()) page.add(failures);
  for (const Quantity& quantity : observed_quantities(history)) {
    add_quantity(page, history, backtest, quantity);
  }
  return page.html();
}

}  // namespace

std::vector<TextFile> backtest_files(const Market& history, const Backtest& backtest) {
  return {{"scores.csv", scores_csv(history, backtest)},
          {"windows.csv", windows_csv(history, backtest)},
          {"backtest.csv", series_csv(history, backtest)},
          {"backtest.html", backtest_html(history, backtest)}};
}

}  // namespace powereq
