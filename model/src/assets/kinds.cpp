#include "assets/kinds.hpp"

#include <array>

#include "assets/link/links.hpp"
#include "assets/plant/plants.hpp"
#include "assets/storage/stores.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

bool has_only_empty_cells(const FleetColumn& column) {
  const auto* numbers = std::get_if<std::vector<double>>(&column.cells);
  return numbers && !numbers->empty() &&
         std::ranges::all_of(*numbers, [](double v) { return std::isnan(v); });
}

}  // namespace

std::span<const AssetKind* const> asset_kinds() {
  static const Plants plants;
  static const Stores stores;
  static const Links links;
  static const std::array<const AssetKind*, 3> kinds = {&plants, &stores, &links};
  return kinds;
}

std::vector<FleetTable> fleet_tables(const Market& market, Defaults defaults) {
  std::vector<FleetTable> all;
  for (const AssetKind* kind : asset_kinds()) {
    for (FleetTable& table : kind->tables(market)) {
      if (!table.by_period && defaults == Defaults::left_out) {
        kind->leave_out_defaults(market, table);
        std::erase_if(table.columns, has_only_empty_cells);
      }
      const auto shared = std::ranges::find(all, table.key, &FleetTable::key);
      if (shared == all.end()) {
        all.push_back(std::move(table));
      } else {
        std::ranges::move(table.columns, std::back_inserter(shared->columns));
      }
    }
  }
  return all;
}

std::vector<FleetTable> fleet_tables(const Market& market) {
  return fleet_tables(market, Defaults::filled_in);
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

std::vector<Activity> typical_sources(std::vector<Activity> activities) {
  const bool some_burn = std::ranges::any_of(activities, &Activity::burns_fuel);
  std::erase_if(activities, [some_burn](const Activity& activity) {
    return some_burn ? !activity.burns_fuel : !activity.is_source;
  });
  return activities;
}

double market_size_mw(const Market& market) {
  if (const double peak = peak_demand_mw(market); peak > 0) return peak;
  double capacity = 0;
  for (const Activity& activity : all_activities(market)) capacity += activity.capacity_mw;
  return std::max(capacity, 1.0);
}

}  // namespace powereq
