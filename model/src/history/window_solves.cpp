#include "history/window_solves.hpp"

#include "batch/carried.hpp"
#include "formulation/units.hpp"
#include "history/baselines.hpp"
#include "history/scores.hpp"
#include "history/windows.hpp"
#include "market/zones.hpp"

namespace powereq::studies {

SolvedWindows solve_windows(const Market& history, const WindowPlan& plan,
                            const SolveBatch& solve) {
  std::vector<BacktestWindow> windows =
      cut_into_windows(history, plan, 0, history.delivery.periods);
  std::vector<WindowSeries> series(windows.size());
  const WindowCutter cutter(history, plan);
  const Units units = natural_units(history);

  Batch batch{static_cast<int>(windows.size())};
  batch.market = [&](int w) {
    Market market = cutter.market_of(windows[w]);
    validate(market);
    series[w].merit_order.clear();
    for (int z = 0; z < zone_count(market); ++z)
      series[w].merit_order.push_back(merit_order(market, z));
    return market;
  };
  // Starting from another window's solution would save no time.
  batch.solve = [&](int, const Market& market, MarketSolver& solver) {
    return solver.solve(market, {.units = &units, .is_valid = true});
  };
  batch.on_solved = [&](int w, const Market& market, const Equilibrium& equilibrium) {
    for (int z = 0; z < zone_count(market); ++z)
      series[w].model.push_back(series_of(market, equilibrium, z));
  };
  batch.recipe = [&](Wire& wire) { wire(StudyKind::backtest, scenario_texts(history), plan); };
  batch.found = [&](int w, Wire& wire) { wire(series[w].model, series[w].merit_order); };
  const std::vector<Outcome> outcomes = solve(batch);
  for (int w = 0; w < batch.size; ++w) {
    windows[w].outcome = outcomes[w];
    series[w].lead = cutter.lead(windows[w]);
  }
  return {std::move(windows), std::move(series)};
}

void serve_backtest(Wire& recipe, const SolveBatch& solve) {
  const Market history = load_scenario(recipe.read<ScenarioTexts>()).market;
  solve_windows(history, recipe.read<WindowPlan>(), solve);
}

}  // namespace powereq::studies
