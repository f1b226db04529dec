#include "estimation/plant_costs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "estimation/logistic_fit.hpp"
#include "estimation/plant_limits.hpp"

namespace powereq::estimation {
namespace {

using Source = Estimate::Source;

enum Part { fuel, carbon, margin };

/// Fewer passes through half load than this show too little of when the plant runs.
constexpr int fewest_switches = 4;

/// A plant's history in the scaled form that the fit takes.
struct Regression {
  std::array<std::optional<double>, 3> known;
  std::optional<double> co2_per_fuel;  ///< Set when carbon follows a fuel use that is fitted.
  std::vector<Observation> sample;
  double price_scale = 1;
  Parts unit{};           ///< The parameter for a scaled cost of 1; 0 if it is not fitted.
  Parts mean_driver{};    ///< Of the scaled drivers.
  double known_cost = 0;  ///< Per MWh, at mean prices.
  int window = 1;         ///< Errors may be correlated over this many observations.

  bool is_fitted(int part) const { return !known[part] && !(part == carbon && co2_per_fuel); }
};

double dot(const Parts& a, const Parts& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

void apply_knowledge(const KnownParameters& known, Regression& regression) {
  regression.known = {known.fuel_per_mwh, known.co2_per_mwh, known.margin};
  if (!known.co2_per_fuel) return;
  if (known.co2_per_mwh) {
    if (!known.fuel_per_mwh && *known.co2_per_fuel > 0) {
      regression.known[fuel] = *known.co2_per_mwh / *known.co2_per_fuel;
    }
  } else if (known.fuel_per_mwh) {
    regression.known[carbon] = *known.fuel_per_mwh * *known.co2_per_fuel;
  } else {
    regression.co2_per_fuel = known.co2_per_fuel;
  }
}

Regression make_regression(const CostHistory& history, const KnownParameters& known,
                           double price_scale) {
  Regression regression{.price_scale = price_scale};
  apply_knowledge(known, regression);
  Parts size{};
  for (size_t j = 0; j < history.load.size(); ++j) {
    if (std::isnan(history.load[j] + history.power[j] + history.fuel[j] + history.carbon[j]))
      continue;
    Parts drivers = {history.fuel[j] + regression.co2_per_fuel.value_or(0) * history.carbon[j],
                     history.carbon[j], 1};
    double known_cost = 0;
    for (const int k : {fuel, carbon, margin}) {
      known_cost += regression.known[k].value_or(0) * drivers[k];
      if (!regression.is_fitted(k)) drivers[k] = 0;
      size[k] += std::abs(drivers[k]);
    }
    regression.known_cost += known_cost;
    regression.sample.push_back(
        {history.load[j], (history.power[j] - known_cost) / price_scale, drivers});
  }
  const int count = static_cast<int>(regression.sample.size());
  if (count == 0) return regression;
  regression.known_cost /= count;
  for (const int k : {fuel, carbon, margin}) {
    if (size[k] == 0) continue;
    regression.unit[k] = price_scale * count / size[k];
    for (Observation& observation : regression.sample) {
      observation.drivers[k] *= count / size[k];
      regression.mean_driver[k] += observation.drivers[k] / count;
    }
  }
  // A plant is committed for a day at a time, and an unrecorded outage can last for weeks.
  const int day = 24 * 60 / history.period_minutes;
  regression.window = std::max({1, std::min(day, count / 5), count / 25});
  return regression;
}

int count_switches(Sample sample) {
  int switches = 0;
  for (size_t j = 1; j < sample.size(); ++j) {
    if ((sample[j].load > 0.5) != (sample[j - 1].load > 0.5)) ++switches;
  }
  return switches;
}

void record_quality(Sample sample, double loss, PlantFit& fit) {
  const auto count = static_cast<double>(sample.size());
  double mean = 0;
  for (const Observation& observation : sample) mean += observation.load / count;
  double variation = 0;
  for (const Observation& observation : sample) variation += std::pow(observation.load - mean, 2);
  fit.rms_error = std::sqrt(loss / count);
  if (variation > 1e-12) fit.r_squared = 1 - loss / variation;
}

/// A plant that never ran, or never stopped, bounds its cost on one side only.
bool is_one_sided(Sample sample, PlantFit& fit) {
  const auto [idlest, busiest] = std::ranges::minmax(sample, {}, &Observation::load);
  if (busiest.load > running_load && idlest.load <= running_load) return false;
  fit.notes.emplace_back(busiest.load <= running_load ? "never ran" : "never stopped");
  return true;
}

/// How far from its estimate a scaled cost may be, and the estimate still be of use: half of
/// itself, with a floor so that a true zero can be identified too.
double useful_precision(const Regression& regression, const Parts& cost, int part) {
  const double total =
      dot(cost, regression.mean_driver) + regression.known_cost / regression.price_scale;
  const double floor = part == carbon ? 0.15 / regression.unit[carbon] : 0.15 * total;
  return std::max(cost[part] / 2, floor);
}

/// Standard errors see only the dip that the fit lies in, which in a short history can be far
/// narrower than the valley. So move the part, refit the others, and ask for a clearly worse fit.
/// At twice the precision this agrees with the standard error wherever the loss is quadratic.
bool rivals_are_rejected(const Regression& regression, const Parts& cost, int part,
                         double precision) {
  for (const double shift : {2 * precision, -std::min(2 * precision, cost[part])}) {
    if (std::abs(shift) < precision) continue;
    // Start where the other parts make up the difference, since only there does the loss slope.
    Parts start = cost;
    start[part] += shift;
    const double others =
        dot(cost, regression.mean_driver) - cost[part] * regression.mean_driver[part];
    const double wanted = std::max(others - shift * regression.mean_driver[part], 0.0);
    for (const int k : {fuel, carbon, margin}) {
      if (k == part || regression.mean_driver[k] <= 0) continue;
      start[k] = others > 0 ? cost[k] * wanted / others : wanted / 2;
    }
    const Parts rival = fit_locally(regression.sample, start, part).cost;
    if (evidence_against(regression.sample, rival, cost, regression.window) < 2) return false;
  }
  return true;
}

/// The same test for the whole cost, at a half and at one and a half times its estimate.
bool rival_totals_are_rejected(const Regression& regression, const Parts& cost, double total) {
  const int part = static_cast<int>(std::ranges::max_element(regression.mean_driver) -
                                    regression.mean_driver.begin());
  return std::ranges::all_of(std::array{-0.5, 0.5}, [&](double change) {
    Parts rival = cost;
    rival[part] += change * total / regression.price_scale;
    return evidence_against(regression.sample, rival, cost, regression.window) >= 2;
  });
}

std::string why_unidentified(const Regression& regression, int part) {
  if (part == margin) return "the margin cannot be told from the other costs";
  const auto [low, high] = std::ranges::minmax(
      regression.sample, {}, [&](const Observation& o) { return o.drivers[part]; });
  const bool flat = high.drivers[part] - low.drivers[part] < 1e-6;
  return fmt::format("the {} price {}", part == fuel ? "fuel" : "carbon",
                     flat ? "is flat" : "moves too little on its own to show its effect");
}

std::array<Estimate*, 3> estimates_in(PlantFit& fit) {
  return {&fit.fuel_per_mwh, &fit.co2_per_mwh, &fit.margin};
}

/// Gives each fitted parameter its standard error, and its value if the data determines it.
void judge_parameters(const Regression& regression, const Parts& cost, PlantFit& fit) {
  const std::array<Parts, 4> combinations = {
      {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, regression.mean_driver}};
  const std::vector<double> errors =
      standard_errors(regression.sample, cost, combinations, regression.window);
  const double total =
      regression.known_cost + regression.price_scale * dot(cost, regression.mean_driver);
  const double error = regression.price_scale * errors.back();
  if (!(2 * error <= std::abs(total) / 2 && rival_totals_are_rejected(regression, cost, total))) {
    fit.notes.emplace_back("the history does not show the price at which it starts");
    return;
  }
  fit.cost_per_mwh = {Source::estimated, total, error};
  for (const int k : {fuel, carbon, margin}) {
    if (!regression.is_fitted(k)) continue;
    Estimate& estimate = *estimates_in(fit)[k];
    const double precision = useful_precision(regression, cost, k);
    if (std::isfinite(errors[k]) && 2 * errors[k] <= precision &&
        rivals_are_rejected(regression, cost, k, precision)) {
      estimate = {Source::estimated, cost[k] * regression.unit[k], errors[k] * regression.unit[k]};
    } else {
      fit.notes.push_back(why_unidentified(regression, k));
    }
  }
  if (regression.co2_per_fuel) {
    fit.co2_per_mwh = fit.fuel_per_mwh;
    fit.co2_per_mwh.value *= *regression.co2_per_fuel;
    fit.co2_per_mwh.std_error *= *regression.co2_per_fuel;
  }
}

}  // namespace

double estimate_costs(const CostHistory& history, const KnownParameters& known, double price_scale,
                      PlantFit& fit) {
  const Regression regression = make_regression(history, known, price_scale);
  const Sample sample = regression.sample;
  fit.periods = static_cast<int>(sample.size());
  for (const int k : {fuel, carbon, margin}) {
    if (regression.known[k]) *estimates_in(fit)[k] = given(*regression.known[k]);
  }
  if (sample.empty()) {
    fit.notes.emplace_back("never available in a period with output and prices");
    return fit.margin.value;
  }
  const bool all_known =
      regression.known[fuel] && regression.known[carbon] && regression.known[margin];
  if (all_known) {
    fit.cost_per_mwh = given(regression.known_cost);
  } else if (is_one_sided(sample, fit)) {
    return fit.margin.value;
  }

  const LogisticFit best = fit_globally(sample);
  record_quality(sample, best.loss, fit);
  if (all_known) return fit.margin.value;
  if (count_switches(sample) < fewest_switches) {
    fit.notes.emplace_back("started and stopped too seldom");
  } else if (!(fit.r_squared > 0)) {
    fit.notes.emplace_back("prices explain its output no better than a constant does");
  } else {
    judge_parameters(regression, best.cost, fit);
  }
  // A margin too vague to report still makes the total right, if the other two parts are known.
  const bool completes_total =
      regression.is_fitted(margin) &&
      !std::isnan(fit.cost_per_mwh.value + fit.fuel_per_mwh.value + fit.co2_per_mwh.value);
  return completes_total ? best.cost[margin] * regression.unit[margin] : fit.margin.value;
}

}  // namespace powereq::estimation
