#include "fitting/restarts.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace powereq::fitting {
namespace {

struct Leap {
  double width;  ///< In `leap_units`.
  bool is_from_origin = false;
};
constexpr std::array<Leap, 6> leaps = {{{0.1}, {0.3, true}, {0.03}, {0.3}, {0.12, true}, {0.01}}};
/// The first box of the descent from there is as wide as the leap, or as this.
constexpr double least_first_radius = 0.1;

/// A descent that has not overtaken the best after so many steps is given up.
constexpr int steps_of_trial = 10;
constexpr int steps_once_ahead = 20;
/// The restarts in a row that may find nothing: as many as come to the size, within the limits.
constexpr double fruitless_size = 3e5;
constexpr double least_fruitless = 6, most_fruitless = 30;

/// Coordinate `axis` of point `index`, from -1 to 1. The points fill a cube evenly, as its steps
/// are the powers of the number that generalises the golden ratio to so many dimensions.
double spread_evenly(int index, size_t axis, size_t dimensions) {
  double ratio = 2;
  for (int round = 0; round < 30; ++round)
    ratio = std::pow(1 + ratio, 1 / static_cast<double>(dimensions + 1));
  return 2 * std::fmod(0.5 + index * std::pow(ratio, -static_cast<double>(axis + 1)), 1) - 1;
}

/// A key that does little for its size, such as a low carbon price, may be many sizes off. One that
/// does nothing is left where it is.
std::vector<double> leap_units(const Descent& descent, const Point& point,
                               const std::vector<size_t>& jumping) {
  constexpr double most_sizes = 15, idle_sizes = 1e5;
  std::vector<double> units = descent.sizes(point.values);
  for (size_t k = 0; k < units.size(); ++k) {
    const double sizes = doubling_move(point.pass, descent.targets(), k) / units[k];
    if (std::ranges::count(jumping, k) == 0)
      units[k] *= sizes > idle_sizes ? 0 : std::clamp(sizes, 1.0, most_sizes);
  }
  return units;
}

}  // namespace

void restart_around(const Descent& descent, Point& point, const std::vector<double>& origin,
                    const std::vector<size_t>& jumping, const RestartLimits& limits,
                    const std::function<void(const Pass&, bool)>& on_restart) {
  const Targets& targets = descent.targets();
  const double patience = std::clamp(fruitless_size / limits.size, least_fruitless, most_fruitless);
  const std::vector<double> units = leap_units(descent, point, jumping);
  for (int n = 0, fruitless = 0; n < limits.steps && fruitless < patience; ++n) {
    const double loss = loss_of(point.pass, point.pass, targets);
    if (jumping.empty() || is_exact(loss, targets) || descent.is_interrupted()) return;
    const auto [width, is_from_origin] = leaps[n % leaps.size()];
    std::vector<double> from = point.values, move(from.size());
    for (size_t k = 0; k < from.size(); ++k) {
      if (is_from_origin && units[k] > 0) from[k] = origin[k];
      move[k] = width * spread_evenly(n + 1, k, from.size());
      // A leap turns back at the end of the key's range, and at 0 if it started above.
      const NumericKey& key = descent.keys()[k];
      const double end = from[k] + move[k] * units[k];
      if (end < (origin[k] > 0 ? std::max(key.low, 0.0) : key.low) || end > key.high) move[k] *= -1;
    }
    Point trial = descent.at(descent.moved(from, move, units), Passes::Aim::slopes);
    ++fruitless;
    if (!solves_as_much(trial.pass, point.pass)) continue;
    descent.run(trial,
                {steps_of_trial, limits.tolerance, std::max(width, least_first_radius), units});
    const bool is_better = descent.saving(point.pass, trial.pass) > 0;
    if (is_better) descent.run(trial, {steps_once_ahead, limits.tolerance, width, units});
    on_restart(trial.pass, is_better);
    if (descent.saving(point.pass, trial.pass) > 10 * limits.tolerance * loss) fruitless = 0;
    if (is_better) point = std::move(trial);
  }
}

}  // namespace powereq::fitting
