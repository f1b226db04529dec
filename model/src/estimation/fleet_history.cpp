#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/time.hpp"
#include "estimation/history_reader.hpp"
#include "estimation/known_plants.hpp"
#include "market/limits.hpp"
#include "tables/series.hpp"

namespace powereq::estimation {
namespace {

using input::fold_name;
using input::Gaps;
using input::Horizon;
using input::quote;
using input::TimeTable;

/// Fuel and carbon are not quoted at weekends and holidays, so a quote holds for this long.
constexpr int quote_life_minutes = 7 * 24 * 60;

/// Reads the time series of one fleet, all on the periods of its output.
class SeriesReader {
 public:
  SeriesReader(const FleetSources& sources, LoadedFleet& fleet)
      : sources_(sources), format_(sources.format), fleet_(fleet) {
    for (const PlantHistory& plant : fleet.history.plants) plant_names_.push_back(plant.name);
  }

  void read_output() {
    const TimeTable output = open(sources_.output, plant_names_);
    const auto step = output.step().count();
    if (step == 0 || step % 60 != 0 || step / 60 > max_period_minutes) {
      throw InputError(
          fmt::format("{}: it needs two or more rows, whole minutes and at most a year apart",
                      output.table().name()));
    }
    const auto periods = (output.end() - output.times().front()).count() / step;
    if (periods > input::max_table_rows || periods * plant_names_.size() > input::max_table_cells) {
      throw InputError(fmt::format(
          "{}: from {} to {} is {} periods, and the limits are {} periods and {} plant-periods",
          output.table().name(), format_time(output.times().front()), format_time(output.end()),
          periods, input::max_table_rows, input::max_table_cells));
    }
    horizon_ = {output.times().front(), static_cast<int>(periods), static_cast<int>(step / 60)};
    fleet_.history.period_minutes = horizon_->period_minutes;
    for (PlantHistory& plant : fleet_.history.plants) {
      plant.output_mw =
          output.on(*horizon_, format_.column(output.table(), plant.name), Gaps::keep);
    }
  }

  /// A column that ever passes 1 is in MW, and any other is a share of capacity.
  void read_availability() {
    const TimeTable table = open(sources_.availability, plant_names_);
    std::vector<std::string> absent;
    std::vector<int> unused = table.value_columns();
    for (PlantHistory& plant : fleet_.history.plants) {
      const std::optional<int> column = format_.find(table.table(), plant.name);
      if (!column) {
        absent.push_back(plant.name);
        continue;
      }
      std::erase(unused, *column);
      std::vector<double> values = covering(table, *column);
      const auto negative = std::ranges::find_if(values, [](double value) { return value < 0; });
      if (negative != values.end()) {
        const Time time = horizon_->period_start(static_cast<int>(negative - values.begin()));
        table.table().fail(table.row_at(time), *column, "an availability cannot be negative");
      }
      const bool in_mw = std::ranges::any_of(values, [](double value) { return value > 1 + 1e-9; });
      for (double& value : values) value = !in_mw && value > 1 ? 1 : value;  // Rounding in a mean.
      (in_mw ? plant.available_mw : plant.availability) = std::move(values);
    }
    if (absent.empty()) return;
    if (!unused.empty()) {
      throw InputError(fmt::format(
          "{}: it names no plant, while there is no column for {}. Say what it stands for with "
          "--rename HEADER=NAME, or remove it",
          table.table().column_place(unused.front()), input::quote_list(absent)));
    }
    fleet_.warnings.push_back(
        fmt::format("{}: {} of the {} plants have no column, and count as always available",
                    table.table().name(), absent.size(), plant_names_.size()));
  }

  void read_prices() {
    std::vector<std::string> names = {"power", "carbon"};
    for (const PlantHistory& plant : fleet_.history.plants) {
      if (std::ranges::count(names, plant.fuel) == 0) names.push_back(plant.fuel);
    }
    for (const auto& [commodity, flat] : sources_.flat_prices) {
      const std::string name = fold_name(commodity);
      if (std::ranges::count(names, name) == 0) {
        throw InputError(fmt::format("--price {}: no plant burns it{}", quote(commodity),
                                     input::suggestion(name, names)));
      }
      if (!std::isfinite(flat)) {
        throw InputError(fmt::format("--price {}: {} is not a price", quote(commodity), flat));
      }
      fleet_.history.prices[name].assign(horizon_->periods, flat);
    }
    std::vector<TimeTable> tables;
    for (const auto& file : sources_.prices) tables.push_back(open(file, names));
    for (const std::string& name : names) {
      if (!fleet_.history.prices.contains(name)) fleet_.history.prices[name] = price(tables, name);
    }
  }

 private:
  TimeTable open(const std::filesystem::path& file, const std::vector<std::string>& names) {
    const input::TimeOptions options = format_.time_options(file, sources_.time_zone);
    return TimeTable(format_.read(file, series_headers(options, format_.likely_headers(names))),
                     options);
  }

  /// A column on the horizon. Each value also fills up to `hold` empty periods after it.
  std::vector<double> covering(const TimeTable& table, int column, int hold = 0) {
    const Horizon longer{horizon_->period_start(-hold), horizon_->periods + hold,
                         horizon_->period_minutes};
    std::vector<double> values = table.on(longer, column, Gaps::keep);
    for (int j = 1, age = 0; j < longer.periods; ++j) {
      age = std::isnan(values[j]) ? age + 1 : 0;
      if (age > 0 && age <= hold) values[j] = values[j - 1];
    }
    values.erase(values.begin(), values.begin() + hold);

    const auto gaps = std::ranges::count_if(values, [](double value) { return std::isnan(value); });
    const std::string place =
        fmt::format("{}, column {}", table.table().name(), quote(table.table().headers()[column]));
    if (gaps == horizon_->periods) {
      throw InputError(fmt::format("{}: there is no value in the time of the output, {} to {}",
                                   place, format_time(horizon_->start),
                                   format_time(horizon_->end())));
    }
    if (gaps > 0) {
      fleet_.warnings.push_back(
          fmt::format("{}: {} of the {} periods have no value, and are left out", place, gaps,
                      horizon_->periods));
    }
    return values;
  }

  std::vector<double> price(const std::vector<TimeTable>& tables, const std::string& name) {
    for (const TimeTable& table : tables) {
      std::optional<int> column = format_.find(table.table(), name);
      if (!column && name == "power") column = table.table().find("price");
      if (!column) continue;
      return covering(table, *column,
                      name == "power" ? 0 : quote_life_minutes / horizon_->period_minutes);
    }
    throw InputError(fmt::format(
        "{}: there is no column of prices for {}. Name one with --rename HEADER={}, or give a flat "
        "price with --price {}=NUMBER",
        tables.empty() ? "--prices" : tables.back().table().name(), quote(name), name, name));
  }

  const FleetSources& sources_;
  HistoryReader format_;
  LoadedFleet& fleet_;
  std::vector<std::string> plant_names_;
  std::optional<Horizon> horizon_;
};

}  // namespace
}  // namespace powereq::estimation

namespace powereq {

LoadedFleet read_fleet_history(const FleetSources& sources) {
  using namespace estimation;
  std::vector<std::filesystem::path> series = sources.prices;
  series.insert(series.end(), {sources.output, sources.availability});
  HistoryReader(sources.format).check_layout(series);
  LoadedFleet fleet = read_known_plants(sources);
  SeriesReader reader(sources, fleet);
  reader.read_output();
  if (!sources.availability.empty()) reader.read_availability();
  reader.read_prices();
  return fleet;
}

}  // namespace powereq
