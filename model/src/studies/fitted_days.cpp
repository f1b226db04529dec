#include "studies/fitted_days.hpp"

#include <fmt/core.h>

#include "history/windows.hpp"
#include "market/terms.hpp"
#include "report/charts.hpp"
#include "report/measures.hpp"
#include "report/style.hpp"

namespace powereq::studies {

using namespace report;

FittedDays::FittedDays(const Market& fitted, const Market& national, const std::string& file) {
  const Delivery& days = national.delivery;
  const long first = period_at(fitted, days.start);
  if (first < 0 || first + days.periods > fitted.delivery.periods ||
      fitted.delivery.period_minutes != days.period_minutes ||
      period_start(fitted, static_cast<int>(first)) != days.start) {
    throw InputError(fmt::format("{}: has {}, which do not hold the national system's {}", file,
                                 describe(fitted.delivery), describe(days)));
  }
  run.market = fitted;
  lead = static_cast<int>(first);
}

void add_fitted_days(Page& page, const Run& national, const FittedDays& fitted) {
  page.add_section("The fitted model",
                   "The same days in the fitted scenario, which has its own fleet and demand.");
  for (const Run* run : {&national, &fitted.run}) {
    const Outcome& outcome = run->point.outcome;
    if (!outcome.solved) return page.add_notice(Tone::bad, outcome.status, outcome.message);
  }
  const Market& market = national.market;
  const auto on_days = [&](const std::vector<double>& series) {
    return part_of(series, fitted.lead, market.delivery.periods);
  };
  Chart prices{
      .title = "Spot price, with the fitted model",
      .x = time_axis(market.delivery),
      .y = price_axis(market.currency),
      .series = {{"the paper's model", distinct_colour(1), Mark::line, national.point.spot_price},
                 {"fitted", model_colour, Mark::line, on_days(fitted.run.point.spot_price)}},
      .width = Width::full};
  Table errors{.title = "Errors of the spot price, in " + price_unit(market.currency),
               .header = {"Model", "Mean absolute", "Bias", "Correlation"}};
  for (const Series& series : prices.series) {
    const Errors found = compare(series.y, market.delivery.observed.price);
    if (found.periods == 0) continue;
    errors.rows.push_back({series.name, fixed(found.mean_absolute, 2), fixed(found.bias, 2),
                           fixed(found.correlation, 2)});
  }
  add_observed_price(prices, market.delivery);
  page.add(prices);
  if (!errors.rows.empty()) page.add(errors);

  std::vector<std::vector<double>> fuel_mw;
  for (const std::vector<double>& mw : fitted.run.fuel_mw) fuel_mw.push_back(on_days(mw));
  Market shown = fitted.run.market;
  shown.delivery = market.delivery;
  page.add(fuel_mix_chart(market, national.fuel_mw, "Fuel mix: the paper's model"));
  page.add(fuel_mix_chart(shown, fuel_mw, "Fuel mix: fitted"));
}

}  // namespace powereq::studies
