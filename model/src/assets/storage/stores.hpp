// Batteries, pumped storage and reservoirs, as a kind of asset. docs/model.md gives their
// equations.
#pragma once

#include <cmath>

#include "assets/interface/both_ways.hpp"
#include "assets/interface/listed_kind.hpp"

namespace powereq {

const Fields<Store>& store_fields();

inline double most_charge_mw(const Store& store, int period) {
  return store.charge_mw.value_or(store.discharge_mw) * availability_at(store, period);
}

inline double most_discharge_mw(const Store& store, int period) {
  return store.discharge_mw * availability_at(store, period);
}

inline bool is_lossless(const Store& store) {
  return store.charge_efficiency == 1 && store.discharge_efficiency == 1;
}

/// Charge, and discharge.
inline BothWays both_ways(const Store& store) {
  return {store.charge_mw.value_or(store.discharge_mw), store.discharge_mw,
          !is_lossless(store) || is_ever_paid_to_run(store)};
}

inline double inflow_mw(const Store& store, int period) {
  return value_at(store.inflow_mw, 0, period);
}

/// The share of its energy that is left after one period.
inline double retention(const Market& market, const Store& store) {
  return std::pow(1 - store.loss_per_hour, period_hours(market));
}

/// [store][period]: what one more MWh in it is worth, undiscounted, from a solution's multipliers.
std::vector<std::vector<double>> water_values(const Market& market, const Layout& layout,
                                              std::span<const double> y);

class Stores final : public ListedKind<Store> {
 public:
  Stores() : ListedKind(store_fields(), &Market::stores) {}

  // fields.cpp
  void read(const input::Node& scenario, input::Sources& sources, input::Roster& roster,
            Market& market) const override;

  // rows.cpp
  Footprint footprint(const Market& market, int asset) const override;
  void formulate(Assembly& assembly, const Participant& producer, std::span<const int> assets,
                 const Balances& balances) const override;
  void add_preferences(const Market& market, const Layout& layout, std::span<const double> x,
                       std::vector<Preference>& preferences) const override;

  // results.cpp
  void add_activities(const Market& market, std::vector<Activity>& all) const override;
  std::vector<ResultSeries> result_series(const Market& market) const override;
  void complete(const Market& market, Equilibrium& equilibrium) const override;
  void add_costs(const Market& market, const Equilibrium& equilibrium,
                 std::vector<double>& costs) const override;
  void add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                  std::vector<Check>& checks) const override;

  // supply.cpp
  void add_supply_limits(const Market& market, std::vector<SupplyLimits>& limits,
                         Lines& lines) const override;
  void remove_costs(Market& market) const override;
  std::optional<Limit> relax(Market& market) const override;

 private:
  // fields.cpp
  void validate_rest(const Market& market, const Store& store,
                     const std::string& place) const override;
};

}  // namespace powereq
