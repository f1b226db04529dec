#include "fitting/comparison.hpp"

#include "market/zones.hpp"

namespace powereq::fitting {
namespace {

using namespace studies;

void score_forwards(std::span<const FittedForward> forwards, int zone, std::vector<Score>& scores) {
  std::vector<double> observed, before, after;
  for (const FittedForward& forward : forwards) {
    if (forward.observed.zone != zone) continue;
    observed.push_back(forward.observed.price);
    before.push_back(forward.before);
    after.push_back(forward.after);
  }
  if (observed.empty()) return;
  scores.push_back(score_of("forward", "before", before, observed, zone));
  scores.push_back(score_of("forward", "after", after, observed, zone));
}

}  // namespace

Backtest Comparison::of(const std::vector<int>& span, bool held_out,
                        std::vector<FittedForward>& forwards) const {
  Backtest result;
  if (span.empty()) return result;
  const WindowCutter cutter(history, options.windows);
  const auto series = [&](const Pass& pass, int zone) {
    Observed whole = blank_series(history);
    for (const int w : span) {
      if (pass[w].outcome.solved)
        copy_window(pass[w].series[zone], cutter.lead(windows[w]), windows[w], whole);
    }
    return whole;
  };
  const size_t first_forward = forwards.size();
  for (const int w : span) {
    result.windows.push_back({windows[w].first_period, windows[w].periods, after[w].outcome});
    for (size_t t = 0; t < std::min(before[w].values.size(), after[w].values.size()); ++t) {
      if (const int f = targets.of(w)[t].forward; f >= 0)
        forwards.push_back(
            {options.forwards[f], held_out, before[w].values[t], after[w].values[t]});
    }
  }
  for (int z = 0; z < zone_count(history); ++z) {
    result.estimates.push_back({"before", series(before, z), z});
    result.estimates.push_back({"after", series(after, z), z});
  }
  result.scores = score(history, result.estimates);
  for (int z = 0; z < zone_count(history); ++z)
    score_forwards(std::span(forwards).subspan(first_forward), z, result.scores);
  return result;
}

}  // namespace powereq::fitting
