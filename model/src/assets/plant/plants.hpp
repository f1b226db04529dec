// Power plants, as a kind of asset. docs/model.md gives their equations.
#pragma once

#include "assets/interface/asset_kind.hpp"
#include "assets/interface/fields.hpp"

namespace powereq {

const Fields<Plant>& plant_fields();

class Plants final : public AssetKind {
 public:
  static const AssetKind* kind();

  // fields.cpp
  std::vector<std::string> keys() const override;
  std::vector<FleetTable> tables(const Market& market) const override;
  void validate(const Market& market) const override;
  void cut(Market& window, int first_period) const override;
  std::vector<int> owners(const Market& market) const override;

  // read.cpp
  void read(const input::Node& scenario, input::Sources& sources, Market& market) const override;

  // warnings.cpp
  void warn(const Market& market, std::span<const double> prices, Lines& lines) const override;

  // rows.cpp
  Footprint footprint(const Market& market, int asset) const override;
  void formulate(Assembly& assembly, const Participant& producer, std::span<const int> assets,
                 const Balances& balances) const override;

  // results.cpp
  void add_activities(const Market& market, std::vector<Activity>& all) const override;
  std::vector<ResultSeries> result_series(const Market& market) const override;
  void add_costs(const Market& market, const Equilibrium& equilibrium,
                 std::vector<double>& costs) const override;
  void add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                  std::vector<Check>& checks) const override;

  // supply.cpp
  void add_supply_limits(const Market& market, SupplyLimits& limits, Lines& lines) const override;
  void level_costs(Market& market, double variable_cost) const override;
};

}  // namespace powereq
