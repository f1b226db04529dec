// Power plants, as a kind of asset. docs/model.md gives their equations.
#pragma once

#include "assets/interface/listed_kind.hpp"

namespace powereq {

const Fields<Plant>& plant_fields();

class Plants final : public ListedKind<Plant> {
 public:
  Plants() : ListedKind(plant_fields(), &Market::plants) {}

  // read.cpp
  void read(const input::Node& scenario, input::Sources& sources, input::Roster& roster,
            Market& market) const override;
  void leave_out_defaults(const Market& market, FleetTable& table) const override;

  // warnings.cpp
  void warn(const Market& market, std::span<const double> prices, Lines& lines) const override;

  // rows.cpp
  Footprint footprint(const Market& market, int asset) const override;
  void formulate(Assembly& assembly, const Participant& producer, std::span<const int> assets,
                 const Balances& balances) const override;

  // ties.cpp
  void add_preferences(const Market& market, const Layout& layout, std::span<const double> x,
                       std::vector<Preference>& preferences) const override;

  // minimum.cpp
  void refuse_unmodelled(const Market& market, const Equilibrium& equilibrium) const override;

  // results.cpp
  void add_activities(const Market& market, std::vector<Activity>& all) const override;
  std::vector<ResultSeries> result_series(const Market& market) const override;
  void add_headroom(const Market& market, const Equilibrium& equilibrium, int zone,
                    std::vector<std::vector<double>>& mw) const override;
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
  void validate_rest(const Market& market, const Plant& plant,
                     const std::string& place) const override;
  void forget_start(Plant& plant) const override;
};

}  // namespace powereq
