#include "assets/kinds.hpp"

#include <array>

#include "assets/plant/plants.hpp"
#include "market/terms.hpp"

namespace powereq {

std::span<const AssetKind* const> asset_kinds() {
  static const std::array kinds = {Plants::kind()};
  return kinds;
}

std::vector<FleetTable> fleet_tables(const Market& market) {
  std::vector<FleetTable> all;
  for (const AssetKind* kind : asset_kinds()) {
    for (FleetTable& table : kind->tables(market)) all.push_back(std::move(table));
  }
  return all;
}

std::vector<Activity> all_activities(const Market& market) {
  std::vector<Activity> all;
  for (const AssetKind* kind : asset_kinds()) kind->add_activities(market, all);
  return all;
}

std::vector<ResultSeries> all_result_series(const Market& market) {
  std::vector<ResultSeries> all;
  for (const AssetKind* kind : asset_kinds()) {
    for (ResultSeries& series : kind->result_series(market)) all.push_back(std::move(series));
  }
  return all;
}

double market_size_mw(const Market& market) {
  if (const double peak = peak_demand_mw(market); peak > 0) return peak;
  double capacity = 0;
  for (const Activity& activity : all_activities(market)) capacity += activity.capacity_mw;
  return std::max(capacity, 1.0);
}

}  // namespace powereq
