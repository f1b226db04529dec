#include "estimation/known_plants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "assets/plant/plants.hpp"
#include "estimation/history_reader.hpp"
#include "estimation/known_parameters.hpp"

namespace powereq::estimation {
namespace {

using input::fold_name;
using input::quote;
using input::Table;

std::vector<std::string> known_names() {
  std::vector<std::string> names;
  for (const KnownField& field : known_fields) names.emplace_back(field.name);
  return names;
}

KnownParameters read_known(const Table& table, int row, const HistoryReader& format) {
  KnownParameters known;
  for (const KnownField& field : known_fields) {
    std::optional<int> column = format.find(table, field.name);
    if (!column && field.name == "margin") column = format.find(table, "variable_cost");
    if (!column) continue;
    const std::optional<double> value = table.optional_number(row, *column);
    if (value && !field.allows(*value)) table.fail(row, *column, field.complaint(*value));
    known.*field.member = value;
  }
  return known;
}

/// Numbers are written anew, since the file may have another decimal mark than the result has.
bool holds_numbers(const Table& table, int column, const std::string& header) {
  for (const Field<Plant>& field : plant_fields().columns) {
    if (field.name == input::fold_header(header)) return !field.is_text();
  }
  try {
    table.numbers(column);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// Otherwise a value that the user knows would be estimated in its stead.
void refuse_misspelling(const Table& table, int column, const HistoryReader& format) {
  const std::optional<std::string> meant = input::nearest(table.headers()[column], known_names());
  if (!meant || format.find(table, *meant)) return;
  throw InputError(fmt::format("{}: did you mean '{}'? If not, give the column a name less like it",
                               table.column_place(column), *meant));
}

void pass_other_columns(const Table& table, const HistoryReader& format,
                        std::vector<PassedColumn>& details) {
  std::vector<std::string> own = known_names();
  own.insert(own.end(), {"name", "fuel", "variable_cost", "unidentified"});
  std::set<std::optional<int>> taken;
  for (const std::string& name : own) taken.insert({format.find(table, name), table.find(name)});
  const std::vector<int> rows = table.distinct_rows();
  for (int column = 0; column < table.columns(); ++column) {
    if (taken.contains(column) || table.headers()[column].empty()) continue;
    PassedColumn& passed =
        details.emplace_back(PassedColumn{format.renamed(table.headers()[column])});
    const bool is_numeric = holds_numbers(table, column, passed.header);
    if (is_numeric && passed.header == table.headers()[column])
      refuse_misspelling(table, column, format);
    for (const int row : rows) {
      const std::string_view text = table.text(row, column);
      // Digits alone may be a code, such as 007.
      const bool is_plain = text.find_first_not_of("0123456789") == std::string_view::npos;
      const auto number =
          is_numeric && !is_plain ? table.optional_number(row, column) : std::nullopt;
      number ? passed.cells.emplace_back(*number) : passed.cells.emplace_back(std::string(text));
    }
  }
}

/// Fills what the plants file leaves empty. Of two assumptions, the later one wins.
void apply_assumptions(std::vector<std::pair<std::string, double>> assumptions,
                       std::vector<PlantHistory>& plants) {
  std::reverse(assumptions.begin(), assumptions.end());
  for (const auto& assumption : assumptions) {
    const std::string& key = assumption.first;
    const auto fail = [&](const std::string& cause) {
      throw InputError(fmt::format("--assume {}: {}", quote(key), cause));
    };
    const size_t dot = key.rfind('.');
    if (dot == std::string::npos) fail("expected a plant, a fuel or *, a dot and a parameter");
    const std::string group = fold_name(key.substr(0, dot));
    const std::string name = fold_name(key.substr(dot + 1));
    const auto* field = std::ranges::find(known_fields, name, &KnownField::name);
    if (field == known_fields.end())
      fail("unknown parameter" + input::suggestion(name, known_names()));
    const double value = assumption.second;
    if (!field->allows(value)) fail(field->complaint(value));

    bool matched = false;
    for (PlantHistory& plant : plants) {
      if (group != "*" && group != plant.fuel && group != fold_name(plant.name)) continue;
      matched = true;
      if (!(plant.known.*field->member)) plant.known.*field->member = value;
    }
    if (!matched) fail(fmt::format("no plant or fuel is called {}", quote(group)));
  }
}

}  // namespace

LoadedFleet read_known_plants(const FleetSources& sources) {
  const HistoryReader format(sources.format);
  const Table table = format.read(sources.plants, format.likely_headers({"name", "fuel"}));
  const int name = format.column(table, "name");
  const int fuel = format.column(table, "fuel");
  LoadedFleet fleet{.details = {{"fuel"}}};
  std::set<std::string> seen;
  for (const int row : table.distinct_rows()) {
    for (const int column : {name, fuel}) {
      if (table.text(row, column).empty()) table.fail(row, column, "the cell is empty");
    }
    if (!seen.insert(fold_name(table.text(row, name))).second) {
      table.fail(row, name, "another plant has this name");
    }
    fleet.history.plants.push_back({.name = std::string(table.text(row, name)),
                                    .fuel = fold_name(format.renamed(table.text(row, fuel))),
                                    .known = read_known(table, row, format)});
    fleet.details.front().cells.emplace_back(fleet.history.plants.back().fuel);
  }
  if (seen.empty()) throw InputError(fmt::format("{}: there are no plants", table.name()));
  pass_other_columns(table, format, fleet.details);
  apply_assumptions(sources.assumptions, fleet.history.plants);
  return fleet;
}

}  // namespace powereq::estimation
