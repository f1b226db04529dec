#include "formulation/formulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "common/memory.hpp"
#include "formulation/assembly.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

std::vector<Participant> participants(const Market& market) {
  std::vector<Participant> players;
  const auto add = [&](double risk_aversion, const Consumer* consumer) {
    const int index = static_cast<int>(players.size());
    players.push_back({index, index, risk_aversion, consumer});
  };
  for (const Producer& producer : market.producers) add(producer.risk_aversion, nullptr);
  for (const Consumer& consumer : market.consumers) add(consumer.risk_aversion, &consumer);
  const std::vector<int> owners = plant_owners(market);
  for (int r = 0; r < owners.size(); ++r) players[owners[r]].plants.push_back(r);
  return players;
}

/// Close upper bounds, found before anything large is allocated.
struct Size {
  double variables = 0, rows = 0, entries = 0, dense_entries = 0;

  Size(const Market& market, const std::vector<Contract>& contracts,
       const std::vector<Participant>& players) {
    const double periods = market.delivery.periods;
    const auto* factors = std::get_if<FactorRisk>(&market.risk);
    double coverage = 0;
    for (const Contract& contract : contracts)
      coverage += static_cast<double>(contract.periods.size());
    for (const Participant& player : players) {
      const double commodities = player.consumer ? 1 : static_cast<double>(market.fuels.size()) + 2;
      const double prices = commodities * static_cast<double>(contracts.size());
      const double loadings = factors ? static_cast<double>(factors->loadings.size()) : commodities;
      variables += 4 * prices + periods;
      rows += 3 * prices + commodities * periods;
      entries += (commodities + 1) * coverage + prices * (2 * loadings + 8);
      if (std::holds_alternative<CovarianceRisk>(market.risk)) dense_entries += 2 * prices * prices;
      for (int r : player.plants) {
        const bool committed = market.plants[r].startup_cost > 0;
        variables += (committed ? 3 : 1) * periods;
        rows += (committed ? 4 : 1) * periods;
        entries += (committed ? 12 : 5) * periods;
      }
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

std::vector<PlayerShape> shapes(const Market& market, const RiskTerms& risk,
                                const std::vector<Participant>& players) {
  std::vector<PlayerShape> result;
  for (const Participant& player : players) {
    PlayerShape& shape = result.emplace_back();
    std::set<std::string> fuels;
    for (int r : player.plants) {
      const Plant& plant = market.plants[r];
      fuels.insert(plant.fuel);
      shape.plant_states +=
          plant.startup_cost > 0 ? 2 : static_cast<int>(has_ramp_rows(market, plant));
    }
    if (!fuels.empty()) shape.plant_rows = 1 + static_cast<int>(fuels.size());
    for (const Recursion& recursion : risk.recursions) {
      if (player.risk_aversion > 0 && (!player.consumer || recursion.largest_loading[0] > 0))
        ++shape.risk_states;
    }
  }
  return result;
}

void add_producer(Assembly& assembly, const Participant& producer) {
  Programme& programme = assembly.programme;
  Balances balances{.carbon_scale = 1 / std::sqrt(assembly.periods())};
  for (int a = 0; a < assembly.carbon(); ++a) {
    const std::string name = a == 0 ? "power" : "fuel" + std::to_string(a);
    balances.first_row.push_back(programme.add_rows(name, producer.index, assembly.periods()));
  }
  balances.first_row.push_back(programme.add_rows("carbon", producer.index, 1));
  add_positions(assembly, producer, balances);
  add_plants(assembly, producer, balances);
}

void add_consumer(Assembly& assembly, const Participant& consumer) {
  Programme& programme = assembly.programme;
  const Market& market = assembly.market;
  const Units& units = assembly.layout.units;
  PlayerLayout& layout = assembly.layout.players[consumer.index];
  layout.demand_rows = programme.add_rows("demand", consumer.index, assembly.periods());
  add_positions(assembly, consumer, {{layout.demand_rows}});
  if (market.value_of_lost_load) {
    programme.begin_variables("unserved", consumer.index);
    layout.unserved = programme.variables();
  }
  for (int j = 0; j < assembly.periods(); ++j) {
    const double demand = consumer.consumer->share * market.delivery.demand_mw[j] / units.mw();
    programme.bound_row(layout.demand_rows + j, demand, demand);
    if (!market.value_of_lost_load) continue;
    const double cost =
        assembly.period_weights[j] * *market.value_of_lost_load * units.mw() / units.money;
    programme.add_variable({assembly.tree.leaf(consumer.slot, j), cost, 0, std::max(demand, 0.0)});
    programme.add_entry(layout.demand_rows + j, 1);
  }
}

/// With `power_prices` the players trade at those, and nothing has to clear.
Formulation build(const Market& market, const std::vector<Contract>& contracts,
                  const std::vector<Participant>& players,
                  const std::span<const double>* power_prices, double memory_limit) {
  const Size size(market, contracts, players);
  check_size(size, memory_limit);
  const auto layout = std::make_shared<Layout>();
  RiskTerms risk = risk_terms(market, contracts);
  TimeTree tree(market.delivery.periods, shapes(market, risk, players),
                risk.correlation != nullptr);
  Assembly assembly{market,
                    contracts,
                    period_weights(market),
                    input_prices(market, contracts),
                    std::move(risk),
                    std::move(tree),
                    Programme(static_cast<size_t>(size.variables), static_cast<size_t>(size.rows),
                              static_cast<size_t>(size.entries)),
                    *layout};

  layout->units = natural_units(market, assembly.prices);
  layout->periods = market.delivery.periods;
  layout->plants = static_cast<int>(market.plants.size());
  layout->players.resize(market.producers.size() + market.consumers.size());
  layout->output.assign(market.plants.size() * layout->periods, -1);
  const auto committed = [](const Plant& plant) { return plant.startup_cost > 0; };
  if (std::ranges::any_of(market.plants, committed)) layout->online = layout->output;
  for (const Contract& contract : contracts) layout->contract_weights.push_back(contract.weight);
  if (power_prices) {
    assembly.prices[0].assign(power_prices->begin(), power_prices->end());
  } else {
    layout->clearing_rows =
        assembly.programme.add_rows("clearing", -1, static_cast<int>(contracts.size()));
  }

  for (const Participant& player : players)
    (player.consumer ? add_consumer : add_producer)(assembly, player);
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
  Participant alone = participants(market).at(player);
  alone.slot = 0;
  return build(market, contracts, {alone}, &prices, 0);
}

}  // namespace powereq
