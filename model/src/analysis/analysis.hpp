// What follows from a solution, and why a market has none.
#pragma once

#include <string>
#include <vector>

#include "formulation/solves.hpp"
#include "powereq/equilibrium.hpp"

namespace powereq {

/// From the prices and the players' decisions, fills each contract's `volume_mw`, `traded` and
/// `futures_price`, the reserve, and each player's profit, standard deviation, trading costs and
/// utility.
void add_accounts(const Market& market, Equilibrium& equilibrium);

/// Likely slips of units in the market. `equilibrium` may hold no solution.
std::vector<std::string> warnings(const Market& market, const Equilibrium& equilibrium);

/// Throws InputError, naming the key, if a player's aversion to risk leaves the prices to rounding.
/// With no solution in `equilibrium`, it judges by the risk of trading all demand at spot.
void refuse_extreme_aversion(const Market& market, const std::vector<Contract>& contracts,
                             const Equilibrium& equilibrium, double typical_price);

inline constexpr const char* sink_advice =
    "Lower must_run, or add a sink: a plant with a fuel that is not traded, an availability of 0, "
    "a must_run of -1 and a variable_cost that is the lowest price.";

/// Proofs, found in linear time, that the market is infeasible. Empty for every feasible market.
std::vector<std::string> evident_obstacles(const Market& market,
                                           const std::vector<Contract>& contracts);

/// The trades in a direction of unboundedness.
std::vector<std::string> explain_arbitrage(const Market& market,
                                           const std::vector<Contract>& contracts,
                                           const Equilibrium& direction);

/// Why a solve ended `infeasible`, `unbounded` or in `numerical_failure`, in the market's terms.
/// May solve smaller programmes. Does not read `formulation.problem`.
std::vector<std::string> explain(const Market& market, const std::vector<Contract>& contracts,
                                 const Formulation& formulation, const qp::Result& result,
                                 Solves& solves);

}  // namespace powereq
