#include "estimation/plant_limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace powereq::estimation {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// The largest value, or 0, passing over gaps.
double largest(const std::vector<double>& values) {
  double result = 0;
  for (const double value : values) result = value > result ? value : result;
  return result;
}

/// Output with a station's own demand as zero, and without the rare readings that stand far above
/// all the others: one of those would set the capacity and both ramp rates.
std::vector<double> cleaned_output(const PlantHistory& plant, PlantFit& fit) {
  std::vector<double> positive;
  for (const double mw : plant.output_mw) {
    if (mw > 0) positive.push_back(mw);
  }
  double ceiling = qp::infinity;
  if (positive.size() >= 100) {
    const auto usual_top = positive.begin() + 1 + std::ssize(positive) / 1000;
    std::nth_element(positive.begin(), usual_top, positive.end(), std::greater());
    ceiling = 1.5 * std::max({*usual_top, plant.known.capacity_mw.value_or(0),
                              largest(plant.available_mw)});
  }
  std::vector<double> output = plant.output_mw;
  int faults = 0;
  for (double& mw : output) {
    if (mw < 0) mw = 0;
    if (mw > ceiling) {
      mw = missing;
      ++faults;
    }
  }
  if (faults > 0) {
    fit.notes.push_back(
        fmt::format("readings above {:.0f} MW were left out as meter faults: {}", ceiling, faults));
  }
  return output;
}

Estimate estimate_capacity(const PlantHistory& plant, const std::vector<double>& output) {
  if (plant.known.capacity_mw) return given(*plant.known.capacity_mw);
  double capacity = std::max(largest(output), largest(plant.available_mw));
  // Dividing by a low availability would magnify its rounding.
  const double reliable = 0.9 * largest(plant.availability);
  for (size_t j = 0; j < plant.availability.size(); ++j) {
    if (reliable > 0 && plant.availability[j] >= reliable) {
      capacity = std::fmax(capacity, output[j] / plant.availability[j]);
    }
  }
  return capacity > 0 ? Estimate{Estimate::Source::estimated, capacity} : Estimate{};
}

/// The largest step in `direction` (1 or -1), a minute. A plant that never moved that way through
/// the middle of its range has not shown what it can do, and a fall that comes with a loss of
/// availability is a trip.
Estimate estimate_ramp(const std::vector<double>& output, const std::vector<double>& available,
                       int direction, int period_minutes) {
  const double middle = largest(available) / 2;
  double steepest = 0;
  bool crossed = false;
  for (size_t j = 1; j < output.size(); ++j) {
    const double step = direction * (output[j] - output[j - 1]);
    const bool trip = available[j] < available[j - 1] && available[j] < output[j - 1];
    if (!(step > 0) || trip) continue;
    steepest = std::max(steepest, step);
    crossed = crossed || (output[j] > middle) != (output[j - 1] > middle);
  }
  return crossed ? Estimate{Estimate::Source::estimated, steepest / period_minutes} : Estimate{};
}

}  // namespace

std::vector<double> estimate_limits(const PlantHistory& plant, int period_minutes, PlantFit& fit) {
  const std::vector<double> output = cleaned_output(plant, fit);
  fit.capacity_mw = estimate_capacity(plant, output);

  std::vector<double> available = plant.available_mw;
  if (available.empty()) {
    available = plant.availability;
    available.resize(output.size(), 1);
    // With no capacity the output is zero throughout, and any scale serves.
    for (double& mw : available)
      mw *= std::isnan(fit.capacity_mw.value) ? 1 : fit.capacity_mw.value;
  }
  const auto ramp = [&](const std::optional<double>& known, int direction) {
    return known ? given(*known) : estimate_ramp(output, available, direction, period_minutes);
  };
  fit.ramp_up_mw_per_min = ramp(plant.known.ramp_up_mw_per_min, 1);
  fit.ramp_down_mw_per_min = ramp(plant.known.ramp_down_mw_per_min, -1);

  std::vector<double> load(output.size(), missing);
  const double slack = 0.1 * largest(available);
  size_t excesses = 0, running = 0, running_above = 0;
  for (size_t j = 0; j < output.size(); ++j) {
    if (output[j] > available[j] + slack) ++excesses;
    if (output[j] > slack) ++running;
    if (available[j] > 0 && output[j] > available[j] + slack) ++running_above;
    if (available[j] > 0 && !std::isnan(output[j]))
      load[j] = std::min(output[j] / available[j], 1.0);
  }
  if (running_above > std::max(running / 2, output.size() / 100)) {
    throw InputError(fmt::format(
        "plant '{}': its output is well above what was available in {} of the {} periods in which "
        "it ran. Give output and capacity in MW, and availability in MW or from 0 to 1",
        plant.name, running_above, running));
  }
  if (excesses > output.size() / 100) {
    fit.notes.push_back(fmt::format(
        "output is well above what was available in {} periods, and counts as full load",
        excesses));
  }
  return load;
}

}  // namespace powereq::estimation
