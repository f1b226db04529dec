#include "solving/screening.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/accounts.hpp"
#include "assets/kinds.hpp"
#include "assets/plant/holding.hpp"

namespace powereq {
namespace {

/// A smaller market solves in a few milliseconds anyway.
constexpr double least_plant_periods = 5000;
/// Holding a smaller share of the plants would not repay a second solve now and then.
constexpr double least_held_share = 0.15;
/// Ramps and starts draw in plants from beyond the margin. So the load that the merit order is read
/// at is widened by so many of demand's largest nearby steps, and by a share of demand.
constexpr double steps_of_slack = 2, demand_of_slack = 0.02;
/// Risk and trading costs part each owner's prices from the expected ones by about this share.
constexpr double price_of_slack = 0.04;
/// A start may have to be earned in so short a peak, or be saved by running through such a trough.
constexpr double shortest_run_hours = 0.75;
/// Where bearing their share of all demand's risk would cost producers so many times their running
/// costs, it decides who runs more than the merit order does.
constexpr double most_risk_over_costs = 2;
/// In typical prices: a margin below the first may be the solver's error, and a plant within the
/// second of the margin is freed along with those that fail.
constexpr double least_margin = 1e-6, near_margin = 0.1;
constexpr double least_share_to_serve = 0.85;

/// A plant's offer in one period.
struct Offer {
  int plant;
  double mw = 0;    ///< Above its least output.
  double low = 0;   ///< The cost of its first MWh.
  double high = 0;  ///< And of its last.
};

/// What stores and links can give each zone, and take from it.
std::vector<SupplyLimits> flexibility_of(const Market& market) {
  std::vector limits(zone_count(market), SupplyLimits(market.delivery.periods));
  AssetKind::Lines ignored;
  for (const AssetKind* kind : asset_kinds()) {
    if (kind->result_series(market).front().member != &Equilibrium::dispatch_mw)
      kind->add_supply_limits(market, limits, ignored);
  }
  return limits;
}

/// The `cost` at which the offers reach `mw`. It sorts them, which is quick if they nearly are.
double cost_at(std::vector<Offer>& offers, double Offer::*cost, double mw) {
  if (!std::ranges::is_sorted(offers, {}, cost)) std::ranges::sort(offers, {}, cost);
  if (mw <= 0) return -qp::infinity;
  for (const Offer& offer : offers) {
    if ((mw -= offer.mw) <= 0) return offer.*cost;
  }
  return qp::infinity;
}

class ZoneScreen {
 public:
  ZoneScreen(const Market& market, const InputCosts& costs, int zone, const SupplyLimits& others)
      : market_(market),
        costs_(costs),
        zone_(zone_at(market, zone)),
        others_(others),
        may_be_least_(market.plants.size()),
        may_be_full_(market.plants.size()),
        offers_(market.plants.size()) {
    std::vector<double> starts;
    for (int r = 0; r < market.plants.size(); ++r) {
      if (zone_index(market, market.plants[r].zone) != zone) continue;
      by_low_.push_back({r});
      may_be_least_[r] = may_be_full_[r] = 1;
      if (is_committed(market.plants[r])) starts.push_back(start_cost_per_mw(market.plants[r]));
    }
    by_high_ = by_low_;
    start_slack_ = median(std::move(starts)) / shortest_run_hours;
  }

  void run(std::vector<Hold>& holds) {
    const auto any = [](const std::vector<char>& flags) {
      return std::ranges::count(flags, 1) > 0;
    };
    for (int j = 0; j < market_.delivery.periods && (any(may_be_least_) || any(may_be_full_)); ++j)
      narrow(j);
    for (const Offer& offer : by_low_) {
      const int r = offer.plant;
      if (may_be_least_[r] && can_be_held(market_, market_.plants[r], Hold::least))
        holds[r] = Hold::least;
      if (may_be_full_[r] && can_be_held(market_, market_.plants[r], Hold::full))
        holds[r] = Hold::full;
    }
  }

 private:
  void narrow(int j) {
    const std::vector<double>& demand = zone_.demand_mw;
    const auto step = [&](int to) {
      return std::abs(demand[std::clamp<int>(to, 0, demand.size() - 1)] - demand[j]);
    };
    const double slack =
        steps_of_slack * std::max(step(j - 1), step(j + 1)) + demand_of_slack * std::abs(demand[j]);
    double load = demand[j];
    for (Offer& offer : by_low_) {
      const Plant& plant = market_.plants[offer.plant];
      const double least = must_run_mw(plant, j), most = available_mw(plant, j);
      const double cost = variable_cost_at(plant, j) + plant.no_load_cost + costs_(offer.plant, j);
      const double rise = costs_.rise(offer.plant, j) / 2;
      // With no contract in this period there is no cost, and nothing is held.
      offer = offers_[offer.plant] =
          std::isnan(cost)
              ? Offer{offer.plant, most - least, -qp::infinity, qp::infinity}
              : Offer{offer.plant, most - least, cost - rise + 2 * plant.quadratic_cost * least,
                      cost + rise + 2 * plant.quadratic_cost * most};
      load -= least;
    }
    for (Offer& offer : by_high_) offer = offers_[offer.plant];
    const double reserve = zone_.reserve ? zone_.reserve->requirement_mw[j] : 0;
    const double highest = cost_at(by_high_, &Offer::high,
                                   load + slack + reserve + others_.exports[j] - others_.least[j]);
    const double lowest =
        cost_at(by_low_, &Offer::low, load - slack - others_.imports[j] - others_.most[j]);
    for (const Offer& offer : by_low_) {
      if (offer.mw == 0) continue;
      if (!(offer.low - price_of_slack * std::abs(offer.low) > highest + start_slack_))
        may_be_least_[offer.plant] = 0;
      if (!(offer.high + price_of_slack * std::abs(offer.high) < lowest - start_slack_))
        may_be_full_[offer.plant] = 0;
    }
  }

  const Market& market_;
  const InputCosts& costs_;
  ZoneView zone_;
  const SupplyLimits& others_;
  std::vector<char> may_be_least_, may_be_full_;  ///< By plant.
  std::vector<Offer> offers_;                     ///< Likewise.
  std::vector<Offer> by_low_, by_high_;
  double start_slack_ = 0;  ///< Per MWh.
};

bool risk_outweighs_merit(const Market& market, const std::vector<Contract>& contracts,
                          double typical_price) {
  const double producers = static_cast<double>(market.producers.size());
  const double aversion =
      std::ranges::max(market.producers, {}, &Producer::risk_aversion).risk_aversion;
  if (producers == 1 || aversion == 0) return false;
  const double costs =
      typical_price * peak_demand_mw(market) * market.delivery.periods * period_hours(market);
  return aversion * unhedged_variance(market, contracts) / producers > most_risk_over_costs * costs;
}

double count_held(const std::vector<Hold>& holds) {
  return static_cast<double>(std::ssize(holds) - std::ranges::count(holds, Hold::free));
}

}  // namespace

std::vector<Hold> screen_plants(const Market& market, const std::vector<Contract>& contracts,
                                double typical_price) {
  const double plants = static_cast<double>(market.plants.size());
  if (plants * market.delivery.periods < least_plant_periods ||
      risk_outweighs_merit(market, contracts, typical_price))
    return {};
  std::vector holds(market.plants.size(), Hold::free);
  const InputCosts costs(market, contracts);
  const std::vector<SupplyLimits> others = flexibility_of(market);
  for (int z = 0; z < zone_count(market); ++z) ZoneScreen(market, costs, z, others[z]).run(holds);
  if (count_held(holds) < least_held_share * plants) holds.clear();
  return holds;
}

bool release_plants(const std::vector<double>& margins, double typical_price,
                    std::vector<Hold>& holds) {
  if (std::ranges::all_of(margins,
                          [&](double margin) { return margin > least_margin * typical_price; }))
    return false;
  for (size_t r = 0; r < holds.size(); ++r) {
    if (!(margins[r] > near_margin * typical_price)) holds[r] = Hold::free;
  }
  if (count_held(holds) == 0) holds.clear();
  return true;
}

bool serves_for(const std::vector<Hold>& kept, const std::vector<Hold>& guess) {
  const auto agrees = [](Hold a, Hold b) { return a == Hold::free || a == b; };
  return std::ranges::equal(kept, guess, agrees) &&
         count_held(kept) >= least_share_to_serve * count_held(guess);
}

}  // namespace powereq
