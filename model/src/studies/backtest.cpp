#include "powereq/backtest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "assets/kinds.hpp"
#include "assets/plant/measures.hpp"
#include "assets/plant/terms.hpp"
#include "base/time.hpp"
#include "market/terms.hpp"
#include "report/measures.hpp"
#include "studies/backtest_parts.hpp"
#include "studies/batch.hpp"

namespace powereq {
namespace studies {
namespace {

using report::missing;
using std::chrono::days;

// The period that holds `time`. It may lie outside the horizon.
long period_at(const Market& market, Time time) {
  const double minutes = (time - market.delivery.start).count() / 60.0;
  return std::lround(std::floor(minutes / market.delivery.period_minutes));
}

std::vector<BacktestWindow> cut_into_windows(const Market& history, int window_days) {
  const input::Zone zone(history.delivery.time_zone);
  const int periods = history.delivery.periods;
  std::vector<BacktestWindow> windows;
  input::WallTime end = zone.wall(history.delivery.start);
  for (int first = 0; first < periods;) {
    end += days(window_days);
    const int next = std::min<long>(period_at(history, zone.instants(end).first), periods);
    if (next > first) windows.push_back({first, next - first});
    first = std::max(first, next);
  }
  return windows;
}

Observed blank_series(const Market& history) {
  const std::vector<double> blank(history.delivery.periods, missing);
  Observed series{blank};
  for (const Fuel& fuel : history.fuels) series.fuel_mw[fuel.name] = blank;
  return series;
}

// What was observed at the same local time, seven days before.
Observed week_earlier(const Market& history, const Observed& observed) {
  const input::Zone zone(history.delivery.time_zone);
  Observed series = blank_series(history);
  for (int j = 0; j < history.delivery.periods; ++j) {
    const Time then = zone.instants(zone.wall(period_start(history, j)) - days(7)).first;
    const long earlier = period_at(history, then);
    if (earlier < 0) continue;
    if (!observed.price.empty()) series.price[j] = observed.price[earlier];
    for (auto& [fuel, mw] : series.fuel_mw) {
      const auto found = observed.fuel_mw.find(fuel);
      if (found != observed.fuel_mw.end() && !found->second.empty()) mw[j] = found->second[earlier];
    }
  }
  return series;
}

// Meets each period's demand with what must run, and then with the zone's cheapest plants. The last
// one sets the price.
void fill_merit_order(const Market& window, int zone, int first_period, Observed& series) {
  const RunningCosts cost(window);
  const double ceiling = window.value_of_lost_load.value_or(qp::infinity);
  std::vector<int> plants;
  for (int r = 0; r < window.plants.size(); ++r) {
    if (zone_index(window, window.plants[r].zone) == zone) plants.push_back(r);
  }
  std::vector<std::pair<double, int>> order;
  for (int j = 0; j < window.delivery.periods; ++j) {
    const int at = first_period + j;
    const auto room = [&](int r) {
      return available_mw(window.plants[r], j) - must_run_mw(window.plants[r], j);
    };
    for (auto& [fuel, mw] : series.fuel_mw) mw[at] = 0;
    double unmet = zone_at(window, zone).demand_mw[j];
    const auto run = [&](int r, double mw) {
      series.fuel_mw.at(window.plants[r].fuel)[at] += mw;
      unmet -= mw;
    };
    order.clear();
    for (const int r : plants) {
      run(r, must_run_mw(window.plants[r], j));
      if (cost(r, j) <= ceiling && room(r) > 0) order.emplace_back(cost(r, j), r);
    }
    std::sort(order.begin(), order.end());
    series.price[at] = window.value_of_lost_load.value_or(missing);
    for (const auto& [running_cost, r] : order) {
      run(r, std::min(unmet, room(r)));
      if (unmet <= 0) {
        series.price[at] = running_cost;
        break;
      }
    }
  }
}

std::vector<Score> score(const Market& history, const std::vector<MethodEstimate>& estimates) {
  std::vector<Score> scores;
  for (const Quantity& quantity : observed_quantities(history)) {
    const std::vector<double> observed = scored_periods(history, estimates, quantity);
    for (const MethodEstimate& estimate : estimates) {
      if (estimate.zone != quantity.zone) continue;
      const report::Errors errors = report::compare(quantity.in(estimate.values), observed);
      scores.push_back({quantity.name(), estimate.method, errors.periods, errors.bias,
                        errors.mean_absolute, errors.root_mean_square, errors.correlation,
                        quantity.zone});
    }
  }
  return scores;
}

void check(const Market& history, int window_days) {
  validate(history);
  constexpr int longest_window = 36'600;
  if (window_days < 1 || window_days > longest_window) {
    throw InputError(fmt::format("a window must have 1 to {} days", longest_window));
  }
  if (observed_quantities(history).empty()) {
    throw InputError(fmt::format("a backtest needs {}.observed, with a price or a fuel's output",
                                 history.zones.empty() ? "delivery" : "zone.NAME"));
  }
  if (!std::holds_alternative<ParametricRisk>(history.risk)) {
    throw InputError(
        "a backtest needs risk given by volatility and noise: risk.covariance and risk.factors "
        "describe the contracts of one horizon, and each window has its own");
  }
}

}  // namespace

std::vector<Quantity> observed_quantities(const Market& history) {
  std::vector<Quantity> quantities;
  for (int z = 0; z < zone_count(history); ++z) {
    const Observed& observed = zone_at(history, z).observed;
    if (!std::isnan(report::mean(observed.price))) quantities.push_back({"", z});
    for (const Fuel& fuel : history.fuels) {
      const auto found = observed.fuel_mw.find(fuel.name);
      if (found != observed.fuel_mw.end() && !std::isnan(report::mean(found->second))) {
        quantities.push_back({fuel.name, z});
      }
    }
  }
  return quantities;
}

std::vector<double> scored_periods(const Market& history,
                                   const std::vector<MethodEstimate>& estimates,
                                   const Quantity& quantity) {
  std::vector<double> observed = quantity.in(zone_at(history, quantity.zone).observed);
  for (const MethodEstimate& estimate : estimates) {
    if (estimate.zone != quantity.zone) continue;
    const std::vector<double>& values = quantity.in(estimate.values);
    if (report::compare(values, observed).periods == 0) continue;
    for (int j = 0; j < values.size(); ++j) {
      if (std::isnan(values[j])) observed[j] = missing;
    }
  }
  return observed;
}

Market window_of(const Market& history, int first_period, int periods) {
  Market window = history;
  const auto cut = [&](std::vector<double>& series) { cut_series(series, first_period, periods); };
  const auto cut_curve = [&](PriceCurve& curve) {
    if (auto* series = std::get_if<std::vector<double>>(&curve)) cut(*series);
  };
  const auto shift = period_start(history, first_period) - history.delivery.start;
  window.as_of += shift;
  window.delivery.start += shift;
  window.delivery.periods = periods;
  window.delivery.observed = {};
  cut(window.delivery.demand_mw);
  if (window.reserve) cut(window.reserve->requirement_mw);
  for (Zone& zone : window.zones) {
    zone.observed = {};
    cut(zone.demand_mw);
    if (zone.reserve) cut(zone.reserve->requirement_mw);
  }
  cut_curve(window.carbon_price);
  for (Fuel& fuel : window.fuels) cut_curve(fuel.price);
  for (Product& product : window.products) {
    if (product.traded) *product.traded += shift;
  }
  if (periods == history.delivery.periods) return window;
  for (const AssetKind* kind : asset_kinds()) kind->cut(window, first_period);
  return window;
}

}  // namespace studies

Backtest run_backtest(const Market& history, int window_days, const StudyOptions& options) {
  using namespace studies;
  check(history, window_days);
  std::vector<BacktestWindow> windows = cut_into_windows(history, window_days);
  // Each window writes only its own periods of these, so they need no lock.
  const int zones = zone_count(history);
  std::vector model(zones, blank_series(history)), merit_order = model;

  const auto cut = [&](int w) {
    Market window = window_of(history, windows[w].first_period, windows[w].periods);
    validate(window);
    for (int z = 0; z < zones; ++z)
      fill_merit_order(window, z, windows[w].first_period, merit_order[z]);
    return window;
  };
  const auto keep = [&](int w, const Market& window, const Equilibrium& equilibrium) {
    const int first = windows[w].first_period;
    for (int z = 0; z < zones; ++z) {
      std::ranges::copy(spot_prices(window, equilibrium, z), model[z].price.begin() + first);
      const auto output = fuel_output(window, equilibrium, z);
      for (int l = 0; l < output.size(); ++l) {
        std::ranges::copy(output[l], model[z].fuel_mw.at(window.fuels[l].name).begin() + first);
      }
    }
  };
  const auto outcomes = solve_batch({static_cast<int>(windows.size()), cut, keep}, options);
  for (int w = 0; w < windows.size(); ++w) windows[w].outcome = outcomes[w];

  Backtest backtest{std::move(windows)};
  for (int z = 0; z < zones; ++z) {
    backtest.estimates.push_back({"model", std::move(model[z]), z});
    backtest.estimates.push_back(
        {"week_earlier", week_earlier(history, zone_at(history, z).observed), z});
    backtest.estimates.push_back({"merit_order", std::move(merit_order[z]), z});
  }
  backtest.scores = score(history, backtest.estimates);
  return backtest;
}

}  // namespace powereq
