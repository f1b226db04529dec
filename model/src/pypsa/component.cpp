#include "pypsa/component.hpp"

#include <fmt/core.h>

#include <cmath>

#include "pypsa/attributes.hpp"

namespace powereq::input::pypsa {

bool crosses(double low, double high) {
  return low > high + 1e-6 + 1e-9 * std::abs(high) || low == HUGE_VAL || high == -HUGE_VAL;
}

bool Component::has(const std::string& attribute) const {
  return std::ranges::any_of(series(attribute, NAN), [](double x) { return !std::isnan(x); });
}

int Component::zone(const std::string& attribute) const {
  const std::string bus = text(attribute);
  std::map<std::string, int>& zones = draft_->zone_of_bus;
  if (zones.empty()) zones[bus] = 0;  // A network of one bus need not list it.
  const auto found = zones.find(bus);
  if (found == zones.end())
    refuse(fmt::format("its {} {} is not in buses.csv; add it there", attribute, quote(bus)));
  return found->second;
}

double Component::steady(const std::string& attribute, double fallback, Omission kind) const {
  const std::vector<double> values = series(attribute, fallback);
  if (!is_constant(values)) omit(kind, attribute + " varies, and its mean is used");
  return usual_value(values);
}

double Component::steady_cost(const std::string& attribute, Omission kind) const {
  const double cost = steady(attribute, 0, kind);
  if (cost < 0) omit(kind, "a negative " + attribute + " is left out");
  return std::max(cost, 0.0);
}

double Component::capacity(const std::string& nominal, bool only_loosens,
                           const Margin& margin) const {
  const double given = number(nominal).value_or(0);
  if (!flag(nominal + "_extendable")) return given;
  const double least = number(nominal + "_min").value_or(0);
  const double most = number(nominal + "_max").value_or(HUGE_VAL);
  if (least > most) refuse(fmt::format("{0}_min is above {0}_max", nominal));
  if (const auto set = number(nominal + "_set")) {
    if (!crosses(least, *set) && !crosses(*set, most)) return *set;
    refuse(fmt::format("{0}_set is not between {0}_min and {0}_max", nominal));
  }
  if (least == most) return most;

  const double cost = number("capital_cost").value_or(0) + number("fom_cost").value_or(0);
  const bool is_linear = !number("overnight_cost") && number(nominal + "_mod").value_or(0) == 0 &&
                         all_->series_cells(row_, "capital_cost-pw").empty() &&
                         !flag("committable");
  if (is_linear && cost == 0 && only_loosens) {
    note(fmt::format("capacity that costs nothing is built up to {}_max", nominal));
    return most;
  }
  // PyPSA leaves the column out when all that it built is 0.
  const bool is_built = network().is_solved() || all_->attributes().contains(nominal + "_opt");
  const double taken =
      std::clamp(is_built ? number(nominal + "_opt").value_or(0) : given, least, most);
  const std::string what = "capacity is fixed at " + nominal + (is_built ? "_opt" : "");
  if (!is_linear || !margin) {
    omit(Omission::investment, what);
    return taken;
  }
  const auto is_best = [=](const Equilibrium& trial) {
    const double gain = margin(trial) - cost, rounding = 1e-6 * (1 + std::abs(cost));
    return (taken == most || gain <= rounding) && (taken == least || gain >= -rounding);
  };
  draft_->findings.omit_unless(is_best, Omission::investment, what, subject());
  return taken;
}

Range Component::range(const std::string& nominal, std::vector<double> low,
                       std::vector<double> high, const Margin& margin) const {
  const double size =
      capacity(nominal, std::ranges::max(low) <= 0 && std::ranges::min(high) >= 0, margin);
  if (size < 0) refuse(nominal + " is negative");
  Range range = {size, scaled(std::move(low), size), scaled(std::move(high), size)};
  for (int j = 0; j < std::ssize(range.low); ++j) {
    // What rounding leaves of 0 must not turn a generator into one that draws power.
    if (range.low[j] < 0 && !crosses(0, range.low[j])) range.low[j] = 0;
    if (!crosses(range.low[j], range.high[j])) {
      range.high[j] = std::max(range.low[j], range.high[j]);
    } else if (!flag("committable") || std::isinf(size)) {
      refuse(fmt::format("in snapshot {} its limits, {} and {}, leave it no value; correct them", j,
                         range.low[j], range.high[j]));
    }
  }
  return range;
}

void Component::follow_p_set(Range& range) const {
  const std::vector<double> fixed = series("p_set", NAN);
  for (int j = 0; j < std::ssize(fixed); ++j) {
    if (std::isnan(fixed[j])) continue;
    if (crosses(range.low[j], fixed[j]) || crosses(fixed[j], range.high[j])) {
      refuse(
          fmt::format("in snapshot {} its p_set of {} is outside its limits, {} and {}; correct "
                      "or remove it",
                      j, fixed[j], range.low[j], range.high[j]));
    }
    range.low[j] = range.high[j] = fixed[j];
  }
}

void Component::refuse(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", all_->place(row_), cause));
}

std::vector<Component> taking_part(const Components& components, Draft& draft,
                                   const std::vector<std::string>& buses) {
  std::vector<int> rows;
  std::vector<Component> kept;
  for (const int row : components.rows()) {
    const Component component(components, row, draft);
    const auto is_kept = [&](const std::string& bus) { return component.zone(bus) >= 0; };
    if (!components.flag(row, "active", true) || !std::ranges::all_of(buses, is_kept)) continue;
    rows.push_back(row);
    kept.push_back(component);
  }
  omit_unread_attributes(components, rows, draft.findings);
  return kept;
}

}  // namespace powereq::input::pypsa
