// What the list of fields leaves open in the plants file: fuels by name, and efficiencies.
#include <fmt/format.h>

#include "assets/interface/asset_file.hpp"
#include "assets/plant/plants.hpp"

namespace powereq {
namespace {

/// Each fuel's `mwh_per_unit`, where the scenario states it.
std::vector<std::optional<double>> energy_contents(const input::Node& scenario,
                                                   const Market& market) {
  std::vector<std::optional<double>> contents;
  for (const Fuel& fuel : market.fuels) {
    const input::Node& node = scenario.at("fuel").at(fuel.name);
    contents.push_back(node.optional_number("mwh_per_unit"));
    if (contents.back().value_or(1) <= 0) node.at("mwh_per_unit").fail("must be more than 0");
  }
  return contents;
}

/// Whoever fills in one of these expects it to act.
void warn_of_later_columns(const input::Table& table, input::Sources& sources) {
  for (const char* header :
       {"zone", "profile", "availability", "must_run", "quadratic_cost", "cost_rise",
        "no_load_cost", "startup_cost_per_mw", "min_stable_fraction", "initial_online_mw"}) {
    if (!table.find(header)) continue;
    sources.warn(
        fmt::format("{}: column '{}' is ignored, as only format 2 has it", table.name(), header));
  }
}

double fuel_use(const input::Table& table, int row, const std::string& fuel,
                std::optional<double> mwh_per_unit) {
  const auto direct = table.find("fuel_per_mwh");
  if (direct && !table.text(row, *direct).empty()) return table.number(row, *direct);
  const auto column = table.find("efficiency");
  if (!column) return table.number(row, *direct);
  const double efficiency = table.number(row, *column);
  if (efficiency <= 0 || efficiency > 1) {
    table.fail(row, *column,
               fmt::format("must be above 0 and at most 1, not {}; write 45% or 0.45", efficiency));
  }
  if (!mwh_per_unit) {
    table.fail(row, *column,
               fmt::format("needs the fuel's energy content: set fuel.{}.mwh_per_unit, or give "
                           "the plant's fuel_per_mwh",
                           fuel));
  }
  return 1 / (efficiency * *mwh_per_unit);
}

}  // namespace

void Plants::read(const input::Node& scenario, input::Sources& sources, Market& market) const {
  const Fields<Plant>& fields = plant_fields();
  const std::vector<std::optional<double>> mwh_per_unit = energy_contents(scenario, market);
  const input::Node& fleet = scenario.at("fleet");
  input::AssetFile file(fleet.at(fields.key), fields, sources);
  sources.located([&] { validate_fleet_size(std::ssize(file.rows()), market.delivery.periods); });
  const bool by_efficiency =
      !file.table().find("fuel_per_mwh") && input::nearest("efficiency", file.table().headers());
  file.check_layout({by_efficiency ? "efficiency" : "fuel_per_mwh"});
  warn_of_later_columns(file.table(), sources);

  const input::NameIndex fuels(checks::names_of(market.fuels));
  for (const int row : file.rows()) {
    Plant& plant = market.plants.emplace_back();
    plant.name = file.text(row, "name");
    const int fuel = file.lookup(row, "fuel", fuels);
    plant.fuel = market.fuels[fuel].name;
    plant.owner = file.owner(row);
    file.read_numbers(row, fields, plant);
    plant.fuel_per_mwh = fuel_use(file.table(), row, plant.fuel, mwh_per_unit[fuel]);
    file.register_name(row, plant.name);
  }
  file.warn_of_empty_cells();
  input::read_asset_series(fleet, fields, market.plants, sources);
}

}  // namespace powereq
