#include "powereq/calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "common/parallel.hpp"
#include "estimation/known_parameters.hpp"
#include "estimation/plant_costs.hpp"
#include "estimation/plant_limits.hpp"

namespace powereq {
namespace {

/// Larger numbers are slips, and their squares would overflow.
constexpr double largest_value = 1e15;

void check_series(const std::vector<double>& series, size_t periods, const std::string& what,
                  double low = -largest_value, double high = largest_value) {
  if (series.size() != periods) {
    throw InputError(fmt::format("{} has {} values for {} periods", what, series.size(), periods));
  }
  for (size_t j = 0; j < periods; ++j) {
    if (series[j] < low || series[j] > high) {
      throw InputError(fmt::format("{} is {} in period {}, outside the range from {:g} to {:g}",
                                   what, series[j], j + 1, low, high));
    }
  }
}

void check_plant(const FleetHistory& history, const PlantHistory& plant, size_t periods) {
  const std::string place = fmt::format("plant '{}'", plant.name);
  if (plant.fuel == "power" || plant.fuel == "carbon" || !history.prices.contains(plant.fuel)) {
    throw InputError(
        fmt::format("{}: its fuel '{}' is not a fuel with a price", place, plant.fuel));
  }
  check_series(plant.output_mw, periods, place + ": the output");
  if (!plant.availability.empty() && !plant.available_mw.empty()) {
    throw InputError(place + ": give the availability as a share or in MW, not both");
  }
  if (!plant.availability.empty()) {
    check_series(plant.availability, periods, place + ": the availability", 0, 1);
  }
  if (!plant.available_mw.empty()) {
    check_series(plant.available_mw, periods, place + ": the available capacity", 0);
  }
  for (const estimation::KnownField& field : estimation::known_fields) {
    const std::optional<double>& value = plant.known.*field.member;
    if (value && !field.allows(*value)) {
      throw InputError(fmt::format("{}: {}", place, field.complaint(*value)));
    }
  }
}

void check(const FleetHistory& history, const CalibrationOptions& options) {
  if (history.period_minutes < 1) throw InputError("a period must last at least a minute");
  if (!(options.price_scale > 1 / largest_value && options.price_scale < largest_value)) {
    throw InputError(fmt::format("the price scale must be positive, not {}", options.price_scale));
  }
  if (options.threads < 0) throw InputError("the number of threads must not be negative");
  for (const char* name : {"power", "carbon"}) {
    if (!history.prices.contains(name)) throw InputError(fmt::format("there is no {} price", name));
  }
  const size_t periods = history.prices.at("power").size();
  for (const auto& [name, series] : history.prices) {
    check_series(series, periods, fmt::format("the {} price", name));
  }
  for (const PlantHistory& plant : history.plants) check_plant(history, plant, periods);
}

std::optional<double> value_of(const Estimate& estimate) {
  return std::isnan(estimate.value) ? std::nullopt : std::optional(estimate.value);
}

PlantFit fit_plant(const FleetHistory& history, const PlantHistory& plant, double price_scale) {
  PlantFit fit{.name = plant.name};
  const std::vector<double> load = estimation::estimate_limits(plant, history.period_minutes, fit);
  const double variable_cost =
      estimation::estimate_costs({load, history.prices.at("power"), history.prices.at(plant.fuel),
                                  history.prices.at("carbon"), history.period_minutes},
                                 plant.known, price_scale, fit);
  if (value_of(fit.capacity_mw)) {
    fit.plant = Plant{.name = plant.name,
                      .fuel = plant.fuel,
                      .capacity_mw = fit.capacity_mw.value,
                      .fuel_per_mwh = fit.fuel_per_mwh.value,
                      .co2_per_mwh = fit.co2_per_mwh.value,
                      .ramp_up_mw_per_min = value_of(fit.ramp_up_mw_per_min),
                      .ramp_down_mw_per_min = value_of(fit.ramp_down_mw_per_min),
                      .variable_cost = variable_cost};
  }
  return fit;
}

}  // namespace

std::vector<PlantFit> calibrate(const FleetHistory& history, const CalibrationOptions& options) {
  check(history, options);
  std::vector<PlantFit> fits(history.plants.size());
  const int threads = std::min(resolve_threads(options.threads), resolve_threads(0));
  std::atomic<bool> stopped = false;
  parallel_for(threads, static_cast<int>(fits.size()), [&](int r) {
    try {
      if (options.interrupted && options.interrupted()) stopped = true;
      if (stopped) return;
      fits[r] = fit_plant(history, history.plants[r], options.price_scale);
      if (options.on_plant_fitted) options.on_plant_fitted();
    } catch (...) {
      stopped = true;
      throw;
    }
  });
  if (stopped) fits.clear();
  return fits;
}

}  // namespace powereq
