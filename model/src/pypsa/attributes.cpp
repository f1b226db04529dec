#include "pypsa/attributes.hpp"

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

struct LeftOut {
  Omission kind = Omission::unknown_attributes;
  std::string usual;  ///< PyPSA's default, at which it has no effect.
};

/// Every attribute of one kind of component, as of PyPSA 1.4. Whoever reads one omits what it
/// cannot carry over. A curve goes by its attribute with "-pw".
struct Attributes {
  Names constants;  ///< Read from the kind's own file alone.
  Names series;     ///< Read from there, or from a file of their own.
  Names idle;       ///< Besides `is_always_idle`.
  std::map<std::string, LeftOut> left_out;
};

/// Labels, results, power flow, and what acts only with investment periods or `maintainable`.
bool is_always_idle(const std::string& attribute) {
  static const Names idle = names_in(
      "build_year capital_cost_piecewise_opt carrier control discount_rate length lifetime "
      "maintenance maintenance_duration maintenance_events maintenance_pu maintenance_start "
      "marginal_cost_piecewise_opt p p0 p1 q q0 q1 q_set shut_down start_up status sub_network "
      "terrain_factor type");
  return idle.contains(attribute) || attribute.starts_with("mu_");
}

Attributes with_capacity(const std::string& nominal, Attributes known) {
  known.constants.merge(names_in(
      fmt::format("active capital_cost fom_cost overnight_cost {0} {0}_extendable {0}_max {0}_min "
                  "{0}_mod {0}_opt {0}_set",
                  nominal)));
  known.series.insert("capital_cost-pw");
  return known;
}

// Impedances act only in a loop or with v_ang_max. PyPSA ignores v_ang_min.
Attributes of_passive_branch(const std::string& idle, std::map<std::string, LeftOut> left_out) {
  left_out["v_ang_max"] = {Omission::voltage_law, "inf"};
  return with_capacity(
      "s_nom", {.constants = {"bus0", "bus1"},
                .series = {"s_max_pu"},
                .idle = names_in(
                    "b b_pu g g_pu num_parallel r r_pu r_pu_eff v_ang_min x x_pu x_pu_eff " + idle),
                .left_out = std::move(left_out)});
}

/// `gains` and `lags` are the attributes of its first two ports.
Attributes of_controlled_branch(const std::string& gains, const std::string& lags) {
  using enum Omission;
  Attributes known = {
      .constants = {"bus0", "bus1"},
      .series = names_in("marginal_cost p_max_pu p_min_pu p_set " + gains),
      // These act only with `committable` or a ramp limit.
      .idle = names_in("down_time_before min_down_time min_up_time p_init shut_down_cost "
                       "stand_by_cost start_up_cost up_time_before"),
      .left_out = {{"committable", {commitment, "False"}},
                   {"maintainable", {maintenance, "False"}},
                   {"marginal_cost-pw", {costs}},
                   {"marginal_cost_quadratic", {costs, "0"}},
                   {"ramp_limit_down", {ramps}},
                   {"ramp_limit_shut_down", {ramps}},
                   {"ramp_limit_start_up", {ramps}},
                   {"ramp_limit_up", {ramps}}}};
  for (const std::string& gain : names_in(gains)) known.left_out[gain + "-pw"] = {efficiencies};
  for (const std::string& delay : names_in(lags)) {
    known.left_out[delay] = {delays, "0"};
    known.idle.insert("cyclic_" + delay);
  }
  return with_capacity("p_nom", std::move(known));
}

Attributes of_storage(const std::string& nominal, Attributes known) {
  using enum Omission;
  known.left_out.insert({{"marginal_cost-pw", {storage_costs}},
                         {"marginal_cost_storage", {storage_costs, "0"}},
                         {"p_set", {storage_limits}},
                         {"sign", {efficiencies, "1"}}});
  return with_capacity(nominal, std::move(known));
}

const std::map<std::string, Attributes>& known_kinds() {
  using enum Omission;
  static const std::map<std::string, Attributes> kinds = {
      {"generators",
       with_capacity(
           "p_nom",
           {.constants = names_in("bus committable down_time_before min_down_time min_up_time "
                                  "p_init ramp_limit_shut_down ramp_limit_start_up sign "
                                  "up_time_before"),
            .series = names_in("efficiency marginal_cost marginal_cost-pw marginal_cost_quadratic "
                               "p_max_pu p_min_pu p_set ramp_limit_down ramp_limit_up "
                               "shut_down_cost stand_by_cost start_up_cost"),
            .idle = {"efficiency-pw", "p_primary_piecewise_opt", "weight"},
            .left_out = {{"e_sum_max", {energy_limits, "inf"}},
                         {"e_sum_min", {energy_limits, "-inf"}},
                         {"maintainable", {maintenance, "False"}}}})},
      {"storage_units",
       of_storage(
           "p_nom",
           {.constants = names_in("bus cyclic_state_of_charge max_hours state_of_charge_initial"),
            .series = names_in("efficiency_dispatch efficiency_store inflow marginal_cost "
                               "marginal_cost_quadratic p_max_pu p_min_pu standing_loss"),
            .idle = names_in("cyclic_state_of_charge_per_period p_dispatch p_store spill "
                             "state_of_charge state_of_charge_initial_per_period"),
            .left_out = {{"p_dispatch_set", {storage_limits}},
                         {"p_store_set", {storage_limits}},
                         {"spill_cost", {storage_costs, "0"}},
                         {"state_of_charge_set", {storage_limits}}}})},
      {"stores",
       of_storage("e_nom", {.constants = names_in("bus e_cyclic e_initial"),
                            .series = names_in("e_max_pu e_min_pu marginal_cost standing_loss"),
                            .idle = names_in("e e_cyclic_per_period e_initial_per_period"),
                            .left_out = {{"e_set", {storage_limits}},
                                         {"marginal_cost_quadratic", {storage_costs, "0"}}}})},
      {"links", of_controlled_branch("efficiency", "delay")},
      {"processes", of_controlled_branch("rate0 rate1", "delay0 delay1")},
      {"lines", of_passive_branch("v_nom", {})},
      // A transformer's type sets its capacity.
      {"transformers", of_passive_branch("model phase_shift phase_shift_max phase_shift_min "
                                         "phase_shift_opt tap_position tap_ratio tap_side",
                                         {{"type", {transformer_types}}})},
      {"loads", {.constants = {"active", "bus", "sign"}, .series = {"p_set"}}},
      {"buses",
       {.idle = names_in("generator location marginal_price unit v_ang v_mag_pu v_mag_pu_max "
                         "v_mag_pu_min v_mag_pu_set v_nom x y")}},
      {"carriers",
       {.constants = {"co2_emissions"},
        .idle = {"color", "max_growth", "max_relative_growth", "nice_name"}}}};
  return kinds;
}

/// Unset for an attribute that is read or has no effect.
std::optional<LeftOut> left_out_of(const std::string& kind, const std::string& attribute,
                                   bool has_own_file) {
  const Attributes& known = known_kinds().at(kind);
  if (known.left_out.contains(attribute)) return known.left_out.at(attribute);
  if (known.series.contains(attribute) || (!has_own_file && known.constants.contains(attribute)) ||
      known.idle.contains(attribute) || is_always_idle(attribute))
    return std::nullopt;
  // A further port, such as that of bus2 and efficiency2, acts only if it has a bus.
  const std::size_t digit = attribute.find_first_of("0123456789");
  if (digit != std::string::npos && (kind == "links" || kind == "processes")) {
    static const Names of_ports = names_in("cyclic_delay delay efficiency p rate");
    if (attribute.substr(0, digit) == "bus") return LeftOut{Omission::extra_ports};
    if (of_ports.contains(attribute.substr(0, digit))) return std::nullopt;
  }
  return LeftOut{};
}

bool is_usual(std::string_view cell, const LeftOut& attribute) {
  if (cell.empty() || cell == attribute.usual) return true;
  const std::optional<double> number = parse_number(cell, '.');
  return number && number == parse_number(attribute.usual, '.');
}

}  // namespace

void omit_unread_attributes(const Components& components, const std::vector<int>& rows,
                            Findings& findings) {
  const std::string& kind = components.kind();
  const auto check = [&](const std::string& attribute, bool has_own_file) {
    const std::optional<LeftOut> left_out = left_out_of(kind, attribute, has_own_file);
    if (!left_out) return;
    const auto usual = [&](std::string_view cell) { return is_usual(cell, *left_out); };
    const std::string what = has_own_file ? fmt::format("{}-{}.csv", kind, attribute) : attribute;
    for (const int row : rows) {
      if (has_own_file ? std::ranges::all_of(components.series_cells(row, attribute), usual)
                       : usual(components.text(row, attribute)))
        continue;
      findings.omit(left_out->kind, quote(what) + " is left out", {kind, components.name(row)});
    }
  };
  for (const auto& [attribute, column] : components.attributes()) check(attribute, false);
  for (const std::string& file : components.network().files()) {
    if (file.starts_with(kind + '-')) check(file.substr(kind.size() + 1), true);
  }
}

void omit_unread_files(const Network& network, Findings& findings) {
  const Components constraints(network, "global_constraints");
  for (const int row : constraints.rows()) {
    findings.omit(Omission::global_constraints, "a limit over the whole network is left out",
                  {constraints.kind(), constraints.name(row)});
  }
  // PyPSA's optimisation does not look at shunt impedances.
  const Names others = names_in(
      "global_constraints investment_periods line_types network shapes shunt_impedances snapshots "
      "sub_networks transformer_types");
  for (const std::string& file : network.files()) {
    const std::string kind = file.substr(0, file.find('-'));
    if (network.files().contains(kind) && (known_kinds().contains(kind) || others.contains(kind)))
      continue;
    findings.omit(Omission::unknown_files, "a file is not read", {"files", file + ".csv"});
  }
}

}  // namespace powereq::input::pypsa
