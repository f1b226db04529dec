// The market as the import builds it up.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "powereq/market.hpp"
#include "pypsa/findings.hpp"
#include "pypsa/network.hpp"

namespace powereq::input::pypsa {

class Draft {
 public:
  using AssetSeries = std::vector<std::vector<double>> Equilibrium::*;

  Market market;
  Findings findings;
  /// -1 for a bus that is left out.
  std::map<std::string, int> zone_of_bus;
  /// Stands in for an infinite capacity.
  double ample_mw = 0;

  std::vector<double>& demand_mw(int zone);

  /// PyPSA tells names apart that a scenario does not, such as "Gas", "gas" and "gas ".
  std::string asset_name(const Subject& subject, const std::string& suffix = "") {
    return claim(assets_, subject, suffix);
  }
  /// For a zone or a fuel.
  std::string commodity_name(const Subject& subject, const std::string& suffix = "") {
    return claim(commodities_, subject, suffix);
  }

  /// Puts `bound`, with their sign, in place of infinite limits, and says whether there were any.
  static bool make_finite(std::vector<double>& limits, double bound);
  /// Such a bound is harmless if an asset's series, less `centre` unless that is empty, stays clear
  /// of it.
  void require_clear(const Subject& subject, AssetSeries series, int asset, double bound,
                     std::vector<double> centre = {});

 private:
  std::string claim(std::set<std::string>& taken, const Subject& subject,
                    const std::string& suffix);

  std::set<std::string> assets_ = {"time"};
  std::set<std::string> commodities_ = {"time", "power", "carbon"};
};

// The steps of the import, in their order.
void add_zones(const Network& network, Draft& draft);
void add_generators(const Network& network, Draft& draft);
void add_branches(const Network& network, Draft& draft);
void add_stores(const Network& network, Draft& draft);

/// A zone's spot contracts, by snapshot.
inline std::span<const ContractResult> spot_of(const Equilibrium& trial, int zone, int periods) {
  return std::span(trial.contracts).subspan(static_cast<std::size_t>(zone) * periods, periods);
}

/// Gives an asset a value that may vary: as its constant if it does not, and else as its series.
void set_varying(std::vector<double> values, double& constant, std::vector<double>& series);

/// Each times `factor`. 0 times infinity is 0, as in PyPSA's limits.
std::vector<double> scaled(std::vector<double> values, double factor);

/// Each over `capacity`, or `if_none` where that is 0.
std::vector<double> shares_of(std::vector<double> mw, double capacity, double if_none = 1);

/// Whether one availability can scale both.
bool in_proportion(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace powereq::input::pypsa
