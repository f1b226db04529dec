#include "solving/screening.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/accounts.hpp"
#include "assets/kinds.hpp"
#include "solving/spells.hpp"

namespace powereq {
namespace {

/// Plants times periods. A smaller market solves in a few milliseconds anyway.
constexpr double least_plant_periods = 5000;
/// Holding a smaller share of them would not repay a second solve now and then.
constexpr double least_held_share = 0.15;
/// Ramps and starts draw in plants from beyond the margin. So the load that the merit order is read
/// at is widened by a share of demand, and by some of demand's largest nearby steps: at least the
/// first number of them, and the second for each period that the fleet takes to ramp fully.
constexpr double demand_of_slack = 0.02, least_steps_of_slack = 1.5, steps_per_ramp_period = 0.5;
/// Risk and trading costs part each owner's prices from the expected ones by about the first share.
/// That grows by the second times what a producer's part of all demand's risk would cost it, over
/// its running costs.
constexpr double least_price_slack = 0.04, price_slack_of_risk = 0.1;
/// A start may have to be earned in so short a peak, or be saved by running through such a trough.
constexpr double shortest_run_hours = 0.75;
/// In typical prices: a margin below the first may be the solver's error, and a plant within the
/// second of the margin is freed along with those that fail.
constexpr double least_margin = 1e-6, near_margin = 0.1;
/// They are freed for so long on either side of a period in which one fails.
constexpr double released_hours = 12;
/// For each period that a new guess frees, an old one may free so many more, and hold so many.
constexpr double most_extra_free = 0.3, most_extra_held = 0.03;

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

/// How many periods a zone's plants take to ramp over their whole range, if they have to ramp.
double ramp_periods(const Market& market, int zone) {
  double capacity = 0, ramp = 0;
  for (const Plant& plant : market.plants) {
    if (zone_index(market, plant.zone) != zone || !has_ramp_rows(market, plant)) continue;
    capacity += plant.capacity_mw;
    ramp += std::min(ramp_up_mw(market, plant), ramp_down_mw(market, plant));
  }
  return ramp > 0 ? capacity / ramp : 0;
}

class ZoneScreen {
 public:
  ZoneScreen(const Market& market, const InputCosts& costs, int zone, const SupplyLimits& others,
             double price_slack)
      : market_(market),
        costs_(costs),
        zone_(zone_at(market, zone)),
        others_(others),
        offers_(market.plants.size()),
        steps_(std::max(least_steps_of_slack, steps_per_ramp_period * ramp_periods(market, zone))),
        price_slack_(price_slack) {
    std::vector<double> starts;
    for (int r = 0; r < market.plants.size(); ++r) {
      if (zone_index(market, market.plants[r].zone) != zone) continue;
      by_low_.push_back({r});
      if (is_committed(market.plants[r])) starts.push_back(start_cost_per_mw(market.plants[r]));
    }
    by_high_ = by_low_;
    start_slack_ = median(std::move(starts)) / shortest_run_hours;
  }

  void add_period(int j, std::vector<Rests>& rests) {
    const std::vector<double>& demand = zone_.demand_mw;
    const auto step = [&](int to) {
      return std::abs(demand[std::clamp<int>(to, 0, demand.size() - 1)] - demand[j]);
    };
    const double slack =
        steps_ * std::max(step(j - 1), step(j + 1)) + demand_of_slack * std::abs(demand[j]);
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
      Rests& plant = rests[offer.plant];
      plant.at_least[j] =
          offer.mw == 0 || offer.low - price_slack_ * std::abs(offer.low) > highest + start_slack_;
      plant.at_full[j] =
          offer.mw == 0 || offer.high + price_slack_ * std::abs(offer.high) < lowest - start_slack_;
    }
  }

 private:
  const Market& market_;
  const InputCosts& costs_;
  ZoneView zone_;
  const SupplyLimits& others_;
  std::vector<Offer> offers_;  ///< By plant.
  std::vector<Offer> by_low_, by_high_;
  double steps_;
  double price_slack_;
  double start_slack_ = 0;  ///< Per MWh.
};

double price_slack_of(const Market& market, const std::vector<Contract>& contracts,
                      double typical_price) {
  const double aversion =
      std::ranges::max(market.producers, {}, &Producer::risk_aversion).risk_aversion;
  if (aversion == 0) return least_price_slack;
  const double risk = aversion * unhedged_variance(market, contracts) /
                      static_cast<double>(market.producers.size());
  const double costs =
      typical_price * peak_demand_mw(market) * market.delivery.periods * period_hours(market);
  return least_price_slack + price_slack_of_risk * risk / costs;
}

double count_free(const Holds& holds) {
  double count = 0;
  for (const std::vector<Hold>& plant : holds) count += free_periods(plant);
  return count;
}

}  // namespace

Holds screen_plants(const Market& market, const std::vector<Contract>& contracts,
                    double typical_price) {
  const int periods = market.delivery.periods;
  const double plant_periods = static_cast<double>(market.plants.size()) * periods;
  if (plant_periods < least_plant_periods) return {};
  const double price_slack = price_slack_of(market, contracts, typical_price);
  const std::vector<char> never(periods);
  std::vector rests(market.plants.size(), Rests{never, never});
  const InputCosts costs(market, contracts);
  const std::vector<SupplyLimits> others = flexibility_of(market);
  for (int z = 0; z < zone_count(market); ++z) {
    ZoneScreen screen(market, costs, z, others[z], price_slack);
    for (int j = 0; j < periods; ++j) screen.add_period(j, rests);
  }
  Holds holds = plan_spells(market, std::move(rests));
  if (count_free(holds) > (1 - least_held_share) * plant_periods) holds.clear();
  return holds;
}

bool release_plants(const Market& market, const HoldingMargins& margins, double typical_price,
                    Holds& holds) {
  std::vector<char> is_sound;
  for (const double margin : margins.by_period)
    is_sound.push_back(margin > least_margin * typical_price);
  if (std::ranges::count(is_sound, 0) == 0) return false;
  erode(is_sound, static_cast<int>(std::ceil(released_hours / period_hours(market))));
  for (size_t r = 0; r < holds.size(); ++r) {
    if (margins.by_plant[r] > near_margin * typical_price) continue;
    for (size_t j = 0; j < is_sound.size(); ++j) {
      if (!is_sound[j] || is_committed(market.plants[r])) holds[r][j] = Hold::free;
    }
  }
  if (count_free(holds) == static_cast<double>(holds.size() * is_sound.size())) holds.clear();
  return true;
}

bool serves_for(const Holds& kept, const Holds& guess) {
  if (kept.empty() || kept.size() != guess.size() || kept[0].size() != guess[0].size())
    return false;
  double extra_free = 0, extra_held = 0;
  for (size_t r = 0; r < kept.size(); ++r) {
    for (size_t j = 0; j < kept[r].size(); ++j) {
      if (kept[r][j] != guess[r][j]) ++(kept[r][j] == Hold::free ? extra_free : extra_held);
    }
  }
  const double freed = count_free(guess);
  return extra_free <= most_extra_free * freed && extra_held <= most_extra_held * freed;
}

}  // namespace powereq
