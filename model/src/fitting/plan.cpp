#include "fitting/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "market/checks.hpp"
#include "market/terms.hpp"

namespace powereq::fitting {
namespace {

using namespace studies;

const FitOptions& checked(const VariedScenario& history, const FitOptions& fit) {
  const Market& market = history.scenario().market;
  if (history.keys().empty()) throw InputError("a fit needs a key to vary");
  checks::number(fit.every, {.low = 1}, "the number of windows to each that is used");
  checks::number(fit.mix_weight, checks::not_negative, "the weight of the fuel mix");
  checks::number(fit.max_steps, checks::not_negative, "the most steps");
  for (const NumericKey& key : history.keys()) {
    if (key.name.ends_with(".lead_hours"))
      checks::refuse(key.name, "is a time, and cannot be fitted");
  }
  if (!fit.holdout) return fit;
  const long first = period_at(market, *fit.holdout);
  if (first >= 1 && first < market.delivery.periods) return fit;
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

}  // namespace

Plan::Plan(const VariedScenario& history, const FitOptions& options)
    : history(history),
      options(checked(history, options)),
      dropouts(find_dropouts(history.scenario().market)),
      sound(mended(history.scenario().market, dropouts)),
      spans(spans_of(sound, options)),
      targets(sound, spans.windows, options) {
  require_targets(sound, targets, spans.fitted);
}

}  // namespace powereq::fitting
