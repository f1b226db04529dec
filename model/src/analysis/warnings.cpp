// Figures that are legal but far from any real market's, each with the slip that would explain it.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "analysis/accounts.hpp"
#include "analysis/analysis.hpp"
#include "analysis/findings.hpp"
#include "base/names.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

double median(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// Currencies in which a MWh costs tens or hundreds. In others only ratios can be judged.
bool has_familiar_scale(const std::string& currency) {
  constexpr std::array familiar = {"",    "GBP", "EUR", "USD", "CHF", "CAD",
                                   "AUD", "NZD", "£",   "€",   "$"};
  return std::find(familiar.begin(), familiar.end(), currency) != familiar.end();
}

class Review {
 public:
  Review(const Market& market, const Equilibrium& equilibrium)
      : market_(market),
        equilibrium_(equilibrium),
        contracts_(equilibrium.contracts.empty() ? contracts(market) : contracts_of(equilibrium)),
        fuels_(plant_fuels(market)),
        weights_(period_weights(market)),
        mwh_(std::inner_product(weights_.begin(), weights_.end(), market.delivery.demand_mw.begin(),
                                0.0)) {
    for (const std::vector<double>& row : input_prices(market, contracts_)) {
      prices_.push_back(median(row));
    }
    for (int r = 0; r < market.plants.size(); ++r) {
      const Plant& plant = market.plants[r];
      running_costs_.push_back(fuel_cost(r) + plant.co2_per_mwh * prices_.back() +
                               plant.variable_cost);
    }
    typical_cost_ = median(running_costs_);
  }

  std::vector<std::string> run() {
    check_products();
    if (contracts_.empty()) return lines_;  // Then no price is known.
    check_fuel_costs();
    check_fuel_use();
    check_carbon();
    check_fleet();
    check_volatilities();
    if (std::abs(market_.interest_rate) >= 0.5) {
      warn("interest_rate = {} is {}% a year; write 5% as 0.05", figure(market_.interest_rate),
           figure(100 * market_.interest_rate));
    }
    if (market_.value_of_lost_load && *market_.value_of_lost_load < typical_cost_) {
      warn("value_of_lost_load = {} is below a typical running cost of {}; it is a price per MWh",
           figure(*market_.value_of_lost_load), figure(typical_cost_));
    }
    if (mwh_ > 0) equilibrium_.contracts.empty() ? foresee_premium() : check_premium();
    return lines_;
  }

 private:
  template <class... Values>
  void warn(fmt::format_string<Values...> text, Values&&... values) {
    lines_.push_back(fmt::format(text, std::forward<Values>(values)...));
  }

  double fuel_cost(int r) const { return market_.plants[r].fuel_per_mwh * prices_[1 + fuels_[r]]; }

  void check_fuel_costs() {
    std::vector<std::vector<double>> by_fuel(market_.fuels.size());
    for (int r = 0; r < fuels_.size(); ++r) by_fuel[fuels_[r]].push_back(fuel_cost(r));
    std::vector<double> costs(by_fuel.size());
    std::transform(by_fuel.begin(), by_fuel.end(), costs.begin(), median);
    const bool familiar = has_familiar_scale(market_.currency);
    for (int l = 0; l < costs.size(); ++l) {
      double dearest_other = 0;
      for (int other = 0; other < costs.size(); ++other) {
        if (other != l) dearest_other = std::max(dearest_other, costs[other]);
      }
      const bool high =
          familiar ? costs[l] > 1000 : dearest_other > 0 && costs[l] > 20 * dearest_other;
      const bool low = familiar && costs[l] > 0 && costs[l] < 1;
      if (!high && !low) continue;
      const Fuel& fuel = market_.fuels[l];
      warn("fuel.{}.price of {} a {} makes the fuel for a MWh cost {}; {}", fuel.name,
           figure(prices_[1 + l]), fuel.unit.empty() ? "unit" : fuel.unit, figure(costs[l]),
           high ? "is it in pence or cents, or in another unit than fuel_per_mwh?"
                : "is fuel_per_mwh an efficiency, or in another unit than the price?");
    }
  }

  /// A slip in one row leaves the typical cost of its fuel as it was.
  void check_fuel_use() {
    std::vector<std::vector<double>> by_fuel(market_.fuels.size());
    for (int r = 0; r < fuels_.size(); ++r) {
      const double use = market_.plants[r].fuel_per_mwh;
      if (use > 0 && prices_[1 + fuels_[r]] != 0) by_fuel[fuels_[r]].push_back(use);
    }
    std::vector<double> typical(by_fuel.size());
    std::transform(by_fuel.begin(), by_fuel.end(), typical.begin(), median);
    for (int r = 0; r < fuels_.size(); ++r) {
      const Plant& plant = market_.plants[r];
      const double usual = typical[fuels_[r]];
      if (plant.fuel_per_mwh <= 0 || usual == 0) continue;
      if (plant.fuel_per_mwh > usual / 10 && plant.fuel_per_mwh < usual * 10) continue;
      warn(
          "plant {} has a fuel_per_mwh of {}, and a typical {} plant {}; is it an efficiency, or "
          "in another unit?",
          input::quote(plant.name), figure(plant.fuel_per_mwh), plant.fuel, figure(usual));
      return;
    }
  }

  void check_carbon() {
    const auto dirtiest = std::max_element(
        market_.plants.begin(), market_.plants.end(),
        [](const Plant& a, const Plant& b) { return a.co2_per_mwh < b.co2_per_mwh; });
    if (dirtiest != market_.plants.end() && dirtiest->co2_per_mwh > 5) {
      warn("plant {} has a co2_per_mwh of {}; is it in kilograms rather than tonnes?",
           input::quote(dirtiest->name), figure(dirtiest->co2_per_mwh));
    }
    if (has_familiar_scale(market_.currency) && prices_.back() > 1000) {
      warn("carbon.price is {} a tonne; is it in pence or cents?", figure(prices_.back()));
    }
  }

  void check_fleet() {
    double capacity = 0;
    std::vector<double> minutes_to_full;
    for (const Plant& plant : market_.plants) {
      capacity += plant.capacity_mw;
      if (!plant.ramp_up_mw_per_min || plant.capacity_mw == 0) continue;
      minutes_to_full.push_back(plant.capacity_mw / *plant.ramp_up_mw_per_min);
    }
    const double peak = peak_demand_mw(market_);
    if (peak > 0 && capacity > 0 && (peak < capacity / 200 || peak > capacity * 20)) {
      warn("demand peaks at {} MW and the fleet has {} MW; is one of them in GW or kW?",
           figure(peak), figure(capacity));
    }
    const double minutes = median(minutes_to_full);
    if (minutes > 24 * 60 || (minutes > 0 && minutes < 3)) {
      warn(
          "a typical plant takes {:.5g} minutes to ramp to capacity; ramp rates are in MW a "
          "minute, not {}",
          minutes, minutes < 3 ? "MW an hour" : "fractions of capacity");
    }
  }

  void check_products() {
    std::vector<bool> has_contract(market_.products.size());
    for (const Contract& contract : contracts_) has_contract[contract.product] = true;
    const double mean_mw = mwh_ / std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (int p = 0; p < market_.products.size(); ++p) {
      const Product& product = market_.products[p];
      if (!has_contract[p]) warn("product.{} covers no period of the horizon", product.name);
      const double cost = product.spread + product.impact * mean_mw;
      if (typical_cost_ <= 0 || cost <= 5 * typical_cost_) continue;
      warn(
          "product.{}: trading the mean demand would cost {} a MWh, against a typical running "
          "cost of {}; spread is per MWh, and impact per MWh per MW",
          product.name, figure(cost), figure(typical_cost_));
    }
  }

  void check_volatilities() {
    const auto* risk = std::get_if<ParametricRisk>(&market_.risk);
    if (risk == nullptr) return;
    const std::vector<std::string> names = commodities(market_);
    for (int a = 0; a < names.size(); ++a) {
      const auto volatility = risk->volatility.find(names[a]);
      const double price = a == 0 ? typical_cost_ : prices_[a];
      if (volatility == risk->volatility.end() || price <= 0) continue;
      if (volatility->second <= 5 * price) continue;
      warn(
          "risk.volatility.{} = {} dwarfs a price of about {}; it is in the units of the price, "
          "not in pence or per cent",
          names[a], figure(volatility->second), figure(price));
    }
  }

  /// By period, the running cost of the dearest plant that runs, or the value of lost load.
  std::vector<double> marginal_costs() const {
    const double idle_mw = 1e-5 * peak_demand_mw(market_);
    std::vector<double> costs(market_.delivery.periods);
    const auto raise = [&](const std::vector<double>& mw, double cost) {
      for (int j = 0; j < mw.size(); ++j) costs[j] = std::max(costs[j], mw[j] > idle_mw ? cost : 0);
    };
    for (int r = 0; r < running_costs_.size(); ++r) {
      raise(equilibrium_.dispatch_mw[r], running_costs_[r]);
    }
    for (const PlayerResult& player : equilibrium_.players) {
      raise(player.unserved_mw, market_.value_of_lost_load.value_or(0));
    }
    return costs;
  }

  /// Scarcity parts prices from costs too, so the players' own charge for risk must be as large.
  void check_premium() {
    double charge = 0;
    for (int k = 0; k < equilibrium_.players.size(); ++k) {
      charge += risk_aversion(market_, k) * std::pow(equilibrium_.players[k].profit_std_dev, 2);
    }
    if (charge == 0) return;
    struct Sums {
      double value = 0;
      double cost = 0;
      double hours = 0;
    };
    std::vector<Sums> by_product(market_.products.size());
    const std::vector<double> costs = marginal_costs();
    for (const ContractResult& result : equilibrium_.contracts) {
      Sums& sums = by_product[result.contract.product];
      sums.value += result.price * result.contract.weight;
      sums.hours += result.contract.weight;
      for (int j : result.contract.periods) sums.cost += weights_[j] * costs[j];
    }
    for (int p = 0; p < by_product.size(); ++p) {
      const auto [value, cost, hours] = by_product[p];
      if (cost <= 0 || std::abs(value - cost) <= cost || charge / mwh_ < cost / hours / 2) continue;
      warn(
          "the risk premium is larger than the price without it: {} averages {:.4g} a MWh, and "
          "the marginal running cost {:.4g}; {}",
          market_.products[p].name, value / hours, cost / hours, aversion_advice);
      return;
    }
  }

  /// With no solution, what the producers together would ask for selling all demand unhedged.
  void foresee_premium() {
    double tolerance = 0;
    for (const Producer& producer : market_.producers) {
      if (producer.risk_aversion == 0) return;
      tolerance += 1 / producer.risk_aversion;
    }
    Holdings sales = {std::vector<double>(contracts_.size())};
    const std::vector<std::vector<int>> covering = covering_contracts(market_, contracts_);
    for (int j = 0; j < covering.size(); ++j) {
      if (covering[j].empty()) continue;
      const int last = covering[j].front();
      sales[0][last] += weights_[j] * market_.delivery.demand_mw[j] / contracts_[last].weight;
    }
    const double premium = profit_variance(market_, contracts_, sales) / tolerance / mwh_;
    if (typical_cost_ <= 0 || premium <= 2 * typical_cost_) return;
    warn(
        "the risk premium on unhedged sales, about {:.3g} a MWh, is larger than a typical running "
        "cost of {:.4g}; {}",
        premium, typical_cost_, aversion_advice);
  }

  static constexpr std::string_view aversion_advice =
      "is risk_aversion too high? It is per unit of currency, and its effect grows with the volume";

  const Market& market_;
  const Equilibrium& equilibrium_;
  std::vector<Contract> contracts_;
  std::vector<int> fuels_;
  std::vector<double> weights_;
  double mwh_;                         ///< All demand, discounted.
  std::vector<double> prices_;         ///< The median of each commodity; zero for power.
  std::vector<double> running_costs_;  ///< Of each plant, per MWh.
  double typical_cost_ = 0;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> warnings(const Market& market, const Equilibrium& equilibrium) {
  return Review(market, equilibrium).run();
}

}  // namespace powereq
