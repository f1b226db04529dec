#include "powereq/equilibrium.hpp"

#include "analysis/analysis.hpp"
#include "assets/kinds.hpp"
#include "common/parallel.hpp"
#include "formulation/solves.hpp"
#include "intervals/price_intervals.hpp"

namespace powereq {
namespace {

void read_solution(const Market& market, const std::vector<Contract>& traded,
                   const Formulation& formulation, const qp::Result& result,
                   Equilibrium& equilibrium) {
  const std::vector<double> prices = formulation.prices(result.y);
  for (size_t c = 0; c < prices.size(); ++c) {
    equilibrium.contracts.push_back({.contract = traded[c % traded.size()],
                                     .price = prices[c],
                                     .zone = static_cast<int>(c / traded.size())});
  }
  Equilibrium decisions = formulation.decisions(result.x);
  equilibrium.players = std::move(decisions.players);
  auto player = equilibrium.players.begin();
  for (const Producer& producer : market.producers) player++->name = producer.name;
  for (const Consumer& consumer : market.consumers) player++->name = consumer.name;
  for (const ResultSeries& series : all_result_series(market)) {
    equilibrium.*series.member = std::move(decisions.*series.member);
  }
  for (const AssetKind* kind : asset_kinds()) kind->complete(market, equilibrium);
}

void find_equilibrium(const Market& market, Solves& solves, Equilibrium& equilibrium) {
  const std::vector<Contract> traded = contracts(market);
  equilibrium.explanation = evident_obstacles(market, traded);
  if (!equilibrium.explanation.empty()) {
    equilibrium.status = qp::Status::infeasible;
    equilibrium.kkt = "none";
    return;
  }
  Formulation formulation = formulate(market, traded, solves.memory_limit());
  std::optional<qp::Solver> solver(std::in_place, std::move(formulation.problem),
                                   solves.next(formulation));
  const qp::Result result = solver->solve();
  solves.count(result);
  equilibrium.status = result.status;
  equilibrium.objective = result.objective * formulation.objective_scale;
  equilibrium.kkt = result.kkt;
  equilibrium.structure = result.structure;
  equilibrium.residuals = result.residuals;
  using enum qp::Status;
  const auto ended = [&](auto... statuses) { return ((result.status == statuses) || ...); };
  if (ended(optimal, inaccurate)) {
    read_solution(market, traded, formulation, result, equilibrium);
    add_price_intervals(formulation, solver->problem(), result, solves.aside(),
                        equilibrium.contracts);
    add_accounts(market, equilibrium);
  }
  solver.reset();  // An explanation may need as much memory again.
  if (ended(optimal, inaccurate, numerical_failure, iteration_limit)) {
    refuse_extreme_aversion(market, traded, equilibrium, formulation.layout->units.price);
  }
  if (ended(infeasible, unbounded, numerical_failure)) {
    equilibrium.explanation = explain(market, traded, formulation, result, solves);
  }
}

}  // namespace

Equilibrium solve(const Market& market, const qp::Options& options) {
  Equilibrium equilibrium;
  Solves solves(options, equilibrium);
  const SerialBlas serial_blas;
  validate(market);
  find_equilibrium(market, solves, equilibrium);
  equilibrium.warnings = warnings(market, equilibrium);
  solves.finish();
  return equilibrium;
}

}  // namespace powereq
