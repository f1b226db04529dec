#include "powereq/backtest.hpp"

#include <fmt/format.h>

#include "batch/batch.hpp"
#include "formulation/units.hpp"
#include "history/baselines.hpp"
#include "history/dropouts.hpp"
#include "history/scores.hpp"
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
  Backtest backtest{.windows = cut_into_windows(sound, plan, 0, sound.delivery.periods),
                    .warnings = dropout_warnings(history, dropouts)};
  const WindowCutter cutter(sound, plan);
  const Units units = natural_units(sound);
  // Each window writes only its own periods of these, so they need no lock.
  const int zones = zone_count(sound);
  std::vector model(zones, blank_series(sound)), by_merit = model;

  Batch batch{static_cast<int>(backtest.windows.size())};
  batch.market = [&](int w) {
    const BacktestWindow& window = backtest.windows[w];
    Market market = cutter.market_of(window);
    validate(market);
    for (int z = 0; z < zones; ++z)
      copy_window(merit_order(market, z), cutter.lead(window), window, by_merit[z]);
    return market;
  };
  // Starting from another window's solution would save no time.
  batch.solve = [&](int, const Market& market, MarketSolver& solver) {
    return solver.solve(market, {.units = &units, .is_valid = true});
  };
  batch.on_solved = [&](int w, const Market& market, const Equilibrium& equilibrium) {
    const BacktestWindow& window = backtest.windows[w];
    for (int z = 0; z < zones; ++z)
      copy_window(series_of(market, equilibrium, z), cutter.lead(window), window, model[z]);
  };
  const std::vector<Outcome> outcomes = solve_batch(batch, options);
  for (int w = 0; w < batch.size; ++w) backtest.windows[w].outcome = outcomes[w];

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
