// From offers to a market's plants and fuels.
#include <cmath>

#include "market/limits.hpp"
#include "market/zones.hpp"
#include "pypsa/offers.hpp"

namespace powereq::input::pypsa {
namespace {

class FleetMaker {
 public:
  explicit FleetMaker(Draft& draft) : draft_(draft), market_(draft.market) {}

  void add_plant(const Offer& offer, double emissions) {
    const std::string step = offer.step == 0 ? "" : " step " + std::to_string(offer.step);
    Plant& plant = market_.plants.emplace_back(Plant{.name = draft_.asset_name(offer.name + step)});
    plant.zone = zone_at(market_, draft_.zone(offer.bus)).name;
    set_output(plant, offer);
    set_ramps(plant, offer);
    set_varying(offer.cost, plant.variable_cost, plant.variable_cost_by_period);
    plant.quadratic_cost = offer.quadratic_cost;
    const bool draws = std::ranges::min(offer.low) < 0;
    plant.fuel = fuel_of(offer, draws);
    if (draws) return;
    plant.fuel_per_mwh = offer.fuel_per_mwh;
    plant.co2_per_mwh = emissions * offer.fuel_per_mwh;
    if (plant.capacity_mw == 0) return;
    plant.startup_cost = offer.start_cost;
    plant.min_stable_mw = std::min(offer.min_stable, plant.capacity_mw);
  }

 private:
  static void set_output(Plant& plant, const Offer& offer) {
    plant.capacity_mw = std::max({std::isfinite(offer.nominal) ? offer.nominal : 0,
                                  std::ranges::max(offer.high), -std::ranges::min(offer.low)});
    set_varying(shares_of(offer.high, plant.capacity_mw), plant.constant_availability,
                plant.availability);
    set_varying(shares_of(offer.low, plant.capacity_mw, 0), plant.must_run,
                plant.must_run_by_period);
  }

  void set_ramps(Plant& plant, const Offer& offer) {
    if ((!offer.ramp_up && !offer.ramp_down) || offer.low == offer.high) return;
    const auto per_minute = [&](std::optional<double> mw) -> std::optional<double> {
      if (!mw) return std::nullopt;
      const double next_to_none = 1e-9 * plant.capacity_mw;  // A ramp rate must be positive.
      return std::max(*mw, next_to_none) / market_.delivery.period_minutes;
    };
    plant.ramp_up_mw_per_min = per_minute(offer.ramp_up);
    plant.ramp_down_mw_per_min = per_minute(offer.ramp_down);
    if (!offer.initial) return;
    const double least = std::ranges::min(offer.low) < 0 ? -plant.capacity_mw : 0;
    plant.initial_mw = std::clamp(*offer.initial, least, plant.capacity_mw);
    if (plant.initial_mw != offer.initial) {
      draft_.notes.add("p_init is moved into the output range", offer.name);
    }
  }

  /// A plant that draws power needs a fuel that is not traded.
  std::string fuel_of(const Offer& offer, bool draws) {
    std::string carrier = offer.carrier.empty() ? "other" : offer.carrier;
    // The last two places are kept for "other".
    if (!fuels_.contains({carrier, draws}) && std::ssize(market_.fuels) >= max_fuels - 2) {
      draft_.notes.add_exact("The carrier is 'other', for a scenario has too few fuels",
                             offer.name);
      carrier = "other";
    }
    const auto [entry, is_new] = fuels_.try_emplace({carrier, draws});
    if (!is_new) return entry->second;
    entry->second = draft_.commodity_name(draws ? carrier + " (flexible)" : carrier);
    market_.fuels.push_back({.name = entry->second, .unit = draws ? "" : "MWh", .traded = !draws});
    return entry->second;
  }

  Draft& draft_;
  Market& market_;
  std::map<std::pair<std::string, bool>, std::string> fuels_;  ///< By carrier, and if it draws.
};

}  // namespace

void move_forced_draw_to_demand(Offer& offer, Draft& draft) {
  std::vector<double> forced = offer.start_cost > 0 ? offer.low : offer.high;
  if (std::ranges::min(forced) >= 0) return;
  draft.notes.add_exact("What a generator must draw is demand, and its dispatch comes on top",
                        offer.name);
  std::vector<double>& demand = draft.demand_mw(draft.zone(offer.bus));
  for (int j = 0; j < std::ssize(forced); ++j) {
    forced[j] = std::min(forced[j], 0.0);
    demand[j] -= forced[j];
    offer.low[j] -= forced[j];
    offer.high[j] -= forced[j];
    offer.cost[j] += 2 * offer.quadratic_cost * forced[j];
  }
  if (offer.initial) *offer.initial -= forced.front();
  if ((offer.ramp_up || offer.ramp_down) && !is_constant(forced)) {
    draft.notes.add("Ramp limits ignore that what a generator must draw varies", offer.name);
  }
}

void add_plants(std::vector<Offer> offers, const std::map<std::string, double>& emissions,
                double ample_mw, Draft& draft) {
  FleetMaker fleet(draft);
  for (Offer& offer : offers) {
    if (std::ranges::max(offer.high) == HUGE_VAL) {
      std::ranges::replace(offer.high, HUGE_VAL, ample_mw);
      draft.notes.add_exact(ample_note, offer.name);
    }
    const auto found = emissions.find(offer.carrier);
    fleet.add_plant(offer, found == emissions.end() ? 0 : found->second);
  }
}

}  // namespace powereq::input::pypsa
