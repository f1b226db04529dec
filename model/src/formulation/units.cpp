#include "formulation/units.hpp"

#include <algorithm>
#include <cmath>

#include "assets/kinds.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

class Mean {
 public:
  void add(double value) {
    sum_ += std::abs(value);
    ++count_;
  }
  int count() const { return count_; }
  double value_or(double fallback) const { return sum_ > 0 ? sum_ / count_ : fallback; }

 private:
  double sum_ = 0;
  int count_ = 0;
};

}  // namespace

Units natural_units(const Market& market, std::span<const Activity> activities,
                    const std::vector<std::vector<double>>& prices) {
  std::vector<double> typical_price;
  for (const std::vector<double>& row : prices) {
    Mean mean;
    for (double price : row) mean.add(price);
    typical_price.push_back(mean.value_or(0));
  }

  Mean demand, capacity;
  std::vector<double> running_costs;
  for (double mw : total_demand_mw(market)) demand.add(mw);
  std::vector<Mean> use(prices.size());
  for (const Activity& activity : activities) {
    if (!activity.is_source) continue;
    // A back-stop of enormous capacity says nothing about the size of the market.
    capacity.add(std::min(activity.capacity_mw, demand.value_or(qp::infinity)));
    for (const auto& [commodity, per_mwh] : activity.yields) use[commodity].add(per_mwh);
  }
  for (const Activity& activity : typical_sources({activities.begin(), activities.end()})) {
    double cost = std::abs(activity.variable_cost);
    for (const auto& [commodity, per_mwh] : activity.yields)
      cost -= per_mwh * typical_price[commodity];
    if (cost > 0) running_costs.push_back(cost);
  }

  // A fleet that can serve next to none of the demand says nothing about its size either.
  const double least_mw = demand.value_or(0) / std::max(capacity.count(), 1) / 10;
  const double mw = std::max(capacity.value_or(demand.value_or(1)), least_mw);
  // The median, since a back-stop's cost says nothing about ordinary prices either.
  std::ranges::sort(running_costs);
  const double per_mwh = running_costs.empty()
                             ? std::max(market.value_of_lost_load.value_or(1), 1e-6)
                             : running_costs[(running_costs.size() - 1) / 2];
  Units units{.mw = mw, .price = per_mwh, .money = mw * per_mwh * period_hours(market)};
  const double players = static_cast<double>(market.producers.size() + market.consumers.size());
  units.trade_mw = std::max(mw, demand.value_or(mw) / players / zone_count(market));
  const Commodities commodities(market);
  for (int a = 0; a < commodities.size(); ++a) {
    const double unused = typical_price[a] > 0 ? per_mwh / typical_price[a] : 1;
    units.rate.push_back(commodities[a].clears() ? mw : mw * use[a].value_or(unused));
  }
  return units;
}

Units natural_units(const Market& market) {
  return natural_units(market, all_activities(market), input_prices(market, contracts(market)));
}

}  // namespace powereq
