#include "powereq/fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "derivatives/nudge.hpp"
#include "fitting/comparison.hpp"
#include "fitting/descent.hpp"
#include "market/checks.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

using namespace fitting;
using namespace studies;

/// A history of more than twice so many windows is first fitted on a sample of about so many, which
/// leaves few steps for the whole.
constexpr int sample_windows = 16;
/// A fit ends when a step would save less than this share of the loss.
constexpr double sample_tolerance = 3e-3, final_tolerance = 1.5e-3;
/// The standard deviation of errors with heavy tails is about this times their usual loss.
constexpr double deviation_per_loss = 2;
/// Even exact data are taken to have errors of this share of the price.
constexpr double least_error_share = 1e-3;
/// A key is determined if its uncertainty is below this share of its size.
constexpr double most_uncertainty = 0.5;

struct Spans {
  std::vector<BacktestWindow> windows;
  std::vector<int> fitted, held_out, all;  ///< Indices of those.
};

void check_fit(const VariedScenario& history, const FitOptions& fit) {
  const Market& market = history.scenario().market;
  if (history.keys().empty()) throw InputError("a fit needs a key to vary");
  checks::number(fit.every, {.low = 1}, "the number of windows to each that is used");
  checks::number(fit.mix_weight, checks::not_negative, "the weight of the fuel mix");
  checks::number(fit.max_steps, checks::not_negative, "the most steps");
  for (const NumericKey& key : history.keys()) {
    if (key.name.ends_with(".lead_hours"))
      checks::refuse(key.name, "is a time, and cannot be fitted");
  }
  if (!fit.holdout) return;
  const long first = period_at(market, *fit.holdout);
  if (first >= 1 && first < market.delivery.periods) return;
  throw InputError(fmt::format("the holdout from {} must start inside the history, from {} to {}",
                               format_time(*fit.holdout), format_time(market.delivery.start),
                               format_time(period_start(market, market.delivery.periods))));
}

Spans spans_of(const Market& history, const FitOptions& fit) {
  const int end = history.delivery.periods;
  const int seen = fit.holdout ? static_cast<int>(period_at(history, *fit.holdout)) : end;
  Spans spans;
  const auto add = [&](const BacktestWindow& window, std::vector<int>& indices) {
    indices.push_back(static_cast<int>(spans.windows.size()));
    spans.all.push_back(indices.back());
    spans.windows.push_back(window);
  };
  const std::vector<BacktestWindow> earlier = cut_into_windows(history, fit.windows, 0, seen);
  for (size_t w = 0; w < earlier.size(); w += fit.every) add(earlier[w], spans.fitted);
  for (const BacktestWindow& window : cut_into_windows(history, fit.windows, seen, end))
    add(window, spans.held_out);
  if (earlier.size() > 1 || fit.holdout)
    require_parametric_risk(history, "a fit of several windows");
  return spans;
}

void require_targets(const Market& history, const Targets& targets,
                     const std::vector<int>& windows) {
  if (std::ranges::any_of(windows, [&](int w) { return !targets.of(w).empty(); })) return;
  throw InputError(fmt::format(
      "a fit needs {}.observed, or forward prices, with a value in the windows that it fits",
      history.zones.empty() ? "delivery" : "zone.NAME"));
}

bool descend(Descent& descent, const std::vector<int>& windows) {
  if (windows.size() > 2 * sample_windows) {
    std::vector<int> sample;
    for (int i = 0; i < sample_windows; ++i)
      sample.push_back(windows[(2 * i + 1) * windows.size() / (2 * sample_windows)]);
    descent.run(sample, sample_tolerance);
  }
  return descent.run(windows, final_tolerance);
}

/// Errors last for hours, so a day counts as one observation.
void judge_keys(const std::vector<NumericKey>& keys, const Descent& descent, const Targets& targets,
                double days, std::vector<FittedKey>& fitted) {
  const std::vector<double> sizes = sizes_of(keys, descent.values());
  const LinearModel model(descent.pass(), targets, sizes);
  const std::vector<Leverage> leverages = model.leverages();
  const double error = std::max(deviation_per_loss * model.usual_loss(),
                                least_error_share * targets.typical_price());
  const double resolved = error / std::sqrt(days);
  for (size_t k = 0; k < keys.size(); ++k) {
    const auto& [effect, own_effect, stand_in] = leverages[k];
    FittedKey& key = fitted[k];
    key.uncertainty = sizes[k] * resolved / own_effect;
    key.determined = key.uncertainty < most_uncertainty * sizes[k];
    const double least = keys[k].low == 0 ? 1.01 * least_effective(keys[k]) : keys[k].low;
    if (resolved / effect >= most_uncertainty) {
      key.note = "it has little or no effect on what was observed";
    } else if (!key.determined) {
      key.note = "other keys can stand in for it, chiefly " + keys[stand_in].name;
    } else if (key.value <= least || key.value >= keys[k].high) {
      key.note = "it is at the end of its range";
    }
  }
}

double days_solved(const Market& history, const Spans& spans, const Pass& pass) {
  double periods = 0;
  for (const int w : spans.fitted) periods += pass[w].outcome.solved ? spans.windows[w].periods : 0;
  return std::max(1.0, periods * period_hours(history) / 24);
}

}  // namespace

std::vector<std::string> Fit::settings() const {
  std::vector<std::string> all;
  for (const FittedKey& key : keys) all.push_back(fmt::format("{}={}", key.key, key.value));
  return all;
}

Fit run_fit(const VariedScenario& history, const FitOptions& fit, const StudyOptions& options) {
  check_fit(history, fit);
  const std::vector<Dropout> dropouts = find_dropouts(history.scenario().market);
  const Market sound = mended(history.scenario().market, dropouts);
  const Spans spans = spans_of(sound, fit);
  const Targets targets(sound, spans.windows, fit);
  require_targets(sound, targets, spans.fitted);

  Fit result;
  Passes passes(history, dropouts, spans.windows, targets, fit.windows, options);
  Descent descent(history.keys(), passes, targets, fit, result.steps);
  const Pass before = passes.run(history.values(), spans.all, Passes::Slopes::without);
  result.converged = descend(descent, spans.fitted);
  Pass after = descent.pass();
  result.solved = !passes.are_interrupted() && !std::isnan(loss_of(after, after, targets));
  // The descent's first step, off a value of 0, is taken on trust.
  const bool is_kept =
      result.solved && !(loss_of(after, before, targets) > loss_of(before, after, targets));
  const std::vector<double> values = is_kept ? descent.values() : history.values();
  for (size_t k = 0; k < values.size(); ++k)
    result.keys.push_back({history.keys()[k].name, history.keys()[k].value, values[k]});
  if (result.solved)
    judge_keys(history.keys(), descent, targets, days_solved(sound, spans, after), result.keys);
  if (!is_kept) {
    after = before;
  } else if (fit.holdout) {
    Pass later = passes.run(values, spans.held_out, Passes::Slopes::without);
    for (const int w : spans.held_out) after[w] = std::move(later[w]);
  }

  const Comparison comparison{sound, fit, spans.windows, targets, before, after};
  result.fitted = comparison.of(spans.fitted, false, result.forwards);
  result.holdout = comparison.of(spans.held_out, true, result.forwards);
  result.fitted.warnings = dropout_warnings(history.scenario().market, dropouts);
  return result;
}

}  // namespace powereq
