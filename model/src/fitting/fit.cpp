#include "powereq/fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "derivatives/nudge.hpp"
#include "fitting/comparison.hpp"
#include "fitting/descent.hpp"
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
  const Plan plan(history, fit);
  const Spans& spans = plan.spans;
  const Targets& targets = plan.targets;
  if (options.executor.run && !std::holds_alternative<ScenarioTexts>(history.source()))
    throw InputError("an executor needs the fit's scenario as texts");

  Fit result;
  Passes passes(plan, options, solver_of_batches(options));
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
    judge_keys(history.keys(), descent, targets, days_solved(plan.sound, spans, after),
               result.keys);
  if (!is_kept) {
    after = before;
  } else if (fit.holdout) {
    Pass later = passes.run(values, spans.held_out, Passes::Slopes::without);
    for (const int w : spans.held_out) after[w] = std::move(later[w]);
  }

  const Comparison comparison{plan.sound, fit, spans.windows, targets, before, after};
  result.fitted = comparison.of(spans.fitted, false, result.forwards);
  result.holdout = comparison.of(spans.held_out, true, result.forwards);
  result.fitted.warnings = dropout_warnings(history.scenario().market, plan.dropouts);
  return result;
}

}  // namespace powereq
