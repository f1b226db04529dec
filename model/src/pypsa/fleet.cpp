// From offers to a market's plants and fuels.
#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "market/limits.hpp"
#include "pypsa/offers.hpp"

namespace powereq::input::pypsa {
namespace {

/// PyPSA tells names apart that a scenario's tables do not, such as "Gas" and "gas".
class DistinctNames {
 public:
  explicit DistinctNames(std::set<std::string> reserved) : taken_(std::move(reserved)) {}

  std::string claim(const std::string& wanted) {
    std::string name = wanted;
    for (int n = 2; !taken_.insert(fold_name(name)).second; ++n) {
      name = fmt::format("{} #{}", wanted, n);
    }
    return name;
  }

 private:
  std::set<std::string> taken_;
};

/// cost = offset + slope x price, with a positive slope.
struct CostLine {
  double slope = 1;
  double offset = 0;
};

std::optional<CostLine> line_through(const std::vector<double>& price,
                                     const std::vector<double>& cost) {
  const auto [cheapest, dearest] = std::ranges::minmax_element(price);
  const double at_cheapest = cost[cheapest - price.begin()];
  const double at_dearest = cost[dearest - price.begin()];
  const double slope = (at_dearest - at_cheapest) / (*dearest - *cheapest);
  const CostLine line{slope, at_cheapest - slope * *cheapest};
  // Beyond these, the two parts of a cost would be far larger than their sum.
  if (!(slope > 1e-2 && slope < 1e2)) return std::nullopt;
  const double rounding = 1e-10 * std::max(std::abs(at_cheapest), std::abs(at_dearest));
  for (int j = 0; j < std::ssize(cost); ++j) {
    if (std::abs(line.offset + slope * price[j] - cost[j]) > rounding) return std::nullopt;
  }
  return line;
}

class FleetMaker {
 public:
  FleetMaker(Market& market, Notes& notes) : market_(market), notes_(notes) {}

  /// A plant here runs from 0, so what it must supply in any case comes off the demand instead.
  void take_off_demand(const Offer& offer) {
    if (is_constant(offer.low) && offer.low.front() == 0) return;
    for (int j = 0; j < std::ssize(offer.low); ++j) market_.delivery.demand_mw[j] -= offer.low[j];
    notes_.add_exact(
        "The least output, by p_min_pu, p_set or sign, is taken off demand, and dispatch is what "
        "comes on top",
        offer.name);
  }

  /// Demand must be final.
  void add_plant(const Offer& offer, double emissions) {
    const std::string wanted =
        offer.step == 0 ? offer.name : fmt::format("{} step {}", offer.name, offer.step);
    Plant& plant = market_.plants.emplace_back(Plant{.name = plant_names_.claim(wanted)});
    if (plant.name != wanted) notes_.add_exact("Renamed, as the name is taken", plant.name);
    set_output(plant, offer);
    set_ramps(plant, offer);
    set_cost(plant, offer);
    plant.co2_per_mwh = emissions * offer.fuel_per_mwh;
    if (plant.capacity_mw == 0) return;
    plant.startup_cost = offer.start_cost;
    plant.min_stable_mw = std::min(offer.min_stable, plant.capacity_mw);
  }

 private:
  void set_output(Plant& plant, const Offer& offer) {
    plant.capacity_mw = std::isfinite(offer.nominal) ? offer.nominal : 0;
    for (int j = 0; j < std::ssize(offer.low); ++j) {
      plant.availability.push_back(offer.high[j] - offer.low[j]);
    }
    if (std::ranges::count(plant.availability, qp::infinity) > 0) {
      const double ample = 2 * std::max(1.0, std::ranges::max(market_.delivery.demand_mw));
      std::ranges::replace(plant.availability, qp::infinity, ample);
      notes_.add_exact("An infinite capacity is twice the peak demand", offer.name);
    }
    plant.capacity_mw = std::max(plant.capacity_mw, std::ranges::max(plant.availability));
    for (double& mw : plant.availability) mw = plant.capacity_mw > 0 ? mw / plant.capacity_mw : 1;
    if (std::ranges::all_of(plant.availability, [](double share) { return share == 1; })) {
      plant.availability.clear();
    }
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
    if (!is_constant(offer.low)) {
      notes_.add("Ramp limits bind only the output above a p_min_pu or p_set that varies",
                 offer.name);
    }
    if (!offer.initial) return;
    const double above_minimum = *offer.initial - offer.low.front();
    plant.initial_mw = std::clamp(above_minimum, 0.0, plant.capacity_mw);
    if (plant.initial_mw != above_minimum) {
      notes_.add("p_init is moved into the output range", offer.name);
    }
  }

  void set_cost(Plant& plant, const Offer& offer) {
    const std::string carrier = offer.carrier.empty() ? "other" : offer.carrier;
    plant.variable_cost = offer.cost.front();
    if (!is_constant(offer.cost)) {
      if (follow_a_fuel(plant, offer, carrier)) return;
      plant.variable_cost = std::reduce(offer.cost.begin(), offer.cost.end()) / offer.cost.size();
      notes_.add("marginal_cost varies, and its mean is used, for a scenario has too few fuels",
                 offer.name);
    }
    plant.fuel_per_mwh = offer.fuel_per_mwh;
    const bool fits = fuel_of_carrier_.contains(carrier) || has_room_for_a_fuel();
    if (!fits)
      notes_.add_exact("The carrier is 'other', for a scenario has too few fuels", offer.name);
    const auto [entry, is_new] = fuel_of_carrier_.try_emplace(fits ? carrier : "other");
    if (is_new) entry->second = add_fuel(entry->first, "MWh", 0.0);
    plant.fuel = entry->second;
  }

  /// Only a fuel's price can vary. Costs that move in step, as those of one fuel do, share one.
  bool follow_a_fuel(Plant& plant, const Offer& offer, const std::string& carrier) {
    for (const Fuel& fuel : market_.fuels) {
      const auto* price = std::get_if<std::vector<double>>(&fuel.price);
      const auto line = price ? line_through(*price, offer.cost) : std::nullopt;
      if (!line) continue;
      plant.fuel = fuel.name;
      plant.fuel_per_mwh = line->slope;
      plant.variable_cost = line->offset;
      return true;
    }
    if (!has_room_for_a_fuel()) return false;
    plant.fuel = add_fuel(carrier + " at " + plant.name, "MWh of output", offer.cost);
    plant.fuel_per_mwh = 1;
    plant.variable_cost = 0;
    return true;
  }

  /// The last place is kept for "other".
  bool has_room_for_a_fuel() const { return std::ssize(market_.fuels) < max_fuels - 1; }

  std::string add_fuel(const std::string& wanted, const std::string& unit, PriceCurve price) {
    const std::string name = fuel_names_.claim(wanted);
    if (name != wanted) notes_.add_exact("Renamed, as the name is taken", name);
    market_.fuels.push_back({.name = name, .unit = unit, .price = std::move(price)});
    return name;
  }

  Market& market_;
  Notes& notes_;
  DistinctNames plant_names_{{"time"}};
  DistinctNames fuel_names_{{"time", "power", "carbon"}};
  std::map<std::string, std::string> fuel_of_carrier_;
};

}  // namespace

void add_offers(Market& market, const std::vector<Offer>& offers,
                const std::map<std::string, double>& emissions, Notes& notes) {
  FleetMaker fleet(market, notes);
  for (const Offer& offer : offers) fleet.take_off_demand(offer);
  for (const Offer& offer : offers) {
    const auto found = emissions.find(offer.carrier);
    fleet.add_plant(offer, found == emissions.end() ? 0 : found->second);
  }
}

}  // namespace powereq::input::pypsa
