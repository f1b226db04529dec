#include "fitting/passes.hpp"

#include <algorithm>
#include <deque>

#include "batch/carried.hpp"
#include "common/machine.hpp"
#include "derivatives/displacement.hpp"
#include "derivatives/nudge.hpp"
#include "formulation/units.hpp"
#include "market/terms.hpp"

namespace powereq::fitting {
namespace {

using namespace studies;

/// The share of memory that the windows' last solutions may take.
constexpr double memory_for_warm_starts = 0.25;

/// A history at some values of the keys, which is `step` from the pass's own in one of them.
struct Variant {
  Variant(Market market, double step) : history(std::move(market)), cutter(history), step(step) {}

  Market history;
  PieceCutter cutter;
  double step;
};

/// Adds the slopes by the key in which `variant` differs, of the piece that `solver` has solved.
void add_slopes(const Variant& variant, const Piece& piece, const Market& market,
                const Equilibrium& equilibrium, MarketSolver& solver, const Targets& targets,
                Pass& pass) {
  const auto way = displacement_to(variant.cutter.market_of(piece), solver);
  const auto rates = way ? rates_along(*way, variant.step, solver, equilibrium) : std::nullopt;
  const std::vector<Observed> series = rates ? series_of(market, *rates) : std::vector<Observed>();
  for (const int w : piece.windows) {
    // A key that would change this piece's rows is left to the others, and to probes.
    pass[w].slopes.push_back(rates ? targets.values(w, piece.first_period, series, *rates)
                                   : std::vector<double>(targets.of(w).size()));
  }
}

Observed part_of_series(const Observed& series, int first, int periods) {
  Observed part{part_of(series.price, first, periods)};
  for (const auto& [fuel, mw] : series.fuel_mw) part.fuel_mw[fuel] = part_of(mw, first, periods);
  return part;
}

}  // namespace

bool solves_as_much(const Pass& pass, const Pass& other) {
  return std::ranges::equal(pass, other, [](const SolvedWindow& own, const SolvedWindow& theirs) {
    return own.outcome.solved || !theirs.outcome.solved;
  });
}

bool solves_all(const Pass& pass, const std::vector<int>& windows) {
  return std::ranges::all_of(windows, [&](int w) { return pass[w].outcome.solved; });
}

Passes::Passes(const Plan& plan, const StudyOptions& options, SolveBatch solve)
    : plan_(plan),
      options_(options),
      solve_(std::move(solve)),
      memory_(options.solver.memory_limit > 0 ? options.solver.memory_limit : usable_memory()),
      units_(natural_units(plan.history.scenario().market)) {}

Pass Passes::run(const std::vector<double>& values, const Pieces& pieces, Aim aim) {
  const VariedScenario& history = plan_.history;
  // The history at `values`, and then nudged in each key. An executor's workers make their own.
  std::deque<Variant> variants;
  if (!options_.executor.run) {
    variants.emplace_back(mended(history.market_with(values), plan_.dropouts), 0);
    for (int k = 0; k < values.size() && aim == Aim::slopes && !are_interrupted(); ++k) {
      Nudge moved = nudge(history, values, k, usual_side(history.keys()[k]));
      variants.emplace_back(mended(std::move(moved.market), plan_.dropouts), moved.step);
    }
  }
  std::vector<Solution*> starts;
  for (const Piece& piece : pieces)
    starts.push_back(&last_solutions_[{piece.first_period, piece.periods}]);

  Pass pass(plan_.windows.size());
  Batch batch{.size = static_cast<int>(pieces.size()), .has_one_thread_each = true};
  batch.market = [&](int p) { return variants[0].cutter.market_of(pieces[p]); };
  batch.solve = [&](int p, const Market& market, MarketSolver& solver) {
    SolveHints hints;
    if (aim != Aim::report)
      hints = {.units = &units_, .warm_start = starts[p], .finds_intervals = false};
    hints.ends = pieces[p].ends;
    Equilibrium equilibrium = solver.solve(market, hints);
    if (equilibrium.contracts.empty()) return equilibrium;
    const qp::Result& result = solver.result();
    const double bytes = 8.0 * static_cast<double>(2 * result.x.size() + result.y.size());
    if (bytes * plan_.sound.delivery.periods < memory_for_warm_starts * memory_ * pieces[p].periods)
      *starts[p] = solver.solution();
    for (const int w : pieces[p].windows) pass[w].slopes.clear();
    for (size_t v = 1; v < variants.size(); ++v)
      add_slopes(variants[v], pieces[p], market, equilibrium, solver, plan_.targets, pass);
    return equilibrium;
  };
  batch.on_solved = [&](int p, const Market& market, const Equilibrium& equilibrium) {
    const std::vector<Observed> by_zone = series_of(market, equilibrium);
    const int first = pieces[p].first_period;
    for (const int w : pieces[p].windows) {
      pass[w].values = plan_.targets.values(w, first, by_zone, equilibrium);
      const BacktestWindow& window = plan_.windows[w];
      for (size_t z = 0; z < by_zone.size() && aim == Aim::report; ++z) {
        pass[w].series.push_back(
            part_of_series(by_zone[z], window.first_period - first, window.periods));
      }
    }
  };
  batch.recipe = [&](Wire& wire) {
    write_recipe(wire);
    wire(values, pieces, aim);
  };
  // The warm starts travel too, so that the steps are the same wherever the pieces are solved.
  batch.given = [&](int p, Wire& wire) { wire(*starts[p]); };
  batch.found = [&](int p, Wire& wire) {
    for (const int w : pieces[p].windows) wire(pass[w].values, pass[w].slopes, pass[w].series);
    wire(*starts[p]);
  };
  const std::vector<Outcome> outcomes = solve_(batch);
  for (size_t p = 0; p < pieces.size(); ++p) {
    for (const int w : pieces[p].windows) pass[w].outcome = outcomes[p];
  }
  return pass;
}

void Passes::write_recipe(Wire& wire) const {
  const VariedScenario& history = plan_.history;
  std::vector<std::string> keys;
  for (const NumericKey& key : history.keys()) keys.push_back(key.name);
  wire(StudyKind::fit, std::get<ScenarioTexts>(history.source()),
       history.scenario().market.settings, keys, plan_.options, memory_);
}

void serve_fit(Wire& recipe, const SolveBatch& solve) {
  ScenarioTexts texts;
  std::vector<std::string> settings, keys;
  FitOptions fit;
  StudyOptions options;
  std::vector<double> values;
  Pieces pieces;
  auto aim = Passes::Aim::values;
  recipe(texts, settings, keys, fit, options.solver.memory_limit, values, pieces, aim);
  const VariedScenario history(std::move(texts), settings, keys);
  const Plan plan(history, fit);
  Passes(plan, options, solve).run(values, pieces, aim);
}

}  // namespace powereq::fitting
