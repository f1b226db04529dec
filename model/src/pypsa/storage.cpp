#include "pypsa/storage.hpp"

#include <cmath>

#include "market/terms.hpp"

namespace powereq::input::pypsa {
namespace {

/// PyPSA's levels move by a snapshot's weighting, and ours by its length. This is our MWh in one
/// of PyPSA's.
double energy_scale(const Network& network) {
  return network.horizon().period_minutes / 60.0 / network.store_weighting();
}

Store named_store(const Component& component, Draft& draft) {
  const double loss = component.steady("standing_loss", 0);
  if (loss < 0 || loss >= 1) component.refuse("standing_loss must be at least 0 and below 1");
  const double scale = energy_scale(component.network());
  if (scale != 1) component.note_exact("Energy is rescaled, as a weighting is not a length");
  return {.name = draft.asset_name(component.name()),
          .zone = zone_at(draft.market, draft.zone(component.text("bus"))).name,
          .loss_per_hour = scale == 1 ? loss : 1 - std::pow(1 - loss, 1 / scale)};
}

/// PyPSA spares the initial level its standing loss in the first snapshot, so ours starts higher.
void set_initial_level(const Component& component, double mwh, const Market& market, Store& store) {
  if (mwh < 0) component.note("An initial level below the least is raised to it");
  const double hours = period_hours(market);
  const double retention = std::pow(1 - store.loss_per_hour, hours);
  store.initial_mwh = std::clamp(mwh / retention, 0.0, store.energy_mwh);
  const double surplus = mwh - retention * *store.initial_mwh;
  if (surplus <= 1e-12 * store.energy_mwh) return;
  component.note("Part of a full initial level is inflow in the first snapshot, and may be spilt");
  store.inflow_mw.resize(market.delivery.periods);
  store.inflow_mw.front() += surplus / hours;
}

/// 1 for a way that is closed.
double efficiency_of(const Component& unit, const std::string& attribute, double& mw) {
  const double efficiency = mw > 0 ? unit.steady(attribute, 1) : 1;
  if (efficiency > 1) unit.note(attribute + " is above 1, and 1 is used");
  if (efficiency > 0) return std::min(efficiency, 1.0);
  unit.note(attribute + " is not positive, so that way is closed");
  mw = 0;
  return 1;
}

void set_powers(const Component& unit, double p_nom, Store& store) {
  const std::vector<double> out = scaled(unit.series("p_max_pu", 1), p_nom);
  const std::vector<double> in = scaled(unit.series("p_min_pu", -1), -p_nom);
  if (std::ranges::min(out) < 0 || std::ranges::min(in) < 0) {
    unit.refuse("p_max_pu must not be negative, nor p_min_pu positive");
  }
  store.discharge_mw = std::ranges::max(out);
  double charge_mw = std::ranges::max(in);
  if (!in_proportion(out, in)) unit.note("p_min_pu is made to vary as p_max_pu does");
  set_varying(
      store.discharge_mw > 0 ? shares_of(out, store.discharge_mw) : shares_of(in, charge_mw),
      store.constant_availability, store.availability);
  store.charge_efficiency = efficiency_of(unit, "efficiency_store", charge_mw);
  store.discharge_efficiency = efficiency_of(unit, "efficiency_dispatch", store.discharge_mw);
  store.charge_mw = charge_mw;
}

void add_storage_unit(const Component& unit, Draft& draft) {
  const double p_nom = unit.capacity("p_nom"), scale = energy_scale(unit.network());
  const double energy_mwh = p_nom * unit.number("max_hours").value_or(1) * scale;
  if (!std::isfinite(energy_mwh)) unit.refuse("give a finite p_nom and max_hours");
  if (energy_mwh < 0) unit.refuse("max_hours is negative");
  Store store = named_store(unit, draft);
  store.energy_mwh = energy_mwh;
  set_powers(unit, p_nom, store);
  set_varying(unit.series("marginal_cost", 0), store.variable_cost, store.variable_cost_by_period);
  store.quadratic_cost = unit.steady_cost("marginal_cost_quadratic");
  std::vector<double> inflow = unit.series("inflow", 0);
  if (std::ranges::min(inflow) < 0) unit.note("A negative inflow is left out");
  for (double& mw : inflow) mw = std::max(mw, 0.0);
  if (std::ranges::max(inflow) > 0) store.inflow_mw = std::move(inflow);
  if (!unit.flag("cyclic_state_of_charge")) {
    const double initial = unit.number("state_of_charge_initial").value_or(0);
    set_initial_level(unit, initial * scale, draft.market, store);
  }
  draft.market.stores.push_back(std::move(store));
}

/// PyPSA's store pays for what it gives and earns on what it takes, which cancel over a cycle.
void set_cost(const Component& source, Store& store) {
  std::vector<double> cost = source.series("marginal_cost", 0);
  const bool cancels = source.flag("e_cyclic") && store.loss_per_hour == 0;
  if (is_constant(cost) && (cost.front() == 0 || cancels)) return;
  source.note("A store's marginal_cost is paid on discharge where positive, and never earned");
  for (double& value : cost) value = std::max(value, 0.0);
  set_varying(std::move(cost), store.variable_cost, store.variable_cost_by_period);
}

void add_store(const Component& source, Draft& draft) {
  const double scale = energy_scale(source.network()), e_nom = source.capacity("e_nom") * scale;
  if (std::isinf(e_nom)) return source.note("Left out as its e_nom is infinite");
  Store store = named_store(source, draft);
  std::vector<double> low = scaled(source.series("e_min_pu", 0), e_nom);
  const std::vector<double> high = scaled(source.series("e_max_pu", 1), e_nom);
  // With no standing loss, the level can be counted from its least.
  const double floor = store.loss_per_hour == 0 ? std::ranges::min(low) : 0;
  store.energy_mwh = std::ranges::max(high) - floor;
  store.final_mwh = std::max(0.0, low.back() - floor);
  if (store.final_mwh > store.energy_mwh) source.refuse("e_min_pu is above e_max_pu");
  low.back() = std::min(low.back(), floor);
  if (!is_constant(high) || !is_constant(low) || low.back() != floor) {
    source.note("e_max_pu is its highest throughout, and e_min_pu holds only at the end");
  } else if (floor != 0) {
    source.note_exact("A store's level is counted from its e_min_pu");
  }
  if (!source.flag("e_cyclic")) {
    const double initial = source.number("e_initial").value_or(0);
    set_initial_level(source, initial * scale - floor, draft.market, store);
  }
  // It has no limit on power, and cannot use this one.
  const double at_once_mw = store.energy_mwh / period_hours(draft.market);
  store.discharge_mw = 2 * (at_once_mw + value_at(store.inflow_mw, 0, 0));
  set_cost(source, store);
  draft.market.stores.push_back(std::move(store));
}

}  // namespace

void add_stores(const Network& network, Draft& draft) {
  const Components units(network, "storage_units"), stores(network, "stores");
  for (const Component& unit : draft.taking_part(units)) add_storage_unit(unit, draft);
  for (const Component& store : draft.taking_part(stores)) add_store(store, draft);
}

}  // namespace powereq::input::pypsa
