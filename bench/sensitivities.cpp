// What ten keys' derivatives add to a solve, over the solve's own time.
#include <benchmark/benchmark.h>

#include "common/stopwatch.hpp"
#include "powereq/generate.hpp"
#include "powereq/sensitivity.hpp"

namespace powereq {
namespace {

void ten_keys(benchmark::State& state, const GenerateOptions& shape) {
  const VariedScenario scenario(
      scenario_texts(generate(shape)), {"format=2"},
      {"fuel.gas.price", "fuel.coal.price", "fuel.oil.price", "carbon.price",
       "delivery.demand_scale", "fuel.coal.availability_scale", "producer.*.risk_aversion",
       "consumer.*.risk_aversion", "product.spot.spread", "product.spot.impact"});
  double plain = 0, with_keys = 0;
  for ([[maybe_unused]] auto _ : state) {
    const Stopwatch first;
    const bool solved = solve(scenario.scenario().market).status == qp::Status::optimal;
    plain += first.seconds();
    const Stopwatch second;
    const size_t keys = solve_with_sensitivities(scenario).sensitivities.size();
    with_keys += second.seconds();
    if (!solved || keys != 10) return state.SkipWithError("it did not give ten derivatives");
  }
  state.counters["added_solves"] = with_keys / plain - 1;
}

void five_times(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(5)->Unit(benchmark::kSecond)->UseRealTime();
}

BENCHMARK_CAPTURE(ten_keys, paper, {.risk = RiskForm::dense})->Apply(five_times);
BENCHMARK_CAPTURE(ten_keys, parametric, {})->Apply(five_times);
BENCHMARK_CAPTURE(ten_keys, long, {.periods = 1920})->Apply(five_times);

}  // namespace
}  // namespace powereq
