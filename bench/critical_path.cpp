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

const Options one_thread{.threads = 1, .equilibrate = false};

Problem programme_for(const Market& market, int threads) {
  const std::vector<Contract> traded = contracts(market);
  const Presets presets{.holds = screen_plants(market, traded, 50), .threads = threads};
  Problem programme = formulate(market, traded, 0, presets).problem;
  normalise(programme);
  return programme;
}

/// A market that is cut for so many threads, but solved on one.
class CutMarket {
 public:
  CutMarket(const Market& market, int threads)
      : problem_(programme_for(market, threads), one_thread), threads_(threads) {
    backend_.analyse(problem_.system());
  }

  Schedule schedule() const {
    const NodeTree tree = analyse_blocks(problem_.system());
    std::vector<Needs> needs;
    for (const std::unique_ptr<Node>& node : tree.nodes) needs.push_back(node->needs());
    return make_schedule(tree.parent, needs, threads_);
  }

  /// Times an iteration's factorisation and three solves.
  double seconds() {
    const std::vector<double> diagonal(problem_.unknowns(), 1);
    std::vector<double> vector = diagonal;
    const Stopwatch clock;
    backend_.factor(diagonal);
    for (int solves = 0; solves < 3; ++solves) backend_.solve(vector);
    return clock.seconds();
  }

 private:
  ScaledProblem problem_;
  int threads_;
  SchurBackend backend_;
};

/// Work and critical path are the schedule's own estimates. The extra work of more cuts is timed,
/// in turn with the uncut market, so that both meet the same load.
void critical_path(benchmark::State& state) {
  const Market year = generate({.periods = 17520, .blocks = Covers::month});
  for ([[maybe_unused]] auto _ : state) {
    CutMarket uncut(year, 1), cut(year, static_cast<int>(state.range(0)));
    std::vector<double> ratios(11);
    for (double& ratio : ratios) ratio = cut.seconds() / uncut.seconds();
    std::ranges::sort(ratios);
    const double extra_work = ratios[ratios.size() / 2];
    const Schedule schedule = cut.schedule();
    state.counters["work"] = schedule.work;
    state.counters["path"] = schedule.critical_path;
    state.counters["extra_work"] = extra_work;
    state.counters["speed_up"] = schedule.work / schedule.critical_path / extra_work;
  }
}

BENCHMARK(critical_path)->Arg(4)->Arg(16)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace powereq::qp
