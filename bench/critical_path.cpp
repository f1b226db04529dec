// How far a year's factorisations and solves could be shared among more threads than are at hand.
#include <benchmark/benchmark.h>

#include <algorithm>

#include "common/stopwatch.hpp"
#include "data/checks.hpp"
#include "data/scaled_problem.hpp"
#include "formulation/formulation.hpp"
#include "powereq/generate.hpp"
#include "schur/schur_backend.hpp"
#include "solving/screening.hpp"

namespace powereq::qp {
namespace {

struct TreeCost {
  Schedule schedule;
  double seconds = infinity;  ///< Of an iteration's factorisation and three solves, on one thread.
};

TreeCost cost_for(const Market& market, int threads) {
  const std::vector<Contract> traded = contracts(market);
  const Presets presets{.holds = screen_plants(market, traded, 50), .threads = threads};
  Problem programme = formulate(market, traded, 0, presets).problem;
  normalise(programme);
  const Options one_thread{.threads = 1, .equilibrate = false};
  const ScaledProblem problem(std::move(programme), one_thread);

  const NodeTree tree = analyse_blocks(problem.system());
  std::vector<Needs> needs;
  for (const std::unique_ptr<Node>& node : tree.nodes) needs.push_back(node->needs());
  TreeCost cost{make_schedule(tree.parent, needs, threads)};

  SchurBackend backend;
  backend.analyse(problem.system());
  const std::vector<double> diagonal(problem.unknowns(), 1);
  for (int round = 0; round < 5; ++round) {
    std::vector<double> vector = diagonal;
    const Stopwatch clock;
    backend.factor(diagonal);
    for (int solves = 0; solves < 3; ++solves) backend.solve(vector);
    cost.seconds = std::min(cost.seconds, clock.seconds());
  }
  return cost;
}

/// Work and critical path are the schedule's own estimates. The extra work of more cuts is timed.
void critical_path(benchmark::State& state) {
  const Market year = generate({.periods = 17520, .blocks = Covers::month});
  for ([[maybe_unused]] auto _ : state) {
    const TreeCost serial = cost_for(year, 1),
                   cut = cost_for(year, static_cast<int>(state.range(0)));
    const double parallelism = cut.schedule.work / cut.schedule.critical_path;
    state.counters["work"] = cut.schedule.work;
    state.counters["path"] = cut.schedule.critical_path;
    state.counters["extra_work"] = cut.seconds / serial.seconds;
    state.counters["speed_up"] = parallelism * serial.seconds / cut.seconds;
  }
}

BENCHMARK(critical_path)->Arg(4)->Arg(16)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace powereq::qp
