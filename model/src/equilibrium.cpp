#include "powereq/equilibrium.hpp"

#include "solving/market_solver.hpp"

namespace powereq {

Equilibrium solve(const Market& market, const qp::Options& options) {
  return MarketSolver(options).solve(market);
}

}  // namespace powereq
