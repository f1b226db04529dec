// Conditions that every feasible market meets.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "analysis/accounts.hpp"
#include "analysis/analysis.hpp"
#include "assets/kinds.hpp"
#include "market/terms.hpp"
#include "market/wording.hpp"

namespace powereq {
namespace {

class Inspection {
 public:
  Inspection(const Market& market, const std::vector<Contract>& contracts)
      : market_(market),
        contracts_(contracts),
        periods_(market.delivery.periods),
        tolerance_(1e-9 * peak_demand_mw(market)),
        demand_(market.delivery.demand_mw),
        cover_(periods_) {
    double shares = 0;
    for (const Consumer& consumer : market.consumers) shares += consumer.share;
    for (double& mw : demand_) mw *= shares;
    for (const Contract& contract : contracts) {
      for (int j : contract.periods) ++cover_[j];
    }
  }

  std::vector<std::string> run() {
    SupplyLimits supply(periods_);
    for (const AssetKind* kind : asset_kinds()) kind->add_supply_limits(market_, supply, lines_);
    has_stranded_asset_ = !lines_.empty();
    check_surplus(supply);
    if (std::ranges::min(demand_) < -tolerance_) {
      lines_.emplace_back(
          "If wind or solar output was subtracted from demand, add it to the fleet instead: as a "
          "plant with fuel_per_mwh = 0 and a column in fleet.availability. A surplus is then "
          "curtailed.");
    }
    if (market_.value_of_lost_load) return lines_;
    const size_t incurable = lines_.size();
    check_cover();
    check_supply(supply);
    check_shape();
    check_trade_limit();
    if (incurable == 0 && !lines_.empty()) {
      lines_.emplace_back("Set value_of_lost_load to let demand go unserved at that price.");
    }
    return lines_;
  }

 private:
  template <class Excess, class Describe>
  void report(Excess excess, Describe describe) {
    std::vector<double> mw(periods_);
    for (int j = 0; j < periods_; ++j) mw[j] = excess(j);
    const auto line = [&](int j) {
      return fmt::format("At {} {}.", period_name(market_, j), describe(j, figure(mw[j])));
    };
    describe_periods(market_, mw, tolerance_, line, lines_);
  }

  /// Output that nobody can take, which lost load does not cure.
  void check_surplus(const SupplyLimits& supply) {
    const auto takers = [&](int j) {
      return cover_[j] > 0 ? demand_[j] : std::min(demand_[j], 0.0);
    };
    report([&](int j) { return supply.least[j] - takers(j); },
           [&](int j, const std::string& mw) {
             if (demand_[j] < 0) {
               return fmt::format("demand is {} MW, and no plant can take power in",
                                  figure(demand_[j]));
             }
             if (cover_[j] == 0) {
               return fmt::format(
                   "no contract covers the period, yet plants that ramp down from "
                   "their initial output still give {} MW",
                   mw);
             }
             return fmt::format(
                 "ramps cannot follow demand by {} MW: from its initial output the "
                 "fleet comes down only to {} MW, and demand is {} MW",
                 mw, figure(supply.least[j]), figure(demand_[j]));
           });
  }

  void check_cover() {
    report([&](int j) { return cover_[j] == 0 ? demand_[j] : 0; },
           [](int, const std::string& mw) {
             return fmt::format(
                 "no contract covers the period, so its demand of {} MW cannot be "
                 "bought; add a product that covers it",
                 mw);
           });
  }

  /// Goes on to a finer test only if the coarser ones pass, so that one fault is told once.
  void check_supply(const SupplyLimits& supply) {
    const size_t before = lines_.size();
    report([&](int j) { return demand_[j] - supply.available[j]; },
           [&](int j, const std::string& mw) {
             return fmt::format("demand of {} MW exceeds the {} MW available by {} MW",
                                figure(demand_[j]), figure(supply.available[j]), mw);
           });
    if (lines_.size() > before || has_stranded_asset_) return;
    report([&](int j) { return demand_[j] - supply.most[j]; },
           [&](int j, const std::string& mw) {
             return fmt::format(
                 "ramps cannot follow demand by {} MW: between its initial output "
                 "and its outages the fleet can reach {} MW, and demand is {} MW",
                 mw, figure(supply.most[j]), figure(demand_[j]));
           });
    if (!lines_.empty()) return;
    const auto step = [&](int j) { return j == 0 ? 0 : demand_[j] - demand_[j - 1]; };
    report([&](int j) { return std::max(step(j) - supply.rise[j], -step(j) - supply.fall[j]); },
           [&](int j, const std::string& mw) {
             const bool up = step(j) > supply.rise[j];
             return fmt::format(
                 "ramps cannot follow demand by {} MW: it changes by {} MW from the "
                 "period before, and the fleet can ramp {} by at most {} MW",
                 mw, figure(step(j)), up ? "up" : "down",
                 figure(up ? supply.rise[j] : supply.fall[j]));
           });
  }

  /// Periods that lie in just the same contracts are delivered just the same power.
  void check_shape() {
    const auto is_spot = [](const Product& product) {
      return product.covers == Covers::period && product.profile == Profile::base;
    };
    if (std::any_of(market_.products.begin(), market_.products.end(), is_spot)) return;
    const std::vector<std::vector<int>> covering = covering_contracts(market_, contracts_);
    std::map<std::vector<int>, int> first_period;
    std::vector<int> twin(periods_);
    for (int j = 0; j < periods_; ++j) {
      twin[j] = covering[j].empty() ? j : first_period.try_emplace(covering[j], j).first->second;
    }
    report([&](int j) { return std::abs(demand_[j] - demand_[twin[j]]); },
           [&](int j, const std::string& mw) {
             return fmt::format(
                 "demand differs by {} MW from that at {}, but the same block "
                 "contracts cover both; add a product with covers = \"period\"",
                 mw, period_name(market_, twin[j]));
           });
  }

  void check_trade_limit() {
    if (!market_.trade_limit_mw) return;
    int largest = 0;
    for (int k = 0; k < market_.consumers.size(); ++k) {
      if (market_.consumers[k].share > market_.consumers[largest].share) largest = k;
    }
    const size_t before = lines_.size();
    const auto check = [&](const std::string& who, const auto& need) {
      report(
          [&](int j) { return cover_[j] > 0 ? need(j) - cover_[j] * *market_.trade_limit_mw : 0; },
          [&](int j, const std::string& mw) {
            return fmt::format(
                "{} {} MW, which is {} MW more than trade_limit_mw = {} allows "
                "over the {} contract(s) that cover the period",
                who, figure(need(j)), mw, figure(*market_.trade_limit_mw), cover_[j]);
          });
    };
    check(player_name(market_, market_.producers.size() + largest) + " must buy",
          [&](int j) { return market_.consumers[largest].share * market_.delivery.demand_mw[j]; });
    if (lines_.size() > before) return;
    std::set<int> sellers;
    for (const Activity& activity : all_activities(market_)) sellers.insert(activity.owner);
    if (sellers.empty()) return;
    check("some producer must sell at least",
          [&](int j) { return demand_[j] / static_cast<double>(sellers.size()); });
  }

  const Market& market_;
  const std::vector<Contract>& contracts_;
  int periods_;
  double tolerance_;
  std::vector<double> demand_;  ///< Of all consumers together.
  std::vector<int> cover_;      ///< How many contracts cover each period.
  bool has_stranded_asset_ = false;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> evident_obstacles(const Market& market,
                                           const std::vector<Contract>& contracts) {
  return Inspection(market, contracts).run();
}

}  // namespace powereq
