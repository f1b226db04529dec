#include "fitting/passes.hpp"

#include <deque>

#include "batch/batch.hpp"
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

Passes::Passes(const VariedScenario& history, const std::vector<Dropout>& dropouts,
               const std::vector<BacktestWindow>& windows, const Targets& targets,
               const WindowPlan& plan, const StudyOptions& options)
    : history_(history),
      dropouts_(dropouts),
      windows_(windows),
      targets_(targets),
      plan_(plan),
      options_(options),
      units_(natural_units(history.scenario().market)),
      last_solutions_(windows.size()) {}

Pass Passes::run(const std::vector<double>& values, std::span<const int> windows, Slopes slopes) {
  const Variant base(mended(history_.market_with(values), dropouts_), plan_, 0);
  std::deque<Variant> nudged;
  for (int k = 0; k < values.size() && slopes == Slopes::with && !are_interrupted(); ++k) {
    Nudge moved = nudge(history_, values, k, usual_side(history_.keys()[k]));
    nudged.emplace_back(mended(std::move(moved.market), dropouts_), plan_, moved.step);
  }
  const double memory =
      options_.solver.memory_limit > 0 ? options_.solver.memory_limit : usable_memory();

  Pass pass(windows_.size());
  Batch batch{static_cast<int>(windows.size())};
  batch.market = [&](int i) { return base.cutter.market_of(windows_[windows[i]]); };
  batch.solve = [&](int i, const Market& market, MarketSolver& solver) {
    const int w = windows[i];
    Equilibrium equilibrium = solver.solve(
        market, {.units = &units_, .warm_start = &last_solutions_[w], .finds_intervals = false});
    if (equilibrium.contracts.empty()) return equilibrium;
    const qp::Result& result = solver.result();
    const double bytes = 8.0 * static_cast<double>(2 * result.x.size() + result.y.size());
    if (bytes * static_cast<double>(windows_.size()) < memory_for_warm_starts * memory)
      last_solutions_[w] = solver.solution();
    pass[w].slopes.clear();
    for (const Variant& variant : nudged) {
      const auto way = displacement_to(variant.cutter.market_of(windows_[w]), solver);
      const auto rates = way ? rates_along(*way, variant.step, solver, equilibrium) : std::nullopt;
      // A key that would change this window's rows is left to the other windows.
      pass[w].slopes.push_back(rates ? targets_.values(w, market, *rates)
                                     : std::vector<double>(targets_.of(w).size()));
    }
    return equilibrium;
  };
  batch.on_solved = [&](int i, const Market& market, const Equilibrium& equilibrium) {
    SolvedWindow& solved = pass[windows[i]];
    solved.values = targets_.values(windows[i], market, equilibrium);
    for (int z = 0; z < zone_count(market); ++z)
      solved.series.push_back(series_of(market, equilibrium, z));
  };
  const std::vector<Outcome> outcomes = solve_batch(batch, options_);
  for (size_t i = 0; i < windows.size(); ++i) pass[windows[i]].outcome = outcomes[i];
  return pass;
}

}  // namespace powereq::fitting
