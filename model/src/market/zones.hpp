// A market's zones. One that names none has a single zone, whose data are those of the whole.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

/// It refers to the market's own data.
struct ZoneView {
  std::string name;  ///< Empty for the single zone.
  const std::vector<double>& demand_mw;
  const Observed& observed;
  const std::optional<Reserve>& reserve;

  /// " in zone 'north'", or nothing for the single zone.
  std::string in_words() const;
};

int zone_count(const Market& market);
ZoneView zone_at(const Market& market, int zone);
/// Of the zone that an asset or a consumer names.
int zone_index(const Market& market, const std::string& name);

bool buys_in(const Market& market, const Consumer& consumer, int zone);
/// What a consumer must buy in one zone, by period.
std::vector<double> demand_of(const Market& market, const Consumer& consumer, int zone);

/// Of all zones together, by period.
std::vector<double> total_demand_mw(const Market& market);
/// The largest magnitude of demand in any period. No zone's surplus is set against the others.
double peak_demand_mw(const Market& market);

}  // namespace powereq
