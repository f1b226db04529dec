#include "pypsa/component.hpp"

#include <fmt/core.h>

#include <numeric>

namespace powereq::input::pypsa {

double Component::steady(const std::string& attribute, double fallback) const {
  const std::vector<double> values = series(attribute, fallback);
  if (is_constant(values)) return values.front();
  note(attribute + " varies, and its mean is used throughout");
  return std::reduce(values.begin(), values.end()) / std::ssize(values);
}

double Component::steady_cost(const std::string& attribute) const {
  const double cost = steady(attribute, 0);
  if (cost < 0) note("A negative " + attribute + " is left out");
  return std::max(cost, 0.0);
}

double Component::capacity(const std::string& nominal) const {
  const double given = number(nominal).value_or(0);
  const auto checked = [&](double value) {
    if (value < 0) refuse("its capacity is negative");
    return value;
  };
  if (!flag(nominal + "_extendable")) return checked(given);
  const auto taken = [&](const std::string& suffix) {
    note("Investment is left out, and capacity is " + nominal + suffix);
    return number(nominal + suffix).value_or(0);
  };
  if (number(nominal + "_set")) return checked(taken("_set"));
  // PyPSA leaves the column out when all that it built is 0.
  if (network().is_solved() || all_->attributes().contains(nominal + "_opt")) {
    return std::max(0.0, taken("_opt"));
  }
  if (number(nominal + "_min") > given) return checked(taken("_min"));
  return checked(taken(number(nominal + "_max").value_or(given) < given ? "_max" : ""));
}

void Component::refuse(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", all_->place(row_), cause));
}

std::vector<double> scaled(std::vector<double> per_unit, double capacity) {
  for (double& value : per_unit) value = value == 0 || capacity == 0 ? 0 : value * capacity;
  return per_unit;
}

}  // namespace powereq::input::pypsa
