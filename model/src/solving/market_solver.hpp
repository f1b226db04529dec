// Solves markets one after another. It keeps the analysis while their programmes differ only in
// costs and bounds, and the last solution for derivatives.
#pragma once

#include <optional>

#include "formulation/solves.hpp"
#include "programme/layout.hpp"

namespace powereq {

/// What a study that solves many like markets knows beforehand.
struct SolveHints {
  const Units* units = nullptr;            ///< The same for all, so that their analysis is too.
  const qp::Result* warm_start = nullptr;  ///< In those units. Ignored if it has another size.
  bool finds_intervals = true;             ///< False: every price is taken as unique.
};

class MarketSolver {
 public:
  explicit MarketSolver(qp::Options options) : options_(std::move(options)) {}
  MarketSolver(const MarketSolver&) = delete;
  MarketSolver& operator=(const MarketSolver&) = delete;

  /// As `powereq::solve`.
  Equilibrium solve(const Market& market, const SolveHints& hints = {});

  const qp::Options& options() const { return options_; }
  /// How many of its solves needed an analysis of their own.
  int analyses() const { return analyses_; }

  // The rest holds only after a solve that found an equilibrium.

  /// Its `problem` has been moved into `solver`.
  const Formulation& formulation() const { return formulation_; }
  const qp::Result& result() const { return result_; }
  const qp::Solver& solver() const { return *solver_; }
  qp::Solver& solver() { return *solver_; }

 private:
  void find_equilibrium(const Market& market, const SolveHints& hints, Solves& solves,
                        Equilibrium& equilibrium);
  void load(qp::Problem problem, qp::Options options);

  qp::Options options_;
  /// Of the solve that is under way. The solver outlives it, and so calls it through here.
  std::function<bool(const qp::Iteration&)> on_iteration_;
  Formulation formulation_;
  std::optional<qp::Solver> solver_;
  qp::Result result_;
  int analyses_ = 0;
};

}  // namespace powereq
