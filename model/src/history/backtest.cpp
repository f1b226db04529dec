#include "powereq/backtest.hpp"

#include <fmt/format.h>

#include "history/baselines.hpp"
#include "history/dropouts.hpp"
#include "history/scores.hpp"
#include "history/window_solves.hpp"
#include "history/windows.hpp"
#include "market/zones.hpp"

namespace powereq {
namespace {

using namespace studies;

void check_history(const Market& history) {
  validate(history);
  if (observed_quantities(history).empty()) {
    throw InputError(fmt::format("a backtest needs {}.observed, with a price or a fuel's output",
                                 history.zones.empty() ? "delivery" : "zone.NAME"));
  }
  require_parametric_risk(history, "a backtest");
}

}  // namespace

Backtest run_backtest(const Market& history, const WindowPlan& plan, const StudyOptions& options) {
  check_history(history);
  const std::vector<Dropout> dropouts = find_dropouts(history);
  const Market sound = mended(history, dropouts);
  const SolvedWindows solved = solve_windows(sound, plan, solver_of_batches(options));
  Backtest backtest{.windows = solved.windows, .warnings = dropout_warnings(history, dropouts)};
  const int zones = zone_count(sound);
  const auto joined = [&](std::vector<Observed> WindowSeries::*method) {
    std::vector whole(zones, blank_series(sound));
    for (size_t w = 0; w < solved.windows.size(); ++w) {
      const std::vector<Observed>& parts = solved.series[w].*method;
      for (size_t z = 0; z < parts.size(); ++z)
        copy_window(parts[z], solved.series[w].lead, solved.windows[w], whole[z]);
    }
    return whole;
  };
  std::vector model = joined(&WindowSeries::model), by_merit = joined(&WindowSeries::merit_order);

  // The page then shows a gap there, and scores nothing.
  for (const Dropout& dropout : dropouts) blank_out(dropout, model[dropout.zone]);
  for (int z = 0; z < zones; ++z) {
    const Observed& observed = zone_at(sound, z).observed;
    backtest.estimates.push_back({"model", model[z], z});
    backtest.estimates.push_back({"week_earlier", week_earlier(sound, observed), z});
    backtest.estimates.push_back({"merit_order", std::move(by_merit[z]), z});
    if (observed.price.empty()) continue;
    backtest.estimates.push_back(
        {"corrected", {corrected_price(sound, model[z].price, observed.price)}, z});
  }
  backtest.scores = score(history, backtest.estimates);
  return backtest;
}

Backtest run_backtest(const Market& history, int window_days, const StudyOptions& options) {
  return run_backtest(history, WindowPlan{window_days}, options);
}

}  // namespace powereq
