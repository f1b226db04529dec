// What leaving out plants saves.
#include <benchmark/benchmark.h>

#include <cmath>

#include "powereq/generate.hpp"
#include "powereq/scenario.hpp"
#include "solving/market_solver.hpp"

namespace powereq {
namespace {

/// A solve that leaves out the plants far from the margin, over one that keeps them all.
void screen(benchmark::State& state, const Market& market) {
  double screened = 0, whole = 0;
  for ([[maybe_unused]] auto _ : state) {
    const Equilibrium found = solve(market);
    const Equilibrium expected = MarketSolver({}).solve(market, {.holds = Holds{}});
    if (found.status != qp::Status::optimal ||
        std::abs(found.objective / expected.objective - 1) > 1e-7)
      return state.SkipWithError("the two solves disagree");
    screened += found.timings.total;
    whole += expected.timings.total;
  }
  state.counters["over_whole"] = screened / whole;
}

void screening(benchmark::State& state, const GenerateOptions& shape) {
  screen(state, generate(shape));
}

void screening_gb_2013(benchmark::State& state) {
  const std::filesystem::path file = POWEREQ_SHARED_DIR "/cases/gb-2013/scenario.toml";
  if (!exists(file)) return state.SkipWithError("the British case is absent");
  screen(state, read_scenario(file).market);
}

/// With one cost for all, no plant is far from the margin.
void screening_in_vain(benchmark::State& state) {
  Market market = generate({.rising_costs = true});
  for (Plant& plant : market.plants) {
    plant.fuel = "gas";
    plant.fuel_per_mwh = 70;
  }
  screen(state, market);
}

void seven_times(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(7)->Unit(benchmark::kSecond)->UseRealTime();
}

BENCHMARK_CAPTURE(screening, paper, {.risk = RiskForm::dense})->Apply(seven_times);
BENCHMARK_CAPTURE(screening, storage, {.stores = 40, .renewables = true, .rising_costs = true})
    ->Apply(seven_times);
BENCHMARK_CAPTURE(screening, zones,
                  {.zones = 5, .stores = 40, .renewables = true, .rising_costs = true})
    ->Apply(seven_times);
BENCHMARK_CAPTURE(screening, reserve,
                  {.stores = 40, .renewables = true, .rising_costs = true, .reserve = true})
    ->Apply(seven_times);
BENCHMARK(screening_gb_2013)->Apply(seven_times);
BENCHMARK(screening_in_vain)->Apply(seven_times);

}  // namespace
}  // namespace powereq
