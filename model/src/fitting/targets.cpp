#include "fitting/targets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/names.hpp"
#include "formulation/units.hpp"
#include "market/checks.hpp"
#include "market/terms.hpp"

namespace powereq::fitting {
namespace {

using namespace studies;

/// Of the values that are not NaN; 0 of none.
double mean_magnitude(const std::vector<double>& values) {
  double sum = 0, count = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    sum += std::abs(value);
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

double interquartile_range(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  return values.empty() ? 0 : values[3 * values.size() / 4] - values[values.size() / 4];
}

/// What a MW moves a zone's price by in its first `seen` periods, as far as their spreads show it.
/// Where one does not vary, it is the typical price over the zone's or the fuel's mean power.
double supply_slope(const ZoneView& zone, const std::vector<double>& output_mw, int seen,
                    double typical_price) {
  const std::vector<double> demand = part_of(zone.demand_mw, 0, seen);
  const double mw = std::max(mean_magnitude(demand), mean_magnitude(part_of(output_mw, 0, seen)));
  const double rise = interquartile_range(part_of(zone.observed.price, 0, seen)),
               run = interquartile_range(demand);
  constexpr double least_spread = 0.05;
  if (rise > least_spread * typical_price && run > least_spread * mw) return rise / run;
  return mw > 0 ? typical_price / mw : 0;
}

using Calendar = std::map<std::pair<int, Time>, int>;

Calendar by_product_and_start(const std::vector<Contract>& all) {
  Calendar calendar;
  for (int c = 0; c < all.size(); ++c) calendar[{all[c].product, all[c].delivery_start}] = c;
  return calendar;
}

[[noreturn]] void refuse_forward(const Market& history, const ForwardPrice& forward,
                                 const std::string& cause) {
  throw InputError(fmt::format("{}{}the {} contract from {} {}", forward.place,
                               forward.place.empty() ? "" : ": ",
                               input::quote(history.products[forward.product].name),
                               format_time(forward.delivery_start), cause));
}

}  // namespace

Targets::Targets(const Market& history, const std::vector<BacktestWindow>& windows,
                 const FitOptions& options)
    : quantities_(observed_quantities(history)), targets_(windows.size()) {
  const WindowCutter cutter(history, options.windows);
  const int seen = options.holdout ? static_cast<int>(period_at(history, *options.holdout))
                                   : history.delivery.periods;
  std::vector<double> prices;
  for (const ForwardPrice& forward : options.forwards) {
    if (period_at(history, forward.delivery_start) < seen) prices.push_back(forward.price);
  }
  for (int z = 0; z < zone_count(history); ++z)
    std::ranges::copy(part_of(zone_at(history, z).observed.price, 0, seen),
                      std::back_inserter(prices));
  typical_price_ = mean_magnitude(prices);
  if (typical_price_ == 0) typical_price_ = natural_units(history).price;

  for (int q = 0; q < quantities_.size(); ++q) {
    const ZoneView zone = zone_at(history, quantities_[q].zone);
    const std::vector<double>& observed = quantities_[q].in(zone.observed);
    const double per_mwh =
        quantities_[q].fuel.empty()
            ? 1
            : options.mix_weight * supply_slope(zone, observed, seen, typical_price_);
    for (int w = 0; w < windows.size() && per_mwh > 0; ++w) {
      for (int j = 0; j < windows[w].periods; ++j) {
        const double value = observed[windows[w].first_period + j];
        if (!std::isnan(value))
          targets_[w].push_back({value, per_mwh, 1, q, cutter.lead(windows[w]) + j});
      }
    }
  }
  add_forwards(history, cutter, windows, options);
}

// A contract that a window cuts short has another price, so it is refused.
void Targets::add_forwards(const Market& history, const WindowCutter& cutter,
                           const std::vector<BacktestWindow>& windows, const FitOptions& options) {
  const std::vector<Contract> whole = contracts(history);
  const Calendar of_history = by_product_and_start(whole);
  for (int w = 0; w < windows.size() && !options.forwards.empty(); ++w) {
    const Time from = period_start(history, windows[w].first_period),
               to = period_start(history, windows[w].first_period + windows[w].periods);
    const std::vector<Contract> own = contracts(cutter.market_of(windows[w]));
    const Calendar of_window = by_product_and_start(own);
    for (int f = 0; f < options.forwards.size(); ++f) {
      const ForwardPrice& forward = options.forwards[f];
      if (forward.delivery_start < from || forward.delivery_start >= to) continue;
      checks::number(forward.product, {0, history.products.size() - 1.0}, "a forward's product");
      checks::number(forward.zone, {0, zone_count(history) - 1.0}, "a forward's zone");
      checks::number(forward.price, checks::any_number, "a forward's price");
      const std::pair key(forward.product, forward.delivery_start);
      const bool covers_window = history.products[forward.product].covers == Covers::horizon;
      if (!covers_window && !of_history.contains(key))
        refuse_forward(history, forward, "is not one of the scenario's; none starts then");
      const Time end = forward.delivery_end.value_or(
          covers_window ? to : whole[of_history.at(key)].delivery_end);
      const auto found = of_window.find(key);
      const auto fits = [&](const Contract& contract) {
        return covers_window && !forward.delivery_end ? contract.delivery_end <= to
                                                      : contract.delivery_end == end;
      };
      if (found == of_window.end() || !fits(own[found->second])) {
        refuse_forward(history, forward,
                       fmt::format("to {} is whole in no window; {}", format_time(end),
                                   covers_window ? "a contract for the horizon must be one window, "
                                                   "with --overlap-hours 0"
                                                 : "lengthen --window-days or --overlap-hours"));
      }
      targets_[w].push_back({.observed = forward.price,
                             .weight = static_cast<double>(own[found->second].periods.size()),
                             .place = forward.zone * static_cast<int>(own.size()) + found->second,
                             .forward = f});
    }
  }
}

std::vector<double> Targets::values(int window, const Market& market,
                                    const Equilibrium& result) const {
  std::vector<Observed> by_zone;
  for (int z = 0; z < zone_count(market); ++z) by_zone.push_back(series_of(market, result, z));
  std::vector<const std::vector<double>*> series;
  for (const Quantity& quantity : quantities_)
    series.push_back(&quantity.in(by_zone[quantity.zone]));
  std::vector<double> values;
  for (const Target& target : targets_[window]) {
    values.push_back(target.quantity < 0 ? result.contracts[target.place].price
                                         : (*series[target.quantity])[target.place]);
  }
  return values;
}

}  // namespace powereq::fitting
