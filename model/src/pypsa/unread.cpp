#include "pypsa/unread.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <sstream>

#include "base/number.hpp"

namespace powereq::input::pypsa {
namespace {

using Names = std::set<std::string>;

/// The words of a list, separated by spaces.
Names names_in(const std::string& list) {
  std::istringstream words(list);
  return {std::istream_iterator<std::string>(words), {}};
}

/// What is known of one kind of component, as of PyPSA 1.4. Whoever reads an attribute notes what
/// it cannot carry over. An attribute that is in no list is noted wherever it has a value.
struct Understood {
  Names constants;  ///< Read from the kind's own file alone.
  Names series;     ///< Read from there, or by snapshot.
  Names curves;
  Names idle;                                   ///< Besides `is_always_idle`.
  std::map<std::string, std::string> defaults;  ///< Of attributes that are not read.
};

/// Labels, results, power flow and investment: no price at given capacities depends on them.
bool is_always_idle(const std::string& attribute) {
  static const Names idle = names_in(
      "build_year capital_cost capital_cost_piecewise_opt carrier control discount_rate fom_cost "
      "length lifetime maintenance maintenance_start marginal_cost_piecewise_opt overnight_cost p "
      "p0 p1 q q0 q1 q_set shut_down start_up status sub_network terrain_factor");
  return idle.contains(attribute) || attribute.starts_with("mu_");
}

/// Of a component with this nominal capacity, and the others in `list`.
Names with_capacity(const std::string& nominal, const std::string& list) {
  return names_in(
      fmt::format("active {0} {0}_extendable {0}_max {0}_min {0}_opt {0}_set {1}", nominal, list));
}

Understood understood_line(const std::string& idle) {
  return {.constants = with_capacity("s_nom", "bus0 bus1"),
          .series = {"s_max_pu"},
          .idle = names_in("b b_pu g g_pu num_parallel r r_pu r_pu_eff x x_pu x_pu_eff " + idle),
          .defaults = {{"s_nom_mod", "0"}, {"v_ang_max", "inf"}, {"v_ang_min", "-inf"}}};
}

const std::map<std::string, Understood>& understood_kinds() {
  static const std::map<std::string, Understood> kinds = {
      {"generators",
       {.constants = with_capacity("p_nom",
                                   "bus committable down_time_before efficiency min_down_time "
                                   "min_up_time p_init ramp_limit_shut_down ramp_limit_start_up "
                                   "sign up_time_before"),
        .series = names_in("marginal_cost marginal_cost_quadratic p_max_pu p_min_pu p_set "
                           "ramp_limit_down ramp_limit_up shut_down_cost stand_by_cost "
                           "start_up_cost"),
        .curves = {"marginal_cost"},
        .idle = {"type", "weight"},
        .defaults = {{"e_sum_max", "inf"},
                     {"e_sum_min", "-inf"},
                     {"maintainable", "False"},
                     {"maintenance_duration", "0"},
                     {"maintenance_events", "1"},
                     {"maintenance_pu", "1"},
                     {"p_nom_mod", "0"}}}},
      {"storage_units",
       {.constants =
            with_capacity("p_nom", "bus cyclic_state_of_charge max_hours state_of_charge_initial"),
        .series = names_in("efficiency_dispatch efficiency_store inflow marginal_cost "
                           "marginal_cost_quadratic p_max_pu p_min_pu standing_loss"),
        .idle = names_in("cyclic_state_of_charge_per_period p_dispatch p_store spill "
                         "state_of_charge state_of_charge_initial_per_period type"),
        .defaults = {{"marginal_cost_storage", "0"},
                     {"p_nom_mod", "0"},
                     {"sign", "1"},
                     {"spill_cost", "0"}}}},
      {"stores",
       {.constants = with_capacity("e_nom", "bus e_cyclic e_initial"),
        .series = names_in("e_max_pu e_min_pu marginal_cost standing_loss"),
        .idle = names_in("e e_cyclic_per_period e_initial_per_period type"),
        .defaults = {{"e_nom_mod", "0"},
                     {"marginal_cost_quadratic", "0"},
                     {"marginal_cost_storage", "0"},
                     {"sign", "1"}}}},
      {"links",
       {.constants = with_capacity("p_nom", "bus0 bus1"),
        .series = names_in("efficiency marginal_cost p_max_pu p_min_pu p_set"),
        // These act only with `committable`, `maintainable`, a delay or a ramp limit.
        .idle = names_in("cyclic_delay down_time_before maintenance_duration maintenance_events "
                         "maintenance_pu min_down_time min_up_time p_init shut_down_cost "
                         "stand_by_cost start_up_cost type up_time_before"),
        .defaults = {{"committable", "False"},
                     {"delay", "0"},
                     {"efficiency2", "1"},
                     {"efficiency3", "1"},
                     {"maintainable", "False"},
                     {"marginal_cost_quadratic", "0"},
                     {"p_nom_mod", "0"}}}},
      {"lines", understood_line("type")},
      // A transformer's type sets its capacity.
      {"transformers", understood_line("model phase_shift phase_shift_max phase_shift_min "
                                       "phase_shift_opt tap_position tap_ratio tap_side")},
      {"loads", {.constants = {"active", "bus", "sign"}, .series = {"p_set"}, .idle = {"type"}}},
      {"buses",
       {.idle = names_in("generator location marginal_price type unit v_ang v_mag_pu v_mag_pu_max "
                         "v_mag_pu_min v_mag_pu_set v_nom x y")}},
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
    if (known.idle.contains(attribute) || is_always_idle(attribute)) continue;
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
  if (known.idle.contains(attribute) || is_always_idle(attribute)) return;
  const auto usual = [&](std::string_view cell) { return is_default(cell, known, attribute); };
  for (const int row : rows) {
    if (std::ranges::all_of(components.series_cells(row, suffix), usual)) continue;
    notes.add(fmt::format("{}-{}.csv is left out", components.kind(), suffix),
              components.name(row));
  }
}

}  // namespace

void note_unread_attributes(const Components& components, const std::vector<int>& rows,
                            Notes& notes) {
  const Understood& known = understood_kinds().at(components.kind());
  note_unread_constants(components, rows, known, notes);
  const std::string prefix = components.kind() + '-';
  for (const std::string& file : components.network().files()) {
    if (!file.starts_with(prefix)) continue;
    note_unread_sheet(components, rows, known, file.substr(prefix.size()), notes);
  }
}

void note_unread_files(const Network& network, Notes& notes) {
  const Names other_kinds = {"global_constraints", "processes", "shunt_impedances"};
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
