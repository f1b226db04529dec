#include "fitting/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "market/zones.hpp"

namespace powereq::fitting {
namespace {

using namespace studies;

void score_forwards(std::span<const FittedForward> forwards, int zone,
                    const std::vector<std::string>& incomplete, std::vector<Score>& scores) {
  std::vector<double> observed, before, after;
  for (const FittedForward& forward : forwards) {
    if (forward.observed.zone != zone) continue;
    observed.push_back(forward.observed.price);
    before.push_back(forward.before);
    after.push_back(forward.after);
  }
  if (observed.empty()) return;
  for (auto [method, prices] : {std::pair("before", before), {"after", after}}) {
    if (std::ranges::count(incomplete, method) > 0) prices.clear();
    scores.push_back(score_of("forward", method, prices, observed, zone));
  }
}

}  // namespace

Backtest Comparison::of(const std::vector<int>& span, bool held_out,
                        std::vector<FittedForward>& forwards) const {
  Backtest result;
  if (span.empty()) return result;
  const Market& history = plan.sound;
  const Windows& windows = plan.windows;
  const auto series = [&](const Pass& pass, int zone) {
    Observed whole = blank_series(history);
    for (const int w : span) {
      if (pass[w].outcome.solved) copy_window(pass[w].series[zone], 0, windows[w], whole);
    }
    return whole;
  };
  const size_t first_forward = forwards.size();
  for (const int w : span) {
    result.windows.push_back({windows[w].first_period, windows[w].periods, after[w].outcome});
    const auto value = [w](const Pass& pass, size_t t) {
      return pass[w].outcome.solved ? pass[w].values[t] : NAN;
    };
    for (size_t t = 0; t < plan.targets.of(w).size(); ++t) {
      if (const int f = plan.targets.of(w)[t].forward; f >= 0)
        forwards.push_back({plan.options.forwards[f], held_out, value(before, t), value(after, t)});
    }
  }
  for (int z = 0; z < zone_count(history); ++z) {
    result.estimates.push_back({"before", series(before, z), z});
    result.estimates.push_back({"after", series(after, z), z});
  }
  std::vector<std::string> incomplete;
  if (!solves_all(before, span)) incomplete.emplace_back("before");
  if (!solves_all(after, span)) incomplete.emplace_back("after");
  result.scores = score(history, result.estimates, incomplete);
  for (int z = 0; z < zone_count(history); ++z)
    score_forwards(std::span(forwards).subspan(first_forward), z, incomplete, result.scores);
  return result;
}

}  // namespace powereq::fitting
