#include "fitting/descent.hpp"

#include <algorithm>
#include <cmath>

#include "derivatives/nudge.hpp"

namespace powereq::fitting {
namespace {

using Values = std::vector<double>;

/// A key that cannot be negative keeps this share of its value in one step. At 0 it would lose its
/// variables, and with them its derivative.
constexpr double least_share_kept = 0.1;
/// A risk aversion is seldom known to a factor of ten, and prices are nearly linear in it.
constexpr double reach_of_risk_aversion = 10;
/// The box grows after a step that saves more than the first share of what was promised, and
/// shrinks after one that saves less than the second.
constexpr double good_share = 0.6, poor_share = 0.25;
constexpr double least_radius = 1e-3, greatest_radius = 8;
/// A saving below this share of the price is lost in the solver's tolerance.
constexpr double least_saving = 1e-10;

double lowest_value(const NumericKey& key) {
  return key.low == 0 ? std::min(least_effective(key), key.value > 0 ? key.value : qp::infinity)
                      : key.low;
}

int count_solved(const Pass& pass) {
  return static_cast<int>(std::ranges::count_if(
      pass, [](const SolvedWindow& window) { return window.outcome.solved; }));
}

}  // namespace

Values sizes_of(const std::vector<NumericKey>& keys, const Values& values) {
  Values sizes;
  for (size_t k = 0; k < keys.size(); ++k)
    sizes.push_back(std::max(std::abs(values[k]), keys[k].typical));
  return sizes;
}

Descent::Descent(const std::vector<NumericKey>& keys, Passes& passes, const Targets& targets,
                 const FitOptions& options, std::vector<FitStep>& steps)
    : keys_(keys), passes_(passes), targets_(targets), options_(options), steps_(steps) {
  for (const NumericKey& key : keys) values_.push_back(std::max(key.value, lowest_value(key)));
}

void Descent::record(const Pass& pass, bool kept) {
  steps_.push_back(
      {static_cast<int>(steps_.size()), count_solved(pass), loss_of(pass, pass, targets_), kept});
  if (options_.on_step) options_.on_step(steps_.back());
}

Values Descent::next_move(const LinearModel& model, const Values& sizes) const {
  Values lower, upper;
  for (size_t k = 0; k < keys_.size(); ++k) {
    const NumericKey& key = keys_[k];
    const double least =
        std::max(lowest_value(key), key.low == 0 ? least_share_kept * values_[k] : key.low);
    const double reach = key.name.ends_with(".risk_aversion") ? reach_of_risk_aversion : 1;
    lower.push_back(std::min(0.0, std::max(-radius_, (least - values_[k]) / sizes[k])));
    upper.push_back(std::max(0.0, std::min(radius_ * reach, (key.high - values_[k]) / sizes[k])));
  }
  return model.best_move(lower, upper);
}

bool Descent::run(std::span<const int> windows, double tolerance) {
  pass_ = passes_.run(values_, windows, Passes::Slopes::with);
  if (passes_.are_interrupted() || std::isnan(loss_of(pass_, pass_, targets_))) return false;
  record(pass_, true);
  while (radius_ >= least_radius) {
    const Values sizes = sizes_of(keys_, values_);
    const LinearModel model(pass_, targets_, sizes);
    const Values move = next_move(model, sizes);
    const double loss = loss_of(pass_, pass_, targets_), promised = loss - model.loss_after(move);
    if (promised < tolerance * model.usual_loss() + least_saving * targets_.typical_price())
      return true;
    if (steps_.size() > options_.max_steps) return false;

    Values trial = values_;
    double length = 0;
    for (size_t k = 0; k < trial.size(); ++k) {
      trial[k] = std::clamp(trial[k] + move[k] * sizes[k], lowest_value(keys_[k]), keys_[k].high);
      length = std::max(length, std::abs(move[k]));
    }
    Pass next(pass_.size());
    try {
      next = passes_.run(trial, windows, Passes::Slopes::with);
    } catch (const InputError&) {
      // Keys that are each in range may be malformed together, as correlations can be.
    }
    if (passes_.are_interrupted()) return false;
    // A step must not gain by making the windows that it fits worst infeasible.
    const bool loses_windows = count_solved(next) < 0.9 * count_solved(pass_);
    const double saved =
        loses_windows ? 0 : loss_of(pass_, next, targets_) - loss_of(next, pass_, targets_);
    record(next, saved > 0);
    if (saved > good_share * promised) radius_ = std::clamp(2 * length, radius_, greatest_radius);
    if (!(saved > poor_share * promised)) radius_ = std::min(radius_, length) / 3;
    if (!(saved > 0)) continue;
    values_ = std::move(trial);
    pass_ = std::move(next);
  }
  return true;
}

}  // namespace powereq::fitting
