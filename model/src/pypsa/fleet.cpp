// From offers to a market's plants and fuels.
#include <cmath>

#include "market/limits.hpp"
#include "market/zones.hpp"
#include "pypsa/attributes.hpp"
#include "pypsa/offers.hpp"

namespace powereq::input::pypsa {
namespace {

/// A plant may always stop, so what a generator must draw becomes demand.
void move_forced_draw(const Component& generator, Offer& offer, std::vector<double>& demand) {
  const double most_forced = std::ranges::min(offer.high);
  if (most_forced >= 0) return;
  generator.note("what a generator must draw is demand, and its dispatch comes on top");
  for (int j = 0; j < std::ssize(demand); ++j) {
    // Only a steady shift leaves ramps as they were.
    const double shift =
        offer.ramp_up || offer.ramp_down ? most_forced : std::min(offer.high[j], 0.0);
    demand[j] -= shift;
    offer.low[j] -= shift;
    offer.high[j] -= shift;
    offer.cost[j] += 2 * offer.quadratic_cost * shift;
  }
  if (offer.initial) *offer.initial -= most_forced;
}

/// A plant's initial output lies within its range. Any other only limits the first snapshot.
void fit_initial(const Component& generator, Offer& offer) {
  if (!offer.ramp_up && !offer.ramp_down) offer.initial.reset();
  if (!offer.initial) return;
  const double initial = *offer.initial;
  if (initial >= std::min(0.0, std::ranges::min(offer.low)) &&
      initial <= std::ranges::max(offer.high))
    return;
  double &low = offer.low.front(), &high = offer.high.front();
  low = std::max(low, initial - offer.ramp_down.value_or(HUGE_VAL));
  high = std::min(high, initial + offer.ramp_up.value_or(HUGE_VAL));
  if (crosses(low, high))
    generator.refuse("it cannot ramp from p_init into its limits; correct or remove p_init");
  high = std::max(low, high);
  offer.initial.reset();
}

class FleetMaker {
 public:
  FleetMaker(const Network& network, Draft& draft) : draft_(draft), market_(draft.market) {
    const Components carriers(network, "carriers");
    for (const int row : carriers.rows())
      emissions_[carriers.name(row)] = carriers.number(row, "co2_emissions").value_or(0);
    omit_unread_attributes(carriers, carriers.rows(), draft.findings);
  }

  void add_plant(const Component& generator, Offer offer, const std::string& suffix) {
    fit_initial(generator, offer);
    move_forced_draw(generator, offer, draft_.demand_mw(generator.zone()));
    const bool sinks = Draft::make_finite(offer.low, draft_.ample_mw);
    if (Draft::make_finite(offer.high, draft_.ample_mw) || sinks) {
      draft_.require_clear(generator.subject(), &Equilibrium::dispatch_mw,
                           static_cast<int>(market_.plants.size()), draft_.ample_mw);
    }
    Plant& plant = market_.plants.emplace_back();
    plant.name = draft_.asset_name(generator.subject(), suffix);
    plant.zone = zone_at(market_, generator.zone()).name;
    set_output(plant, offer);
    set_varying(offer.cost, plant.variable_cost, plant.variable_cost_by_period);
    plant.quadratic_cost = offer.quadratic_cost;
    set_fuel(plant, generator, std::ranges::min(offer.low) < 0);
    if (offer.start_cost == 0) return;
    plant.startup_cost = offer.start_cost;
    plant.no_load_cost = offer.stand_by_cost / plant.capacity_mw;
    plant.min_stable_mw = offer.min_stable;
    plant.initial_online_mw = offer.was_online ? plant.capacity_mw : 0;
  }

 private:
  void set_output(Plant& plant, const Offer& offer) const {
    plant.capacity_mw =
        std::max({std::isfinite(offer.nominal) ? offer.nominal : 0, std::ranges::max(offer.high),
                  -std::ranges::min(offer.low), std::abs(offer.initial.value_or(0))});
    set_varying(shares_of(offer.high, plant.capacity_mw), plant.constant_availability,
                plant.availability);
    set_varying(shares_of(offer.low, plant.capacity_mw, 0), plant.must_run,
                plant.must_run_by_period);
    const auto per_minute = [&](std::optional<double> mw) -> std::optional<double> {
      if (!mw || plant.capacity_mw == 0) return std::nullopt;
      const double next_to_none = 1e-9 * plant.capacity_mw;  // A ramp rate must be positive.
      return std::max(*mw, next_to_none) / market_.delivery.period_minutes;
    };
    plant.ramp_up_mw_per_min = per_minute(offer.ramp_up);
    plant.ramp_down_mw_per_min = per_minute(offer.ramp_down);
    plant.initial_mw = offer.initial;
  }

  void set_fuel(Plant& plant, const Component& generator, bool draws) {
    const std::string carrier = generator.text("carrier");
    plant.fuel = fuel_of(carrier, draws);
    const std::vector<double> efficiency = generator.series("efficiency", 1);
    if (!is_constant(efficiency)) generator.note("fuel is counted at the mean efficiency");
    const double mwh_per_fuel = usual_value(efficiency) * generator.number("sign").value_or(1);
    if (draws || mwh_per_fuel <= 0) return;
    plant.fuel_per_mwh = 1 / mwh_per_fuel;
    if (emissions_.contains(carrier)) plant.co2_per_mwh = emissions_[carrier] / mwh_per_fuel;
  }

  /// A plant that draws power needs a fuel that is not traded.
  std::string fuel_of(std::string carrier, bool draws) {
    if (carrier.empty()) carrier = "other";
    // The last two places are kept for "other".
    if (!fuels_.contains({carrier, draws}) && std::ssize(market_.fuels) >= max_fuels - 2) {
      draft_.findings.note("past the limit on fuels, the fuel is 'other'", {"carriers", carrier});
      carrier = "other";
    }
    const auto [entry, is_new] = fuels_.try_emplace({carrier, draws});
    if (!is_new) return entry->second;
    entry->second = draft_.commodity_name({"carriers", carrier}, draws ? " (flexible)" : "");
    market_.fuels.push_back({.name = entry->second, .unit = draws ? "" : "MWh", .traded = !draws});
    return entry->second;
  }

  Draft& draft_;
  Market& market_;
  std::map<std::string, double> emissions_;                    ///< By carrier, per MWh of fuel.
  std::map<std::pair<std::string, bool>, std::string> fuels_;  ///< By carrier, and if it draws.
};

}  // namespace

void add_generators(const Network& network, Draft& draft) {
  FleetMaker fleet(network, draft);
  const Components generators(network, "generators");
  for (const Component& generator : taking_part(generators, draft)) {
    const std::vector<Offer> offers = offers_of(generator);
    validate_fleet_size(std::ssize(draft.market.plants) + std::ssize(offers),
                        draft.market.delivery.periods);
    for (int k = 0; k < std::ssize(offers); ++k)
      fleet.add_plant(generator, offers[k],
                      offers.size() > 1 ? " step " + std::to_string(k + 1) : "");
  }
}

}  // namespace powereq::input::pypsa
