// Plants that are held at their least or their full output through the whole horizon. They have no
// variables, and are checked afterwards against the multipliers of the rows that they would enter.
#pragma once

#include <span>
#include <vector>

#include "assets/plant/terms.hpp"
#include "programme/assembly.hpp"

namespace powereq {

inline double held_mw(const Plant& plant, Hold hold, int period) {
  return hold == Hold::full ? available_mw(plant, period) : must_run_mw(plant, period);
}

/// Whether it would then keep its ramp limits, and have neither starts nor headroom.
bool can_be_held(const Market& market, const Plant& plant, Hold hold);

/// Enters one producer's held plants in its balances, and in the layout's series and cost.
void add_held_plants(Assembly& assembly, const Participant& producer, const Balances& balances);

/// By plant: the least that a held one would lose, per MWh, by moving in any period. While that is
/// positive for all of them, the solution whose multipliers are `y` is that of the whole market
/// too.
/// With a `leeway` for each row, it is the least over all multipliers within that of `y`.
std::vector<double> holding_margins(const Market& market, const std::vector<Contract>& contracts,
                                    const Layout& layout, std::span<const double> y,
                                    std::span<const double> leeway = {});

}  // namespace powereq
