#include "pypsa/unread.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/number.hpp"

namespace powereq::input::pypsa {
namespace {

using Names = std::set<std::string>;

/// What is known of one kind of component, as of PyPSA 1.4. Whoever reads an attribute notes what
/// it cannot carry over. An attribute that is in no list is noted wherever it has a value.
struct Understood {
  Names constants;  ///< Read from the kind's own file alone.
  Names series;     ///< Read from there, or by snapshot.
  Names curves;
  /// Labels, results, power flow and investment: no price at given capacities depends on them.
  Names idle;
  std::map<std::string, std::string> defaults;  ///< Of attributes that are not read.
};

const std::map<std::string, Understood>& understood_kinds() {
  static const std::map<std::string, Understood> kinds = {
      {"generators",
       {.constants = {"active", "bus", "carrier", "committable", "down_time_before", "efficiency",
                      "min_down_time", "min_up_time", "p_init", "p_nom", "p_nom_extendable",
                      "p_nom_max", "p_nom_min", "p_nom_opt", "p_nom_set", "ramp_limit_shut_down",
                      "ramp_limit_start_up", "sign", "up_time_before"},
        .series = {"marginal_cost", "p_max_pu", "p_min_pu", "p_set", "ramp_limit_down",
                   "ramp_limit_up", "shut_down_cost", "stand_by_cost", "start_up_cost"},
        .curves = {"marginal_cost"},
        .idle = {"build_year",
                 "capital_cost",
                 "capital_cost_piecewise_opt",
                 "control",
                 "discount_rate",
                 "fom_cost",
                 "lifetime",
                 "maintenance",
                 "maintenance_start",
                 "marginal_cost_piecewise_opt",
                 "mu_lower",
                 "mu_p_set",
                 "mu_ramp_limit_down",
                 "mu_ramp_limit_up",
                 "mu_upper",
                 "overnight_cost",
                 "p",
                 "q",
                 "q_set",
                 "shut_down",
                 "start_up",
                 "status",
                 "type",
                 "weight"},
        .defaults = {{"e_sum_max", "inf"},
                     {"e_sum_min", "-inf"},
                     {"maintainable", "False"},
                     {"maintenance_duration", "0"},
                     {"maintenance_events", "1"},
                     {"maintenance_pu", "1"},
                     {"marginal_cost_quadratic", "0"},
                     {"p_nom_mod", "0"}}}},
      {"loads",
       {.constants = {"active", "bus", "sign"},
        .series = {"p_set"},
        .idle = {"carrier", "p", "q", "q_set", "type"}}},
      {"buses",
       {.constants = {"carrier"},
        .idle = {"control", "generator", "location", "marginal_price", "p", "q", "sub_network",
                 "type", "unit", "v_ang", "v_mag_pu", "v_mag_pu_max", "v_mag_pu_min",
                 "v_mag_pu_set", "v_nom", "x", "y"}}},
      {"carriers",
       {.constants = {"co2_emissions"},
        .idle = {"color", "max_growth", "max_relative_growth", "nice_name"}}}};
  return kinds;
}

bool is_default(std::string_view cell, const Understood& known, const std::string& attribute) {
  if (cell.empty() || fold_name(cell) == "nan") return true;
  const auto usual = known.defaults.find(attribute);
  if (usual == known.defaults.end()) return false;
  const std::optional<double> number = parse_number(cell, '.');
  return fold_name(cell) == fold_name(usual->second) ||
         (number && number == parse_number(usual->second, '.'));
}

void note_unread_constants(const Components& components, const std::vector<int>& rows,
                           const Understood& known, Notes& notes) {
  for (const auto& [attribute, column] : components.attributes()) {
    if (known.constants.contains(attribute) || known.series.contains(attribute)) continue;
    if (known.idle.contains(attribute)) continue;
    for (const int row : rows) {
      if (is_default(components.text(row, attribute), known, attribute)) continue;
      notes.add(fmt::format("The {}' {} is left out", components.kind(), attribute),
                components.name(row));
    }
  }
}

/// `suffix` is an attribute for a file of series, and has "-pw" after it for a file of curves.
void note_unread_sheet(const Components& components, const std::vector<int>& rows,
                       const Understood& known, const std::string& suffix, Notes& notes) {
  const bool piecewise = suffix.ends_with("-pw");
  const std::string attribute = piecewise ? suffix.substr(0, suffix.size() - 3) : suffix;
  if ((piecewise ? known.curves : known.series).contains(attribute)) return;
  if (known.idle.contains(attribute)) return;
  const auto usual = [&](std::string_view cell) { return is_default(cell, known, attribute); };
  for (const int row : rows) {
    if (std::ranges::all_of(components.series_cells(row, suffix), usual)) continue;
    notes.add(fmt::format("{}-{}.csv is left out", components.kind(), suffix),
              components.name(row));
  }
}

}  // namespace

void note_unread_attributes(const Network& network, const Components& components,
                            const std::vector<int>& rows, Notes& notes) {
  const Understood& known = understood_kinds().at(components.kind());
  note_unread_constants(components, rows, known, notes);
  const std::string prefix = components.kind() + '-';
  for (const std::string& file : network.files()) {
    if (!file.starts_with(prefix)) continue;
    note_unread_sheet(components, rows, known, file.substr(prefix.size()), notes);
  }
}

void note_unread_files(const Network& network, Notes& notes) {
  const Names other_kinds = {"global_constraints", "lines",  "links",         "processes",
                             "shunt_impedances",   "stores", "storage_units", "transformers"};
  const Names frame = {"investment_periods", "line_types",   "network",          "shapes",
                       "snapshots",          "sub_networks", "transformer_types"};
  for (const std::string& file : network.files()) {
    const std::string kind = file.substr(0, file.find('-'));
    if (other_kinds.contains(file)) {
      const Components components(network, file);
      for (const int row : components.rows()) {
        notes.add(file + ".csv is left out", components.name(row));
      }
    } else if (!network.files().contains(kind) ||
               !(understood_kinds().contains(kind) || other_kinds.contains(kind) ||
                 frame.contains(file))) {
      notes.add("Left out as an unknown file", file + ".csv");
    }
  }
}

}  // namespace powereq::input::pypsa
