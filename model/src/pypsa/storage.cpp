// Storage units and stores both become stores.
#include <cmath>

#include "assets/storage/stores.hpp"
#include "market/limits.hpp"
#include "pypsa/component.hpp"

namespace powereq::input::pypsa {
namespace {

/// PyPSA's levels move by a snapshot's weighting, and ours by its length. This is our MWh in one
/// of PyPSA's.
double energy_scale(const Network& network) {
  return network.hours() / usual_value(network.store_weightings());
}

/// What stands in for an infinite level.
double ample_mwh(const Draft& draft) {
  return draft.ample_mw * period_hours(draft.market) * draft.market.delivery.periods;
}

Store named_store(const Component& source, Draft& draft) {
  validate_fleet_size(std::ssize(draft.market.stores) + 1, draft.market.delivery.periods,
                      "storage");
  const double loss = source.steady_cost("standing_loss", Omission::efficiencies);
  if (loss > 1) source.refuse("standing_loss is above 1");
  const double scale = energy_scale(source.network());
  if (scale != 1) source.note("energy is rescaled, as a snapshot's weighting is not its length");
  return {.name = draft.asset_name(source.subject()),
          .zone = zone_at(draft.market, source.zone()).name,
          .loss_per_hour = scale == 1 ? loss : 1 - std::pow(1 - loss, 1 / scale)};
}

/// PyPSA spares the initial level its standing loss in the first snapshot, so ours starts higher.
/// Returns what does not fit, as MW in that snapshot.
double set_initial_level(double mwh, const Market& market, Store& store) {
  const double kept = retention(market, store);
  store.initial_mwh = kept > 0 ? std::clamp(mwh / kept, 0.0, store.energy_mwh) : 0;
  const double rest = mwh - kept * *store.initial_mwh;
  return std::abs(rest) > 1e-12 * std::abs(mwh) ? rest / period_hours(market) : 0;
}

/// 1 for a way that is closed.
double efficiency_of(const Component& unit, const std::string& attribute, double& mw) {
  const double efficiency = mw > 0 ? unit.steady(attribute, 1, Omission::efficiencies) : 1;
  if (efficiency > 1) unit.omit(Omission::efficiencies, attribute + " is above 1, and 1 is used");
  if (efficiency > 0) return std::min(efficiency, 1.0);
  unit.omit(Omission::efficiencies, attribute + " is not positive, so that way is closed");
  mw = 0;
  return 1;
}

void set_powers(const Component& unit, Range power, Draft& draft, Store& store) {
  if (crosses(std::ranges::max(power.low), 0) || crosses(0, std::ranges::min(power.high)))
    unit.refuse("p_max_pu must not be negative, nor p_min_pu positive");
  std::vector<double> out = std::move(power.high), in = scaled(std::move(power.low), -1);
  for (const auto& [limits, series] :
       {std::pair(&out, &Equilibrium::discharge_mw), std::pair(&in, &Equilibrium::charge_mw)}) {
    for (double& mw : *limits) mw = std::max(mw, 0.0);
    if (!Draft::make_finite(*limits, draft.ample_mw)) continue;
    draft.require_clear(unit.subject(), series, static_cast<int>(draft.market.stores.size()),
                        draft.ample_mw);
  }
  store.discharge_mw = std::ranges::max(out);
  double charge_mw = std::ranges::max(in);
  if (!in_proportion(out, in))
    unit.omit(Omission::storage_limits, "p_min_pu is made to vary as p_max_pu does");
  set_varying(
      store.discharge_mw > 0 ? shares_of(out, store.discharge_mw) : shares_of(in, charge_mw),
      store.constant_availability, store.availability);
  store.charge_efficiency = efficiency_of(unit, "efficiency_store", charge_mw);
  store.discharge_efficiency = efficiency_of(unit, "efficiency_dispatch", store.discharge_mw);
  store.charge_mw = charge_mw;
}

void add_storage_unit(const Component& unit, Draft& draft) {
  const int index = static_cast<int>(draft.market.stores.size());
  const Range power = unit.range("p_nom", unit.series("p_min_pu", -1), unit.series("p_max_pu", 1));
  const double scale = energy_scale(unit.network());
  std::vector<double> energy =
      scaled({unit.number("max_hours").value_or(1) * scale}, power.nominal);
  if (energy.front() < 0) unit.refuse("max_hours is negative");
  if (Draft::make_finite(energy, ample_mwh(draft)))
    draft.require_clear(unit.subject(), &Equilibrium::level_mwh, index, energy.front());
  Store store = named_store(unit, draft);
  store.energy_mwh = energy.front();
  set_powers(unit, power, draft, store);
  set_varying(unit.series("marginal_cost", 0), store.variable_cost, store.variable_cost_by_period);
  store.quadratic_cost = unit.steady_cost("marginal_cost_quadratic", Omission::storage_costs);

  std::vector<double> inflow = unit.series("inflow", 0);
  const double initial = unit.number("state_of_charge_initial").value_or(0) * scale;
  const double surplus =
      unit.flag("cyclic_state_of_charge") ? 0 : set_initial_level(initial, draft.market, store);
  if (crosses(0, std::min(std::ranges::min(inflow), surplus)))
    unit.omit(Omission::storage_limits, "a negative inflow or initial level is left out");
  for (double& mw : inflow) mw = std::max(mw, 0.0);
  if (surplus > 0) {
    const auto is_kept = [index, most = inflow.front() + 1e-4 * surplus](const Equilibrium& trial) {
      return trial.spill_mw[index].front() <= most;
    };
    draft.findings.omit_unless(is_kept, Omission::storage_limits,
                               "an initial level that does not fit may be spilt", unit.subject());
    inflow.front() += surplus;
  }
  if (std::ranges::max(inflow) > 0) store.inflow_mw = std::move(inflow);
  draft.market.stores.push_back(std::move(store));
}

/// What our level is counted from, so that it runs from 0 to a steady `energy_mwh`.
std::vector<double> set_level_range(const Component& source, const Range& level, Store& store) {
  std::vector<double> floor = level.low;
  const int last = static_cast<int>(floor.size()) - 1;
  store.energy_mwh = level.high.front() - level.low.front();
  bool is_steady = true;
  for (int j = 1; j <= last; ++j) {
    const double room = level.high[j] - level.low[j];
    // The last level alone may have less room.
    is_steady &=
        !crosses(room, store.energy_mwh) && (j == last || !crosses(store.energy_mwh, room));
  }
  if (!is_steady) {
    source.omit(Omission::storage_limits,
                "the room between e_min_pu and e_max_pu varies, and their widest values are used");
    std::ranges::fill(floor, std::ranges::min(level.low));
    store.energy_mwh = std::ranges::max(level.high) - floor.front();
  } else if (crosses(store.energy_mwh, level.high.back() - floor.back())) {
    floor.back() = level.high.back() - store.energy_mwh;
  }
  store.final_mwh = std::clamp(level.low.back() - floor.back(), 0.0, store.energy_mwh);
  return floor;
}

void add_store(const Component& source, Draft& draft) {
  const int index = static_cast<int>(draft.market.stores.size());
  const double scale = energy_scale(source.network()), hours = period_hours(draft.market);
  Range level = source.range("e_nom", source.series("e_min_pu", 0), source.series("e_max_pu", 1));
  bool is_unlimited = false;
  for (std::vector<double>* limits : {&level.low, &level.high}) {
    *limits = scaled(std::move(*limits), scale);
    is_unlimited |= Draft::make_finite(*limits, ample_mwh(draft));
  }
  Store store = named_store(source, draft);
  const std::vector<double> floor = set_level_range(source, level, store);
  // It has no limit on power, and with a finite level it cannot reach this one.
  store.discharge_mw = 2 * store.energy_mwh / hours;
  if (is_unlimited) {
    store.discharge_mw = draft.ample_mw;
    for (const auto series : {&Equilibrium::charge_mw, &Equilibrium::discharge_mw})
      draft.require_clear(source.subject(), series, index, draft.ample_mw);
    draft.require_clear(source.subject(), &Equilibrium::level_mwh, index, ample_mwh(draft),
                        scaled(floor, -1));
  }

  // It loses nothing on the way in or out, so what keeps the floor filled is demand at its bus.
  const double kept = retention(draft.market, store);
  const bool is_cyclic = source.flag("e_cyclic");
  const double initial = source.number("e_initial").value_or(0) * scale - floor.front();
  std::vector<double>& demand = draft.demand_mw(source.zone());
  const std::vector<double> before = demand;
  for (int j = 0; j < std::ssize(floor); ++j) {
    demand[j] += j == 0 && !is_cyclic
                     ? -set_initial_level(initial, draft.market, store)
                     : (floor[j] - kept * (j > 0 ? floor[j - 1] : floor.back())) / hours;
  }
  if (floor != scaled(floor, 0)) source.note("a level is counted from e_min_pu");
  if (demand != before) source.note("what a store must take or give is demand");

  // PyPSA's store pays for what it gives and earns on what it takes, which cancel over a cycle.
  const std::vector<double> cost = source.series("marginal_cost", 0);
  if (!is_constant(cost) || (cost.front() != 0 && !(is_cyclic && kept == 1)))
    source.omit(Omission::storage_costs, "'marginal_cost' is left out");
  draft.market.stores.push_back(std::move(store));
}

}  // namespace

void add_stores(const Network& network, Draft& draft) {
  const Components units(network, "storage_units"), stores(network, "stores");
  for (const Component& unit : taking_part(units, draft)) add_storage_unit(unit, draft);
  // At negative prices a storage unit wastes energy, by charging and discharging at full power.
  draft.market.share_periods = draft.market.stores.empty();
  for (const Component& store : taking_part(stores, draft)) add_store(store, draft);
}

}  // namespace powereq::input::pypsa
