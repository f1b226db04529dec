// The plants file and the availability file.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "base/number.hpp"
#include "base/time.hpp"
#include "market/checks.hpp"
#include "scenario/parts.hpp"

namespace powereq::input {
namespace {

const std::vector<std::string> plant_headers = {
    "name",          "fuel",       "capacity_mw",        "fuel_per_mwh",
    "co2_per_mwh",   "owner",      "ramp_up_mw_per_min", "ramp_down_mw_per_min",
    "variable_cost", "initial_mw", "min_stable_mw",      "startup_cost"};

// "ramp_up" of "ramp_up_mw_per_hour": the same quantity in another unit starts the same way.
std::string first_two_words(std::string_view header) {
  const std::string folded = fold_header(header);
  return folded.substr(0, folded.find('_', folded.find('_') + 1));
}

// How other models and data sets start the names of the optional columns.
constexpr std::array<std::pair<std::string_view, std::string_view>, 10> other_names = {
    {{"marginal_cost", "variable_cost"},
     {"variable", "variable_cost"},
     {"vom", "variable_cost"},
     {"ramp", "ramp_up_mw_per_min"},
     {"ramp", "ramp_down_mw_per_min"},
     {"start_cost", "startup_cost"},
     {"start_up_cost", "startup_cost"},
     {"min_mw", "min_stable_mw"},
     {"p_min", "min_stable_mw"},
     {"initial", "initial_mw"}}};

std::optional<std::string> meant_column(const std::string& header,
                                        const std::vector<std::string>& absent) {
  if (auto near = nearest(header, absent)) return near;
  const auto same_start = std::ranges::find(absent, first_two_words(header), first_two_words);
  if (same_start != absent.end()) return *same_start;
  const std::string words = fold_words(header) + '_';
  for (const auto& [start, column] : other_names) {
    if (words.starts_with(std::string(start) + '_') && std::ranges::count(absent, column) > 0) {
      return std::string(column);
    }
  }
  return std::nullopt;
}

void warn_of_misspelt_columns(const Table& table, Sources& sources) {
  std::vector<std::string> absent;
  std::ranges::copy_if(plant_headers, std::back_inserter(absent),
                       [&](const std::string& header) { return !table.find(header); });
  const NameIndex known(plant_headers);
  for (const std::string& header : table.headers()) {
    if (known.find(header)) continue;
    const auto meant = meant_column(header, absent);
    if (!meant) continue;
    sources.warn(fmt::format("{}: column {} is ignored; did you mean {}?", table.name(),
                             quote(header), quote(*meant)));
  }
}

class PlantsFile {
 public:
  PlantsFile(const Table& table, const std::vector<std::optional<double>>& mwh_per_unit,
             Sources& sources)
      : table_(table),
        mwh_per_unit_(mwh_per_unit),
        sources_(sources),
        fuels_(checks::names_of(sources.market().fuels)),
        producers_(checks::names_of(sources.market().producers)) {
    for (const char* header : {"name", "fuel", "capacity_mw", "co2_per_mwh"}) table.column(header);
    if (!table.find("efficiency")) table.column("fuel_per_mwh");
    if (producers_.names().size() > 1) table.column("owner");
  }

  Plant plant(int row) {
    Plant plant;
    plant.name = text(row, "name");
    const int fuel = lookup(row, "fuel", fuels_);
    plant.fuel = fuels_.names()[fuel];
    if (producers_.names().size() > 1) {
      plant.owner = producers_.names()[lookup(row, "owner", producers_)];
    } else if (const auto owner = table_.find("owner")) {
      plant.owner = table_.text(row, *owner);
    }
    plant.capacity_mw = table_.number(row, table_.column("capacity_mw"));
    plant.fuel_per_mwh = fuel_use(row, fuel);
    plant.co2_per_mwh = table_.number(row, table_.column("co2_per_mwh"));
    plant.ramp_up_mw_per_min = optional(row, "ramp_up_mw_per_min");
    plant.ramp_down_mw_per_min = optional(row, "ramp_down_mw_per_min");
    plant.initial_mw = optional(row, "initial_mw");
    plant.variable_cost = zero_if_empty(row, "variable_cost");
    plant.min_stable_mw = zero_if_empty(row, "min_stable_mw");
    plant.startup_cost = zero_if_empty(row, "startup_cost");
    return plant;
  }

  void warn_of_empty_cells() const {
    for (const auto& [column, rows] : empty_rows_) {
      sources_.warn(fmt::format(
          "{}: is empty, and is taken as 0{}; write 0 to confirm", table_.place(rows[0], column),
          rows.size() > 1 ? fmt::format(", as on {} more lines", rows.size() - 1) : ""));
    }
  }

 private:
  std::string text(int row, const char* header) const {
    const int column = table_.column(header);
    if (table_.text(row, column).empty()) table_.fail(row, column, "is empty");
    return std::string(table_.text(row, column));
  }

  int lookup(int row, const char* header, const NameIndex& index) const {
    const std::string name = text(row, header);
    if (const auto found = index.find(name)) return *found;
    table_.fail(
        row, table_.column(header),
        fmt::format("unknown {} {}{}", header, quote(name), suggestion(name, index.names())));
  }

  // Only an empty cell means "none": NaN is what a failed calculation leaves behind.
  std::optional<double> optional(int row, const char* header) const {
    const auto column = table_.find(header);
    if (!column || table_.text(row, *column).empty()) return std::nullopt;
    if (const auto value = table_.optional_number(row, *column)) return value;
    table_.fail(row, *column,
                quote(table_.text(row, *column)) + " is not a number; for none, leave it empty");
  }

  double zero_if_empty(int row, const char* header) {
    const auto value = optional(row, header);
    if (const auto column = table_.find(header); column && !value) {
      empty_rows_[*column].push_back(row);
    }
    return value.value_or(0);
  }

  double fuel_use(int row, int fuel) const {
    const auto direct = table_.find("fuel_per_mwh");
    if (direct && !table_.text(row, *direct).empty()) return table_.number(row, *direct);
    const auto column = table_.find("efficiency");
    if (!column) return table_.number(row, *direct);
    const double efficiency = table_.number(row, *column);
    if (efficiency <= 0 || efficiency > 1) {
      table_.fail(
          row, *column,
          fmt::format("must be above 0 and at most 1, not {}; write 45% or 0.45", efficiency));
    }
    if (!mwh_per_unit_[fuel]) {
      table_.fail(row, *column,
                  fmt::format("needs the fuel's energy content: set fuel.{}.mwh_per_unit, or give "
                              "the plant's fuel_per_mwh",
                              fuels_.names()[fuel]));
    }
    return 1 / (efficiency * *mwh_per_unit_[fuel]);
  }

  const Table& table_;
  const std::vector<std::optional<double>>& mwh_per_unit_;
  Sources& sources_;
  NameIndex fuels_;
  NameIndex producers_;
  std::map<int, std::vector<int>> empty_rows_;  ///< By column.
};

std::vector<Plant> read_plants(const Node& node,
                               const std::vector<std::optional<double>>& mwh_per_unit,
                               Sources& sources) {
  const Table table = sources.table(FileKey(node, {}), plant_headers);
  const std::vector<int> rows = table.distinct_rows();
  sources.located([&] { validate_fleet_size(std::ssize(rows), sources.horizon().periods); });
  warn_of_misspelt_columns(table, sources);
  if (rows.empty()) sources.warn(table.name() + ": has a header but no plants");
  if (std::ssize(rows) < table.rows()) {
    sources.warn(fmt::format("{}: {} of its rows repeat others exactly, and are counted once",
                             table.name(), table.rows() - rows.size()));
  }

  PlantsFile file(table, mwh_per_unit, sources);
  std::vector<Plant> plants;
  std::unordered_map<std::string, int> row_of_name;
  for (const int row : rows) {
    const Plant& plant = plants.emplace_back(file.plant(row));
    const auto [earlier, is_new] = row_of_name.emplace(fold_name(plant.name), row);
    if (!is_new) {
      table.fail(row, table.column("name"),
                 fmt::format("{} is already the name of the plant on line {}; rename one",
                             quote(plant.name), table.line(earlier->second)));
    }
    sources.locate("plant " + quote(plant.name), table.place(row));
  }
  file.warn_of_empty_cells();
  return plants;
}

std::vector<double> availability_of(const TimeTable& series, int column, const FileKey& key,
                                    const Horizon& horizon) {
  std::vector<double> values = series.on(horizon, column, key.gaps());
  const auto outside = std::ranges::find_if(values, [](double v) { return v < 0 || v > 1; });
  if (outside == values.end()) return values;
  const Time time = horizon.period_start(static_cast<int>(outside - values.begin()));
  series.table().fail(series.row_at(time), column,
                      fmt::format("availability is a fraction from 0 to 1, but is {} at {}",
                                  *outside, format_time(time)));
}

// With either decimal mark, since a column that is not in use must raise no other fault.
bool holds_a_fraction(const Table& table, int column) {
  for (int row = 0; row < table.rows(); ++row) {
    for (const char mark : {'.', ','}) {
      const std::optional<double> value = parse_number(table.text(row, column), mark);
      if (value && *value >= 0 && *value <= 1) return true;
    }
  }
  return false;
}

void read_availability(const Node& node, std::vector<Plant>& plants, Sources& sources) {
  const FileKey key = FileKey::series(node, {"fill"});
  const NameIndex names(checks::names_of(plants));
  const TimeTable series = sources.time_table(key, names.names());
  const Table& table = series.table();
  std::vector<int> strangers;
  const std::vector<int> value_columns = series.value_columns();
  for (int column = 0; column < table.columns(); ++column) {
    const std::string& header = table.headers()[column];
    const auto plant = names.find(header);
    if (!plant) {
      if (std::ranges::binary_search(value_columns, column)) strangers.push_back(column);
      continue;
    }
    if (!plants[*plant].availability.empty()) {
      throw InputError(fmt::format("{}: has two columns for the plant {}", table.name(),
                                   quote(plants[*plant].name)));
    }
    plants[*plant].availability = availability_of(series, column, key, sources.horizon());
  }

  // A column of numbers for no plant may be an outage that was meant for a plant with no column.
  std::vector<std::string> unlisted;
  for (const Plant& plant : plants) {
    if (plant.availability.empty()) unlisted.push_back(plant.name);
  }
  for (const int column : strangers) {
    const std::string cause = fmt::format("{}, column {}: no plant has this name", table.name(),
                                          quote(table.headers()[column]));
    if (!unlisted.empty() && holds_a_fraction(table, column)) {
      const auto near = nearest(table.headers()[column], unlisted);
      throw InputError(cause +
                       (near ? "; did you mean " + quote(*near) + "?" : "; rename or remove it"));
    }
    sources.warn(cause + ", so it is ignored");
  }
}

}  // namespace

std::vector<Plant> read_fleet(const Node& fleet,
                              const std::vector<std::optional<double>>& mwh_per_unit,
                              Sources& sources) {
  std::vector<Plant> plants = read_plants(fleet.at("plants"), mwh_per_unit, sources);
  if (const Node* availability = fleet.find("availability")) {
    read_availability(*availability, plants, sources);
  }
  return plants;
}

}  // namespace powereq::input
