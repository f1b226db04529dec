#include "fitting/passes.hpp"

#include <deque>

#include "batch/carried.hpp"
#include "common/machine.hpp"
#include "derivatives/displacement.hpp"
#include "derivatives/nudge.hpp"
#include "formulation/units.hpp"

namespace powereq::fitting {
namespace {

using namespace studies;

/// The share of memory that the windows' last solutions may take.
constexpr double memory_for_warm_starts = 0.25;

/// A history at some values of the keys, which is `step` from the pass's own in one of them.
struct Variant {
  Variant(Market market, const WindowPlan& plan, double step)
      : history(std::move(market)), cutter(history, plan), step(step) {}

  Market history;
  WindowCutter cutter;
  double step;
};

}  // namespace

Passes::Passes(const Plan& plan, const StudyOptions& options, SolveBatch solve)
    : plan_(plan),
      options_(options),
      solve_(std::move(solve)),
      memory_(options.solver.memory_limit > 0 ? options.solver.memory_limit : usable_memory()),
      units_(natural_units(plan.history.scenario().market)),
      last_solutions_(plan.spans.windows.size()) {}

Pass Passes::run(const std::vector<double>& values, std::span<const int> windows, Slopes slopes) {
  const VariedScenario& history = plan_.history;
  const std::vector<BacktestWindow>& all = plan_.spans.windows;
  const Targets& targets = plan_.targets;
  const WindowPlan& cuts = plan_.options.windows;
  // The history at `values`, and then nudged in each key. An executor's workers make their own.
  std::deque<Variant> variants;
  if (!options_.executor.run) {
    variants.emplace_back(mended(history.market_with(values), plan_.dropouts), cuts, 0);
    for (int k = 0; k < values.size() && slopes == Slopes::with && !are_interrupted(); ++k) {
      Nudge moved = nudge(history, values, k, usual_side(history.keys()[k]));
      variants.emplace_back(mended(std::move(moved.market), plan_.dropouts), cuts, moved.step);
    }
  }

  Pass pass(all.size());
  Batch batch{static_cast<int>(windows.size())};
  batch.market = [&](int i) { return variants[0].cutter.market_of(all[windows[i]]); };
  batch.solve = [&](int i, const Market& market, MarketSolver& solver) {
    const int w = windows[i];
    Equilibrium equilibrium = solver.solve(
        market, {.units = &units_, .warm_start = &last_solutions_[w], .finds_intervals = false});
    if (equilibrium.contracts.empty()) return equilibrium;
    const qp::Result& result = solver.result();
    const double bytes = 8.0 * static_cast<double>(2 * result.x.size() + result.y.size());
    if (bytes * static_cast<double>(all.size()) < memory_for_warm_starts * memory_)
      last_solutions_[w] = solver.solution();
    pass[w].slopes.clear();
    for (size_t v = 1; v < variants.size(); ++v) {
      const Variant& variant = variants[v];
      const auto way = displacement_to(variant.cutter.market_of(all[w]), solver);
      const auto rates = way ? rates_along(*way, variant.step, solver, equilibrium) : std::nullopt;
      // A key that would change this window's rows is left to the other windows.
      pass[w].slopes.push_back(rates ? targets.values(w, market, *rates)
                                     : std::vector<double>(targets.of(w).size()));
    }
    return equilibrium;
  };
  batch.on_solved = [&](int i, const Market& market, const Equilibrium& equilibrium) {
    SolvedWindow& solved = pass[windows[i]];
    solved.values = targets.values(windows[i], market, equilibrium);
    for (int z = 0; z < zone_count(market); ++z)
      solved.series.push_back(series_of(market, equilibrium, z));
  };
  batch.recipe = [&](Wire& wire) {
    write_recipe(wire);
    wire(values, std::vector(windows.begin(), windows.end()), slopes);
  };
  // The warm starts travel too, so that the steps are the same wherever the windows are solved.
  batch.given = [&](int i, Wire& wire) { wire(last_solutions_[windows[i]]); };
  batch.found = [&](int i, Wire& wire) {
    SolvedWindow& solved = pass[windows[i]];
    wire(solved.values, solved.slopes, solved.series, last_solutions_[windows[i]]);
  };
  const std::vector<Outcome> outcomes = solve_(batch);
  for (size_t i = 0; i < windows.size(); ++i) pass[windows[i]].outcome = outcomes[i];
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
  std::vector<int> windows;
  auto slopes = Passes::Slopes::without;
  recipe(texts, settings, keys, fit, options.solver.memory_limit, values, windows, slopes);
  const VariedScenario history(std::move(texts), settings, keys);
  const Plan plan(history, fit);
  Passes(plan, options, solve).run(values, windows, slopes);
}

}  // namespace powereq::fitting
