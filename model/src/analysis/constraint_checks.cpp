#include "analysis/constraint_checks.hpp"

#include <algorithm>
#include <numeric>

#include "analysis/findings.hpp"
#include "base/names.hpp"
#include "base/time.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

double outside(double value, double low, double high) {
  return std::max(low - value, value - high);
}

double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

class Constraints {
 public:
  Constraints(const Market& market, const Equilibrium& equilibrium, double limit_mw)
      : market_(market),
        equilibrium_(equilibrium),
        limit_mw_(limit_mw),
        periods_(market.delivery.periods),
        producers_(static_cast<int>(market.producers.size())),
        owners_(plant_owners(market)),
        fuels_(plant_fuels(market)) {}

  Check clearing() const {
    Check check = start("market clearing");
    for (int c = 0; c < equilibrium_.contracts.size(); ++c) {
      double net = 0;
      for (const PlayerResult& player : equilibrium_.players) net += player.positions[0][c];
      record(check, std::abs(net), [&] { return contract(c); });
    }
    return check;
  }

  Check power_balance() const {
    Check check = start("power balance");
    for (int k = 0; k < equilibrium_.players.size(); ++k) {
      std::vector<double> net = delivered(k, 0);
      add_output(k, net, [](int) { return 1; });
      const std::vector<double>& unserved = equilibrium_.players[k].unserved_mw;
      for (int j = 0; j < periods_; ++j) {
        const double error = net[j] - demand(k, j) + (unserved.empty() ? 0 : unserved[j]);
        record(check, std::abs(error), [&] { return player_at(k, j); });
      }
    }
    return check;
  }

  /// Errors in fuel and carbon are given as the output that they would account for.
  Check fuel_balance() const {
    Check check = start("fuel balance");
    for (int l = 0; l < market_.fuels.size(); ++l) {
      const auto burn = [&](int r) { return fuels_[r] == l ? -market_.plants[r].fuel_per_mwh : 0; };
      const double per_mw = largest_rate(burn);
      for (int k = 0; k < producers_; ++k) {
        std::vector<double> net = delivered(k, 1 + l);
        add_output(k, net, burn);
        for (int j = 0; j < periods_; ++j) {
          record(check, std::abs(net[j]) / per_mw,
                 [&] { return market_.fuels[l].name + " of " + player_at(k, j); });
        }
      }
    }
    return check;
  }

  Check carbon_balance() const {
    Check check = start("carbon balance");
    const int carbon = 1 + static_cast<int>(market_.fuels.size());
    const auto emit = [&](int r) { return -market_.plants[r].co2_per_mwh; };
    const double per_mw = largest_rate(emit);
    for (int k = 0; k < producers_; ++k) {
      std::vector<double> net = delivered(k, carbon);
      add_output(k, net, emit);
      record(check, std::abs(sum(net)) / periods_ / per_mw,
             [&] { return player_name(market_, k); });
    }
    return check;
  }

  Check capacity() const {
    return over_plants("capacity", [&](const Plant& plant, int r, int j) {
      return outside(equilibrium_.dispatch_mw[r][j], 0, available_mw(plant, j));
    });
  }

  Check ramps() const {
    return over_plants("ramps", [&](const Plant& plant, int r, int j) {
      const std::vector<double>& mw = equilibrium_.dispatch_mw[r];
      const double before = j > 0 ? mw[j - 1] : plant.initial_mw.value_or(mw[0]);
      return outside(mw[j] - before, -ramp_down_mw(market_, plant), ramp_up_mw(market_, plant));
    });
  }

  Check online_capacity() const {
    return over_plants("online capacity", [&](const Plant& plant, int r, int j) {
      if (plant.startup_cost == 0) return 0.0;
      const double online = equilibrium_.online_mw[r][j];
      const double least = plant.min_stable_mw / plant.capacity_mw * online;
      return std::max(outside(online, 0, available_mw(plant, j)),
                      outside(equilibrium_.dispatch_mw[r][j], least, online));
    });
  }

  Check unserved_demand() const {
    Check check = start("unserved demand");
    for (int k = producers_; k < equilibrium_.players.size(); ++k) {
      for (int j = 0; j < periods_; ++j) {
        record(check, outside(equilibrium_.players[k].unserved_mw[j], 0, demand(k, j)),
               [&] { return player_at(k, j); });
      }
    }
    return check;
  }

  Check trade_limit() const {
    Check check = start("trade limit");
    for (int k = 0; k < equilibrium_.players.size(); ++k) {
      const std::vector<double>& power = equilibrium_.players[k].positions[0];
      for (int c = 0; c < power.size(); ++c) {
        record(check, std::abs(power[c]) - *market_.trade_limit_mw,
               [&] { return player_name(market_, k) + " in " + contract(c); });
      }
    }
    return check;
  }

 private:
  Check start(const char* name) const { return {.name = name, .limit = limit_mw_, .unit = "MW"}; }

  std::string contract(int c) const {
    return contract_name(market_, equilibrium_.contracts[c].contract);
  }

  std::string player_at(int player, int period) const {
    return player_name(market_, player) + " at " + period_name(market_, period);
  }

  double demand(int player, int period) const {
    if (player < producers_) return 0;
    return market_.consumers[player - producers_].share * market_.delivery.demand_mw[period];
  }

  /// What a player's contracts deliver of one commodity in each period.
  std::vector<double> delivered(int player, int commodity) const {
    std::vector<double> rates(periods_);
    const std::vector<double>& positions = equilibrium_.players[player].positions[commodity];
    for (int c = 0; c < positions.size(); ++c) {
      for (int j : equilibrium_.contracts[c].contract.periods) rates[j] += positions[c];
    }
    return rates;
  }

  template <class Rate>
  void add_output(int player, std::vector<double>& net, const Rate& per_mwh) const {
    for (int r = 0; r < owners_.size(); ++r) {
      if (owners_[r] != player) continue;
      for (int j = 0; j < periods_; ++j) net[j] += per_mwh(r) * equilibrium_.dispatch_mw[r][j];
    }
  }

  /// One for a commodity that no plant uses.
  template <class Rate>
  double largest_rate(const Rate& per_mwh) const {
    double largest = 0;
    for (int r = 0; r < owners_.size(); ++r) largest = std::max(largest, std::abs(per_mwh(r)));
    return largest > 0 ? largest : 1;
  }

  template <class Error>
  Check over_plants(const char* name, const Error& error) const {
    Check check = start(name);
    for (int r = 0; r < market_.plants.size(); ++r) {
      const Plant& plant = market_.plants[r];
      for (int j = 0; j < periods_; ++j) {
        record(check, error(plant, r, j), [&] {
          return "plant " + input::quote(plant.name) + " at " + period_name(market_, j);
        });
      }
    }
    return check;
  }

  const Market& market_;
  const Equilibrium& equilibrium_;
  double limit_mw_;
  int periods_;
  int producers_;
  std::vector<int> owners_;
  std::vector<int> fuels_;
};

}  // namespace

std::string contract_name(const Market& market, const Contract& contract) {
  return market.products[contract.product].name + " for " +
         input::format_time(contract.delivery_start);
}

std::vector<Check> check_constraints(const Market& market, const Equilibrium& equilibrium,
                                     double limit_mw) {
  const Constraints all(market, equilibrium, limit_mw);
  std::vector<Check> checks = {all.clearing(),       all.power_balance(), all.fuel_balance(),
                               all.carbon_balance(), all.capacity(),      all.ramps()};
  const auto starts_up = [](const Plant& plant) { return plant.startup_cost > 0; };
  if (std::any_of(market.plants.begin(), market.plants.end(), starts_up)) {
    checks.push_back(all.online_capacity());
  }
  if (market.value_of_lost_load) checks.push_back(all.unserved_demand());
  if (market.trade_limit_mw) checks.push_back(all.trade_limit());
  return checks;
}

}  // namespace powereq
