#include "formulation/formulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "assets/kinds.hpp"
#include "common/memory.hpp"
#include "formulation/positions.hpp"
#include "formulation/units.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

struct Player : Participant {
  std::vector<std::vector<int>> assets;  ///< By kind.

  template <class Visit>
  void for_each_footprint(const Market& market, const Visit& visit) const {
    for (int kind = 0; kind < assets.size(); ++kind) {
      for (const int asset : assets[kind]) visit(asset_kinds()[kind]->footprint(market, asset));
    }
  }
};

std::vector<Player> participants(const Market& market) {
  std::vector<Player> players;
  const auto add = [&](double risk_aversion, const Consumer* consumer) {
    const int index = static_cast<int>(players.size());
    players.push_back({{index, index, risk_aversion, consumer}});
    players.back().assets.resize(asset_kinds().size());
  };
  for (const Producer& producer : market.producers) add(producer.risk_aversion, nullptr);
  for (const Consumer& consumer : market.consumers) add(consumer.risk_aversion, &consumer);
  for (int kind = 0; kind < asset_kinds().size(); ++kind) {
    const std::vector<int> owners = asset_kinds()[kind]->owners(market);
    for (int r = 0; r < owners.size(); ++r) players[owners[r]].assets[kind].push_back(r);
  }
  return players;
}

/// Close upper bounds, found before anything large is allocated.
struct Size {
  double variables = 0, rows = 0, entries = 0, dense_entries = 0;

  Size(const Market& market, const std::vector<Contract>& contracts,
       const std::vector<Player>& players) {
    const double periods = market.delivery.periods;
    const auto* factors = std::get_if<FactorRisk>(&market.risk);
    const Commodities traded(market);
    double coverage = 0;
    for (const Contract& contract : contracts)
      coverage += static_cast<double>(contract.periods.size());
    for (const Player& player : players) {
      const double commodities = traded.traded_by(player.index);
      const double prices = commodities * static_cast<double>(contracts.size());
      const double loadings = factors ? static_cast<double>(factors->loadings.size()) : commodities;
      variables += 4 * prices + periods;
      rows += 3 * prices + commodities * periods;
      entries += (commodities + 1) * coverage + prices * (2 * loadings + 8);
      if (std::holds_alternative<CovarianceRisk>(market.risk)) dense_entries += 2 * prices * prices;
      player.for_each_footprint(market, [&](const Footprint& asset) {
        variables += asset.variables * periods;
        rows += asset.rows * periods;
        entries += asset.entries * periods;
      });
    }
  }

  /// With the solver's vectors, copies and factors.
  double bytes() const { return 280 * (variables + rows) + 24 * entries + 8 * dense_entries; }
};

void check_size(const Size& size, double memory_limit) {
  require_memory(size.bytes(), memory_limit);
  if (std::max(size.entries, 2 * (size.variables + size.rows)) < std::numeric_limits<int>::max())
    return;
  throw InputError(fmt::format(
      "the market's programme would have about {:.3g} matrix entries, and the limit is 2^31",
      size.entries));
}

std::vector<PlayerShape> shapes(const Market& market, std::span<const Activity> activities,
                                const RiskTerms& risk, const std::vector<Player>& players) {
  const Commodities commodities(market);
  std::vector<std::set<int>> balances_entered(market.producers.size());
  for (const Activity& activity : activities) {
    for (const Yield& yield : activity.yields) {
      if (!commodities[yield.commodity].by_period) continue;
      balances_entered[activity.owner].insert(yield.commodity);
    }
  }
  std::vector<PlayerShape> result;
  for (const Player& player : players) {
    PlayerShape& shape = result.emplace_back();
    if (!player.consumer)
      shape.asset_rows = static_cast<int>(balances_entered[player.index].size());
    player.for_each_footprint(market,
                              [&](const Footprint& asset) { shape.asset_states += asset.states; });
    if (player.risk_aversion == 0) continue;
    for (const Recursion& recursion : risk.recursions) {
      shape.risk_states += !player.consumer || recursion.largest_loading[commodities.power()] > 0;
    }
  }
  return result;
}

void add_assets(Assembly& assembly, const Player& producer, const Balances& balances) {
  for (int kind = 0; kind < producer.assets.size(); ++kind) {
    asset_kinds()[kind]->formulate(assembly, producer, producer.assets[kind], balances);
  }
}

void add_demand(Assembly& assembly, const Player& consumer, const Balances& balances) {
  Programme& programme = assembly.programme;
  const Market& market = assembly.market;
  const Units& units = assembly.layout.units;
  PlayerLayout& layout = assembly.layout.players[consumer.index];
  layout.demand_rows = balances.row(assembly.commodities.power(), 0);
  if (market.value_of_lost_load) {
    programme.begin_variables("unserved", consumer.index);
    layout.unserved = programme.variables();
  }
  for (int j = 0; j < assembly.periods(); ++j) {
    const double demand = consumer.consumer->share * market.delivery.demand_mw[j] / units.mw;
    programme.bound_row(layout.demand_rows + j, demand, demand);
    if (!market.value_of_lost_load) continue;
    const double cost =
        assembly.period_weights[j] * *market.value_of_lost_load * units.mw / units.money;
    programme.add_variable({assembly.tree.leaf(consumer.slot, j), cost, 0, std::max(demand, 0.0)});
    programme.add_entry(layout.demand_rows + j, 1);
  }
}

/// With `power_prices` the players trade at those, and nothing has to clear.
Formulation build(const Market& market, const std::vector<Contract>& contracts,
                  const std::vector<Player>& players, const std::span<const double>* power_prices,
                  double memory_limit) {
  const Size size(market, contracts, players);
  check_size(size, memory_limit);
  const auto layout = std::make_shared<Layout>();
  const Commodities commodities(market);
  const std::vector<Activity> activities = all_activities(market);
  const RiskTerms risk = risk_terms(market, contracts);
  TimeTree tree(market.delivery.periods, shapes(market, activities, risk, players),
                risk.correlation != nullptr);
  Assembly assembly{market,
                    commodities,
                    contracts,
                    period_weights(market),
                    input_prices(market, contracts),
                    std::move(tree),
                    Programme(static_cast<size_t>(size.variables), static_cast<size_t>(size.rows),
                              static_cast<size_t>(size.entries)),
                    *layout};

  layout->units = natural_units(market, activities, assembly.prices);
  layout->periods = market.delivery.periods;
  layout->players.resize(market.producers.size() + market.consumers.size());
  for (const ResultSeries& series : all_result_series(market)) {
    const size_t count = series.assets.empty() ? 0 : series.names.size() * layout->periods;
    layout->series.push_back(
        {series.member, static_cast<int>(series.names.size()), std::vector(count, -1)});
  }
  for (const Contract& contract : contracts) layout->contract_weights.push_back(contract.weight);
  if (power_prices) {
    assembly.prices[commodities.power()].assign(power_prices->begin(), power_prices->end());
  } else {
    layout->clearing_rows =
        assembly.programme.add_rows("clearing", -1, static_cast<int>(contracts.size()));
  }

  for (const Player& player : players) {
    const Balances balances(assembly, player);
    add_positions(assembly, risk, player, balances);
    (player.consumer ? add_demand : add_assets)(assembly, player, balances);
  }
  layout->variable_sections = assembly.programme.variable_sections();
  layout->row_sections = assembly.programme.row_sections();
  Formulation result{assembly.programme.finish(assembly.tree.parents()), layout->units.money,
                     layout};
  layout->variables = result.problem.constraints.cols;
  layout->rows = result.problem.constraints.rows;
  return result;
}

}  // namespace

Formulation formulate(const Market& market, const std::vector<Contract>& contracts,
                      double memory_limit) {
  return build(market, contracts, participants(market), nullptr, memory_limit);
}

Formulation formulate_player(const Market& market, const std::vector<Contract>& contracts,
                             int player, std::span<const double> prices) {
  Player alone = participants(market).at(player);
  alone.slot = 0;
  return build(market, contracts, {alone}, &prices, 0);
}

}  // namespace powereq
