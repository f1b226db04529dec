// Links between zones, as a kind of asset. docs/model.md gives their equations.
#pragma once

#include "assets/interface/both_ways.hpp"
#include "assets/interface/listed_kind.hpp"

namespace powereq {

const Fields<Link>& link_fields();

/// The most that can be sent from `from`, and from `to`.
inline double most_forward_mw(const Link& link, int period) {
  return link.capacity_mw * availability_at(link, period);
}

inline double most_reverse_mw(const Link& link, int period) {
  return link.reverse_mw.value_or(link.capacity_mw) * availability_at(link, period);
}

/// Forward, and in reverse.
inline BothWays both_ways(const Link& link) {
  return {link.capacity_mw, link.reverse_mw.value_or(link.capacity_mw),
          link.loss > 0 || is_ever_paid_to_run(link)};
}

/// What is sent from `from`.
inline double forward_mw(const Equilibrium& equilibrium, int link, int period) {
  return equilibrium.flow_mw[link][period] + equilibrium.reverse_mw[link][period];
}

class Links final : public ListedKind<Link> {
 public:
  Links() : ListedKind(link_fields(), &Market::links) {}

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
  void validate_rest(const Market& market, const Link& link,
                     const std::string& place) const override;
};

}  // namespace powereq
