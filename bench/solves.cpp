// Whole solves. Counters give the iterations and the seconds in each phase.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "powereq/equilibrium.hpp"
#include "powereq/export.hpp"
#include "powereq/generate.hpp"
#include "powereq/scenario.hpp"

namespace powereq {
namespace {

Equilibrium checked_solve(benchmark::State& state, const Market& market,
                          const qp::Options& options) {
  Equilibrium equilibrium = solve(market, options);
  if (equilibrium.status != qp::Status::optimal) state.SkipWithError("the solve was not optimal");
  return equilibrium;
}

void synthetic(benchmark::State& state, const GenerateOptions& shape) {
  const Market market = generate(shape);
  Equilibrium last;
  for ([[maybe_unused]] auto _ : state) {
    last = checked_solve(state, market, {.threads = static_cast<int>(state.range(0))});
  }
  state.counters.insert({{"steps", last.iterations},
                         {"setup", last.timings.setup},
                         {"factor", last.timings.factor},
                         {"solve", last.timings.solve},
                         {"vectors", last.timings.vectors}});
}

void on_one_and_two_threads(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("threads")->Arg(1)->Arg(2)->Unit(benchmark::kMillisecond)->UseRealTime();
}

BENCHMARK_CAPTURE(synthetic, paper, {.risk = RiskForm::dense})->Apply(on_one_and_two_threads);
BENCHMARK_CAPTURE(synthetic, parametric, {})->Apply(on_one_and_two_threads);
BENCHMARK_CAPTURE(synthetic, factors, {.risk = RiskForm::factors})->Apply(on_one_and_two_threads);
BENCHMARK_CAPTURE(synthetic, players, {.producers = 12, .consumers = 6, .risk = RiskForm::dense})
    ->Apply(on_one_and_two_threads);
BENCHMARK_CAPTURE(synthetic, long, {.periods = 1920})->Apply(on_one_and_two_threads);

/// How time grows with one size while the others stay as they are.
void growth(benchmark::State& state, int GenerateOptions::*size) {
  GenerateOptions shape{.periods = 480};
  shape.*size = static_cast<int>(state.range(0));
  const Market market = generate(shape);
  for ([[maybe_unused]] auto _ : state)
    state.counters["steps"] = checked_solve(state, market, {}).iterations;
}

BENCHMARK_CAPTURE(growth, plants, &GenerateOptions::plants)
    ->RangeMultiplier(2)
    ->Range(128, 2048)
    ->Unit(benchmark::kMillisecond)
    ->UseRealTime();
BENCHMARK_CAPTURE(growth, producers, &GenerateOptions::producers)
    ->RangeMultiplier(2)
    ->Range(2, 32)
    ->Unit(benchmark::kMillisecond)
    ->UseRealTime();

/// Times two solves in turn and reports the ratio, so that both meet the same machine.
template <class MakeSecond>
void compare_on_gb_2013(benchmark::State& state, const char* ratio, const MakeSecond& make_second) {
  const std::filesystem::path file = POWEREQ_SHARED_DIR "/cases/gb-2013/scenario.toml";
  if (!std::filesystem::exists(file)) return state.SkipWithError("the reference cases are absent");
  const Market market = read_scenario(file).market;
  Market other = market;
  qp::Options options{.kkt = qp::Kkt::schur};
  make_second(other, options);
  double first = 0, second = 0;
  for ([[maybe_unused]] auto _ : state) {
    first += checked_solve(state, market, {.kkt = qp::Kkt::schur}).timings.total;
    second += checked_solve(state, other, options).timings.total;
  }
  state.counters["schur_seconds"] = first / static_cast<double>(state.iterations());
  state.counters[ratio] = second / first;
}

void gb_2013_sparse(benchmark::State& state) {
  compare_on_gb_2013(state, "sparse_over_schur",
                     [](Market&, qp::Options& options) { options.kkt = qp::Kkt::sparse; });
}

void gb_2013_start_ups(benchmark::State& state) {
  compare_on_gb_2013(state, "with_over_without", [](Market& market, qp::Options&) {
    // Assumed costs for each MW started.
    for (Plant& plant : market.plants)
      plant.startup_cost = plant.capacity_mw * (plant.fuel == "coal" ? 80 : 40);
  });
}

BENCHMARK(gb_2013_sparse)->Iterations(3)->Unit(benchmark::kMillisecond)->UseRealTime();
BENCHMARK(gb_2013_start_ups)->Iterations(5)->Unit(benchmark::kMillisecond)->UseRealTime();

/// The exported programme as a file would give it, with no labels and no dense terms, against the
/// same with both. The market's own solve would leave plants out, and so be of another programme.
void no_labels(benchmark::State& state, const GenerateOptions& shape) {
  const qp::Problem with_labels = export_programme(generate(shape)).named.problem;
  qp::Problem problem = with_labels;
  problem.hessian = qp::upper_hessian(problem);
  problem.hessian_form = qp::HessianForm::upper;
  problem.dense_terms.clear();
  problem.blocks = {};
  double labelled = 0, unlabelled = 0;
  for ([[maybe_unused]] auto _ : state) {
    const qp::Result base = qp::solve(with_labels, {.equilibrate = false});
    const qp::Result result = qp::solve(problem);
    if (base.status != qp::Status::optimal || result.status != qp::Status::optimal)
      return state.SkipWithError("it was not optimal");
    labelled += base.timings.total;
    unlabelled += result.timings.total;
  }
  state.counters["over_labelled"] = unlabelled / labelled;
}

void three_times(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(3)->Unit(benchmark::kSecond)->UseRealTime();
}

BENCHMARK_CAPTURE(no_labels, paper, {.risk = RiskForm::dense})->Apply(three_times);
BENCHMARK_CAPTURE(no_labels, parametric, {})->Apply(three_times);
BENCHMARK_CAPTURE(no_labels, starts, {.startup_costs = true})->Apply(three_times);
BENCHMARK_CAPTURE(no_labels, players, {.producers = 12, .consumers = 6})->Apply(three_times);
BENCHMARK_CAPTURE(no_labels, long, {.periods = 1920})->Apply(three_times);

/// Ten gas prices, each 2% above the last: a new solver for each, against one that is updated and
/// starts from the solution before.
void gas_sweep(benchmark::State& state, RiskForm risk) {
  Market market = generate({.risk = risk});
  const qp::Options options{.equilibrate = false};
  const ExportedProgramme first = export_programme(market);
  std::vector<std::vector<double>> costs;
  for (int point = 0; point < 10; ++point) {
    std::get<double>(std::ranges::find(market.fuels, "gas", &Fuel::name)->price) *= 1.02;
    const ExportedProgramme dearer = export_programme(market);
    // Each programme has its own unit of money.
    for (double& cost : costs.emplace_back(dearer.named.problem.cost)) {
      cost *= dearer.objective_scale / first.objective_scale;
    }
  }
  double cold = 0, warm = 0;
  for ([[maybe_unused]] auto _ : state) {
    qp::Problem problem = first.named.problem;
    qp::Solver solver(problem, options);
    qp::Result last = solver.solve();
    for (const std::vector<double>& cost : costs) {
      problem.cost = cost;
      const qp::Result afresh = qp::solve(problem, options);
      solver.update_cost(problem.cost);
      last = solver.solve(last);
      if (last.status != qp::Status::optimal ||
          std::abs(last.objective / afresh.objective - 1) > 1e-7) {
        return state.SkipWithError("the warm and cold solves disagree");
      }
      cold += afresh.timings.total;
      warm += last.timings.total;
    }
  }
  state.counters["warm_over_cold"] = warm / cold;
}

BENCHMARK_CAPTURE(gas_sweep, paper, RiskForm::dense)->Unit(benchmark::kSecond)->UseRealTime();
BENCHMARK_CAPTURE(gas_sweep, parametric, RiskForm::parametric)
    ->Unit(benchmark::kSecond)
    ->UseRealTime();

}  // namespace
}  // namespace powereq
