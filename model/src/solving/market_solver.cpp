#include "solving/market_solver.hpp"

#include <algorithm>

#include "analysis/analysis.hpp"
#include "assets/kinds.hpp"
#include "common/parallel.hpp"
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

/// Whether updates can turn the one into the other.
bool shares_analysis(const qp::Problem& kept, const qp::Problem& next) {
  const auto same_term = [](const qp::DenseTerm& a, const qp::DenseTerm& b) {
    return a.first == b.first && a.size == b.size && a.weight == b.weight && *a.matrix == *b.matrix;
  };
  return kept.constraints == next.constraints && kept.hessian.starts == next.hessian.starts &&
         kept.blocks == next.blocks &&
         std::ranges::equal(kept.dense_terms, next.dense_terms, same_term);
}

}  // namespace

void MarketSolver::load(qp::Problem problem, qp::Options options) {
  on_iteration_ = std::move(options.on_iteration);
  if (solver_ && shares_analysis(solver_->problem(), problem)) {
    solver_->update_cost(std::move(problem.cost));
    solver_->update_bounds(std::move(problem.lower), std::move(problem.upper));
    solver_->update_row_bounds(std::move(problem.row_lower), std::move(problem.row_upper));
    if (problem.hessian.values != solver_->problem().hessian.values)
      solver_->update_hessian(std::move(problem.hessian.values));
    return;
  }
  options.on_iteration = [this](const qp::Iteration& iteration) {
    return on_iteration_(iteration);
  };
  solver_.reset();
  solver_.emplace(std::move(problem), std::move(options));
  ++analyses_;
}

void MarketSolver::find_equilibrium(const Market& market, const SolveHints& hints, Solves& solves,
                                    Equilibrium& equilibrium) {
  const std::vector<Contract> traded = contracts(market);
  equilibrium.explanation = evident_obstacles(market, traded);
  if (!equilibrium.explanation.empty()) {
    equilibrium.status = qp::Status::infeasible;
    equilibrium.kkt = "none";
    return;
  }
  formulation_ = formulate(market, traded, solves.memory_limit(), hints.units);
  load(std::move(formulation_.problem), solves.next(formulation_));
  const Layout& layout = *formulation_.layout;
  const qp::Result* start = hints.warm_start;
  const bool fits = start && start->x.size() == layout.variables && start->y.size() == layout.rows;
  result_ = fits ? solver_->solve(*start) : solver_->solve();
  solves.count(result_);
  equilibrium.status = result_.status;
  equilibrium.objective = result_.objective * formulation_.objective_scale;
  equilibrium.kkt = result_.kkt;
  equilibrium.structure = result_.structure;
  equilibrium.residuals = result_.residuals;
  using enum qp::Status;
  const auto ended = [&](auto... statuses) { return ((result_.status == statuses) || ...); };
  if (ended(optimal, inaccurate)) {
    read_solution(market, traded, formulation_, result_, equilibrium);
    if (hints.finds_intervals) {
      add_price_intervals(formulation_, solver_->problem(), result_, solves.aside(),
                          equilibrium.contracts);
    }
    add_accounts(market, equilibrium);
  } else {
    solver_.reset();  // An explanation may need as much memory again.
  }
  if (ended(optimal, inaccurate, numerical_failure, iteration_limit)) {
    refuse_extreme_aversion(market, traded, equilibrium, layout.units.price);
  }
  if (ended(infeasible, unbounded, numerical_failure)) {
    equilibrium.explanation = explain(market, traded, formulation_, result_, solves);
  }
}

Equilibrium MarketSolver::solve(const Market& market, const SolveHints& hints) {
  Equilibrium equilibrium;
  Solves solves(options_, equilibrium);
  const SerialBlas serial_blas;
  validate(market);
  find_equilibrium(market, hints, solves, equilibrium);
  equilibrium.warnings = warnings(market, equilibrium);
  solves.finish();
  return equilibrium;
}

}  // namespace powereq
