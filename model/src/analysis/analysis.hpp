// What follows from a solution, and why a market has none.
#pragma once

#include <string>
#include <vector>

#include "formulation/solves.hpp"
#include "powereq/equilibrium.hpp"

namespace powereq {

/// From the prices and the players' decisions, fills each contract's `volume_mw`, `traded` and
/// `futures_price`, and each player's profit, standard deviation, trading costs and utility.
void add_accounts(const Market& market, Equilibrium& equilibrium);

/// Likely slips of units in the market. `equilibrium` may hold no solution.
std::vector<std::string> warnings(const Market& market, const Equilibrium& equilibrium);

/// Throws InputError, naming the key, if a player's aversion to risk leaves the prices to rounding.
/// With no solution in `equilibrium`, it judges by the risk of trading all demand at spot.
void refuse_extreme_aversion(const Market& market, const std::vector<Contract>& contracts,
                             const Equilibrium& equilibrium, double typical_price);

/// Proofs, found in linear time, that the market is infeasible. Empty for every feasible market.
std::vector<std::string> evident_obstacles(const Market& market,
                                           const std::vector<Contract>& contracts);

/// Why a solve ended `infeasible`, `unbounded` or in `numerical_failure`, in the market's terms.
/// May solve smaller programmes. Does not read `formulation.problem`.
std::vector<std::string> explain(const Market& market, const std::vector<Contract>& contracts,
                                 const Formulation& formulation, const qp::Result& result,
                                 Solves& solves);

}  // namespace powereq
