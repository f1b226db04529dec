// The market as the import builds it up.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "powereq/market.hpp"
#include "pypsa/component.hpp"

namespace powereq::input::pypsa {

inline constexpr const char* ample_note =
    "An infinite capacity is twice what all demand could draw";

class Draft {
 public:
  Market market;
  Notes notes;
  /// Holds only the buses that take part. Empty if the network lists none: then all do.
  std::map<std::string, int> zone_of_bus;

  int zone(const std::string& bus) const { return zone_of_bus.empty() ? 0 : zone_of_bus.at(bus); }
  std::vector<double>& demand_mw(int zone);

  /// The active components whose `buses` all take part. Notes the rest, and what is not read.
  std::vector<Component> taking_part(const Components& components,
                                     const std::vector<std::string>& buses = {"bus"});

  /// PyPSA tells names apart that a scenario's tables do not, such as "Gas" and "gas".
  std::string asset_name(const std::string& wanted) { return claim(assets_, wanted); }
  /// For a zone or a fuel.
  std::string commodity_name(const std::string& wanted) { return claim(commodities_, wanted); }

 private:
  std::string claim(std::set<std::string>& taken, const std::string& wanted);

  std::set<std::string> assets_ = {"time"};
  std::set<std::string> commodities_ = {"time", "power", "carbon"};
};

/// Gives an asset a value that may vary: as its constant if it does not, and else as its series.
void set_varying(std::vector<double> values, double& constant, std::vector<double>& series);

/// Each over `capacity`, or `if_none` where that is 0.
std::vector<double> shares_of(std::vector<double> mw, double capacity, double if_none = 1);

/// Whether one availability can scale both.
bool in_proportion(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace powereq::input::pypsa
