#include "powereq/equilibrium.hpp"

#include <cmath>

#include "analysis/analysis.hpp"
#include "assets/kinds.hpp"
#include "common/parallel.hpp"
#include "common/stopwatch.hpp"
#include "formulation/formulation.hpp"

namespace powereq {
namespace {

/// The solver reports in the programme's units, and the caller expects currency.
qp::Options solver_options(const qp::Options& options, double objective_scale, double seconds_used,
                           std::vector<qp::Iteration>& history) {
  qp::Options adapted = options;
  adapted.equilibrate = false;
  adapted.check_convexity = false;  // `validate` has seen to it.
  if (options.time_limit >= 0)
    adapted.time_limit = std::max(options.time_limit - seconds_used, 0.0);
  history.reserve(256);
  adapted.on_iteration = [&options, objective_scale, &history](qp::Iteration iteration) {
    iteration.objective *= objective_scale;
    history.push_back(iteration);
    return !options.on_iteration || options.on_iteration(iteration);
  };
  return adapted;
}

void read_solution(const Market& market, std::vector<Contract> traded,
                   const Formulation& formulation, const qp::Result& result,
                   Equilibrium& equilibrium) {
  const std::vector<double> prices = formulation.prices(result.y);
  for (size_t c = 0; c < traded.size(); ++c)
    equilibrium.contracts.push_back({std::move(traded[c]), prices[c]});
  Equilibrium decisions = formulation.decisions(result.x);
  equilibrium.players = std::move(decisions.players);
  auto player = equilibrium.players.begin();
  for (const Producer& producer : market.producers) player++->name = producer.name;
  for (const Consumer& consumer : market.consumers) player++->name = consumer.name;
  for (const ResultSeries& series : all_result_series(market)) {
    equilibrium.*series.member = std::move(decisions.*series.member);
  }
  add_accounts(market, equilibrium);
}

void find_equilibrium(const Market& market, const qp::Options& options, const Stopwatch& clock,
                      Equilibrium& equilibrium) {
  std::vector<Contract> traded = contracts(market);
  equilibrium.explanation = evident_obstacles(market, traded);
  if (!equilibrium.explanation.empty()) {
    equilibrium.status = qp::Status::infeasible;
    equilibrium.kkt = "none";
    return;
  }
  Formulation formulation = formulate(market, traded, options.memory_limit);
  const qp::Result result = qp::solve(std::move(formulation.problem),
                                      solver_options(options, formulation.objective_scale,
                                                     clock.seconds(), equilibrium.convergence));
  equilibrium.status = result.status;
  equilibrium.objective = result.objective * formulation.objective_scale;
  equilibrium.iterations = result.iterations;
  equilibrium.kkt = result.kkt;
  equilibrium.structure = result.structure;
  equilibrium.residuals = result.residuals;
  equilibrium.timings = result.timings;
  switch (result.status) {
    case qp::Status::optimal:
    case qp::Status::inaccurate:
      return read_solution(market, std::move(traded), formulation, result, equilibrium);
    case qp::Status::infeasible:
    case qp::Status::unbounded:
    case qp::Status::numerical_failure:
      equilibrium.explanation = explain(market, traded, formulation, result, options);
      return;
    default:
      return;
  }
}

}  // namespace

Equilibrium solve(const Market& market, const qp::Options& options) {
  const Stopwatch clock;
  const SerialBlas serial_blas;
  validate(market);
  Equilibrium equilibrium;
  find_equilibrium(market, options, clock, equilibrium);
  equilibrium.warnings = warnings(market, equilibrium);
  qp::Timings& timings = equilibrium.timings;
  timings.total = clock.seconds();
  timings.setup = timings.total - timings.factor - timings.solve - timings.vectors;
  return equilibrium;
}

std::vector<double> spot_prices(const Market& market, const Equilibrium& equilibrium) {
  std::vector<const ContractResult*> latest(market.delivery.periods);
  // Of contracts traded at one time, the shortest says most about a single period.
  const auto rank = [](const ContractResult& result) {
    return std::pair(result.contract.traded, -static_cast<long>(result.contract.periods.size()));
  };
  for (const ContractResult& result : equilibrium.contracts) {
    for (int period : result.contract.periods) {
      if (!latest.at(period) || rank(result) > rank(*latest[period])) latest[period] = &result;
    }
  }
  std::vector<double> prices;
  for (const ContractResult* result : latest) prices.push_back(result ? result->price : NAN);
  return prices;
}

}  // namespace powereq
