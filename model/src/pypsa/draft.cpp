#include "pypsa/draft.hpp"

#include <fmt/core.h>

#include <cmath>

#include "market/terms.hpp"

namespace powereq::input::pypsa {

std::vector<double>& Draft::demand_mw(int zone) {
  return market.zones.empty() ? market.delivery.demand_mw : market.zones[zone].demand_mw;
}

bool Draft::make_finite(std::vector<double>& limits, double bound) {
  bool any = false;
  for (double& limit : limits) {
    if (!std::isinf(limit)) continue;
    limit = std::copysign(bound, limit);
    any = true;
  }
  return any;
}

void Draft::require_clear(const Subject& subject, AssetSeries series, int asset, double bound,
                          std::vector<double> centre) {
  const auto is_clear = [=, centre = std::move(centre)](const Equilibrium& trial) {
    const std::vector<double>& values = (trial.*series)[asset];
    for (int j = 0; j < std::ssize(values); ++j) {
      if (std::abs(values[j] - value_at(centre, 0, j)) > 0.999 * bound) return false;
    }
    return true;
  };
  const std::string what = fmt::format("a capacity with no limit is {:g} MW", ample_mw);
  findings.note(what, subject);
  findings.omit_unless(is_clear, Omission::infinite_capacity, what, subject);
}

std::string Draft::claim(std::set<std::string>& taken, const Subject& subject,
                         const std::string& suffix) {
  const std::string wanted = subject.name + suffix, trimmed(trim(wanted));
  std::string name = wanted;
  // One with spaces at its ends never takes the bare name, which may be another's own.
  for (int n = 2; name.empty() || name != trim(name) || !taken.insert(fold_name(name)).second; ++n)
    name = fmt::format("{} #{}", trimmed.empty() ? "unnamed" : trimmed, n);
  if (name != wanted) findings.note("a number tells a name from others", {subject.kind, name});
  return name;
}

void set_varying(std::vector<double> values, double& constant, std::vector<double>& series) {
  if (is_constant(values)) {
    constant = values.front();
  } else {
    series = std::move(values);
  }
}

std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) value = value == 0 || factor == 0 ? 0 : value * factor;
  return values;
}

std::vector<double> shares_of(std::vector<double> mw, double capacity, double if_none) {
  for (double& value : mw) value = capacity > 0 ? value / capacity : if_none;
  return mw;
}

bool in_proportion(const std::vector<double>& a, const std::vector<double>& b) {
  const double most_a = std::ranges::max(a), most_b = std::ranges::max(b);
  return most_a == 0 || most_b == 0 || std::ranges::equal(a, b, [&](double x, double y) {
           return std::abs(x / most_a - y / most_b) <= 1e-12;
         });
}

}  // namespace powereq::input::pypsa
