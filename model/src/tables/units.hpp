// The unit that a header gives its column: "Load [MWh]", "demand_gw", "Price (ct/kWh)".
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace powereq::input {

class Table;

struct Unit {
  std::string name = "MW";
  double factor = 1;    ///< To MW or, for energy, to MWh.
  bool energy = false;  ///< Over the interval of each row.
};

/// A unit of power or of energy.
std::optional<Unit> power_unit_in(std::string_view text);

/// A word that `power_unit_in` passes over as a name, as in "GW North", though it may be a unit.
std::optional<Unit> possible_unit_in(std::string_view text);

/// What turns a price into whole currency per MWh.
double price_factor_in(std::string_view text);

/// Whether the first row has a unit, and no number or time.
bool opens_with_units(const Table& table);

}  // namespace powereq::input
