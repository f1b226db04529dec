#include "history/window_solves.hpp"

#include "batch/carried.hpp"
#include "formulation/units.hpp"
#include "history/scores.hpp"

namespace powereq::studies {

std::vector<SolvedPiece> solve_pieces(const Market& history, const Pieces& pieces,
                                      const SolveBatch& solve) {
  std::vector<SolvedPiece> solved(pieces.size());
  const PieceCutter cutter(history);
  const Units units = natural_units(history);

  Batch batch{.size = static_cast<int>(pieces.size()), .has_one_thread_each = true};
  batch.market = [&](int p) {
    Market market = cutter.market_of(pieces[p]);
    validate(market);
    return market;
  };
  // Starting from another piece's solution would save no time.
  batch.solve = [&](int p, const Market& market, MarketSolver& solver) {
    return solver.solve(market, {.units = &units, .is_valid = true, .ends = pieces[p].ends});
  };
  batch.on_solved = [&](int p, const Market& market, const Equilibrium& equilibrium) {
    solved[p].series = series_of(market, equilibrium);
  };
  batch.recipe = [&](Wire& wire) { wire(StudyKind::backtest, scenario_texts(history), pieces); };
  batch.found = [&](int p, Wire& wire) { wire(solved[p].series); };
  const std::vector<Outcome> outcomes = solve(batch);
  for (int p = 0; p < batch.size; ++p) solved[p].outcome = outcomes[p];
  return solved;
}

void serve_backtest(Wire& recipe, const SolveBatch& solve) {
  const Market history = load_scenario(recipe.read<ScenarioTexts>()).market;
  solve_pieces(history, recipe.read<Pieces>(), solve);
}

}  // namespace powereq::studies
