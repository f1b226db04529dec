#include "pypsa/draft.hpp"

#include <fmt/core.h>

#include <cmath>

#include "pypsa/unread.hpp"

namespace powereq::input::pypsa {

std::vector<double>& Draft::demand_mw(int zone) {
  return market.zones.empty() ? market.delivery.demand_mw : market.zones[zone].demand_mw;
}

std::vector<Component> Draft::taking_part(const Components& components,
                                          const std::vector<std::string>& buses) {
  std::vector<int> rows;
  std::vector<Component> kept;
  for (const int row : components.rows()) {
    const auto is_known = [&](const std::string& bus) {
      return zone_of_bus.empty() || zone_of_bus.contains(components.text(row, bus));
    };
    if (!components.flag(row, "active", true)) {
      notes.add_exact("Left out as not active", components.name(row));
    } else if (!std::ranges::all_of(buses, is_known)) {
      notes.add("Left out as not on, or linked to, an electricity bus", components.name(row));
    } else {
      rows.push_back(row);
      kept.emplace_back(components, row, notes);
    }
  }
  note_unread_attributes(components, rows, notes);
  return kept;
}

std::string Draft::claim(std::set<std::string>& taken, const std::string& wanted) {
  std::string name = wanted;
  for (int n = 2; !taken.insert(fold_name(name)).second; ++n) {
    name = fmt::format("{} #{}", wanted, n);
  }
  if (name != wanted) notes.add_exact("Renamed, as the name is taken", name);
  return name;
}

void set_varying(std::vector<double> values, double& constant, std::vector<double>& series) {
  if (is_constant(values)) {
    constant = values.front();
  } else {
    series = std::move(values);
  }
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
