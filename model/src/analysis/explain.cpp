// An infeasible market is explained by solving for the least demand that must go unserved, with
// its rules put back one at a time: ramps, then the shapes of the contracts, then the trade limit.
// An unbounded one is explained by reading the solver's direction as trades.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "analysis/accounts.hpp"
#include "analysis/analysis.hpp"
#include "assets/kinds.hpp"
#include "base/time.hpp"
#include "market/terms.hpp"
#include "market/wording.hpp"

namespace powereq {
namespace {

using Lines = std::vector<std::string>;

/// The one thing that can make a market infeasible although demand may go unserved.
constexpr const char* unsold_output =
    "The output of plants that ramp down from their initial_mw cannot all be sold.";

/// The same constraints, where all that counts is the energy that goes unserved.
Market without_economics(Market market) {
  market.interest_rate = 0;
  market.risk = ParametricRisk{};
  market.value_of_lost_load = 2;
  market.fuels = {{"fuel", "", 0.5}};
  market.carbon_price = 0.0;
  for (const AssetKind* kind : asset_kinds()) kind->level_costs(market, 0.5);
  for (Product& product : market.products) product.spread = product.impact = 0;
  for (Producer& producer : market.producers) producer.risk_aversion = 0;
  for (Consumer& consumer : market.consumers) consumer.risk_aversion = 0;
  return market;
}

Market without_limit(Market market) {
  market.trade_limit_mw.reset();
  return market;
}

/// One producer sells to one consumer, period by period.
Market without_contracts(Market market) {
  market.products = {{.name = "spot", .lead_hours = 0}};
  market.producers.resize(1);
  market.consumers = {{.name = "demand"}};
  return without_limit(std::move(market));
}

struct Shortfall {
  qp::Status status;
  std::vector<double> mw;  ///< By period; empty if there is no solution.
};

Shortfall least_shortfall(const Market& market, Solves& solves) {
  if (solves.are_used_up()) return {qp::Status::iteration_limit};
  Formulation formulation = formulate(market, contracts(market), solves.memory_limit());
  qp::Options options = solves.next(formulation);
  options.tolerance = qp::Options{}.tolerance;
  const qp::Result result = qp::solve(std::move(formulation.problem), options);
  solves.count(result);
  if (result.status != qp::Status::optimal && result.status != qp::Status::inaccurate)
    return {result.status};
  std::vector<double> mw(market.delivery.periods);
  for (const PlayerResult& player : formulation.decisions(result.x).players) {
    for (int j = 0; j < player.unserved_mw.size(); ++j) mw[j] += player.unserved_mw[j];
  }
  return {result.status, std::move(mw)};
}

struct Rule {
  Market market;  ///< With this rule and those before it.
  std::string cause;
  std::string cure;
};

std::vector<Rule> rules_of(const Market& market) {
  const Market whole = without_economics(market);
  std::vector<Rule> rules = {
      {without_contracts(whole), "ramps cannot follow demand",
       "Raise fleet.ramp_scale or the plants' ramp rates"},
      {without_limit(whole), "the block contracts cannot be shaped to demand",
       "Add a product with covers = \"period\""}};
  if (market.trade_limit_mw) {
    rules.push_back({whole, "trade_limit_mw keeps supply from demand", "Raise trade_limit_mw"});
  }
  return rules;
}

/// Empty if demand can be met, and unset if that could not be decided.
std::optional<Lines> explain_shortfall(const Market& market, Solves& solves) {
  for (const Rule& rule : rules_of(market)) {
    const Shortfall shortfall = least_shortfall(rule.market, solves);
    if (shortfall.status == qp::Status::infeasible) return Lines{unsold_output, rule.cure + "."};
    if (shortfall.mw.empty()) return std::nullopt;
    if (market.value_of_lost_load) continue;
    Lines lines;
    const auto describe = [&](int j) {
      return fmt::format("At {} {} by {:.5g} MW of the {} MW wanted.", period_name(market, j),
                         rule.cause, shortfall.mw[j], figure(market.delivery.demand_mw[j]));
    };
    describe_periods(market, shortfall.mw, 1e-6 * peak_demand_mw(market), describe, lines);
    if (lines.empty()) continue;
    double mwh = 0;
    for (double mw : shortfall.mw) mwh += mw * period_hours(market);
    lines.push_back(
        fmt::format("At least {:.5g} MWh must go unserved. {}, or set "
                    "value_of_lost_load to let it.",
                    mwh, rule.cure));
    return lines;
  }
  return Lines{};
}

/// The periods on which the solver's proof of infeasibility leans most.
Lines explain_certificate(const Market& market, const std::vector<double>& weights) {
  Lines lines = {"No dispatch and trades meet every constraint."};
  if (market.value_of_lost_load) lines.emplace_back(unsold_output);
  const double heaviest = *std::max_element(weights.begin(), weights.end());
  const auto describe = [&](int j) {
    return fmt::format("At {} the demand of {} MW is part of the conflict.", period_name(market, j),
                       figure(market.delivery.demand_mw[j]));
  };
  describe_periods(market, weights, 0.1 * heaviest, describe, lines);
  return lines;
}

/// One commodity's part in a direction of unboundedness.
struct Arbitrage {
  int player;
  int commodity;
  double gain;
};

/// "gas/spot/2013-04-04T12:00:00Z (and 47 more of that product) at 0.7", for the contracts in
/// which `direction` has the given sign.
std::string describe_side(const Market& market, const std::vector<Contract>& contracts,
                          const std::string& commodity, const std::vector<double>& prices,
                          const std::vector<double>& direction, double sign) {
  const auto size = [&](int c) { return sign * direction[c] * contracts[c].weight; };
  double total = 0;
  for (int c = 0; c < contracts.size(); ++c) total += std::max(0.0, size(c));
  Lines parts;
  for (int p = 0; p < market.products.size(); ++p) {
    int largest = -1;
    int count = 0;
    for (int c = 0; c < contracts.size(); ++c) {
      if (contracts[c].product != p || size(c) <= 1e-3 * total / contracts.size()) continue;
      if (count++ == 0 || size(c) > 1.001 * size(largest)) largest = c;
    }
    if (count == 0) continue;
    parts.push_back(
        fmt::format("{}/{}/{} at {}{}", commodity, market.products[p].name,
                    format_time(contracts[largest].delivery_start), figure(prices[largest]),
                    count > 1 ? fmt::format(" (and {} more of that product)", count - 1) : ""));
  }
  return parts.empty() ? "nothing" : fmt::format("{}", fmt::join(parts, " and "));
}

/// Power cancels between buyer and seller, so only a fuel or carbon can be the source of a gain.
Lines explain_arbitrage(const Market& market, const std::vector<Contract>& contracts,
                        const Equilibrium& direction) {
  const Holdings prices = input_prices(market, contracts);
  const Commodities commodities(market);
  std::vector<Arbitrage> found;
  for (int k = 0; k < direction.players.size(); ++k) {
    for (int a = 0; a < commodities.traded_by(k); ++a) {
      if (commodities[a].clears()) continue;
      double gain = 0;
      for (int c = 0; c < contracts.size(); ++c) {
        gain -= contracts[c].weight * prices[a][c] * direction.players[k].positions[a][c];
      }
      if (gain > 0) found.push_back({k, a, gain});
    }
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Arbitrage& x, const Arbitrage& y) { return x.gain > y.gain; });
  constexpr size_t most_lines = 5;
  Lines lines;
  for (const auto& [k, a, gain] : found) {
    if (gain < 1e-4 * found.front().gain || lines.size() == most_lines) break;
    const std::vector<double>& trades = direction.players[k].positions[a];
    const bool by_interest = !commodities[a].by_period && market.interest_rate != 0;
    lines.push_back(fmt::format(
        "There is an unbounded arbitrage for {}, {}: it buys {}, and sells {}.{}",
        player_name(market, k),
        risk_aversion(market, k) == 0 ? "which is risk-neutral" : "which sees no risk in it",
        describe_side(market, contracts, commodities[a].name, prices[a], trades, 1),
        describe_side(market, contracts, commodities[a].name, prices[a], trades, -1),
        by_interest ? " Carbon is settled once for the horizon, so with interest even a flat "
                      "price is cheaper when it is paid at another time."
                    : ""));
  }
  if (lines.empty()) lines.emplace_back("Some player can gain without limit and without risk.");
  lines.emplace_back(
      "Make those expected prices consistent, or give the player a risk_aversion above 0 and the "
      "prices some risk. Spread, impact and trade_limit_mw act on power only.");
  return lines;
}

}  // namespace

std::vector<std::string> explain(const Market& market, const std::vector<Contract>& contracts,
                                 const Formulation& formulation, const qp::Result& result,
                                 Solves& solves) {
  if (result.status == qp::Status::unbounded) {
    return explain_arbitrage(market, contracts, formulation.decisions(result.certificate));
  }
  if (Lines evident = evident_obstacles(market, contracts); !evident.empty()) return evident;
  const std::optional<Lines> shortfall = explain_shortfall(market, solves);
  if (shortfall && !shortfall->empty()) return *shortfall;
  if (result.status == qp::Status::infeasible) {
    return explain_certificate(market, formulation.demand_weights(result.certificate));
  }
  return {
      fmt::format("The solver stopped making progress{}. Look for a risk aversion, price or "
                  "cost of extreme size, or try a looser tolerance or the other KKT back end.",
                  shortfall ? ", although demand can be met" : "")};
}

}  // namespace powereq
