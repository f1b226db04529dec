// Plants that are held at their least or their full output in some periods or all. They have no
// variables there, and are checked afterwards against the multipliers of the rows that they would
// enter. A plant with starts is held in one way through the whole horizon, or not at all.
#pragma once

#include <span>
#include <vector>

#include "assets/plant/terms.hpp"
#include "programme/assembly.hpp"

namespace powereq {

inline double held_mw(const Plant& plant, Hold hold, int period) {
  return hold == Hold::full ? available_mw(plant, period) : must_run_mw(plant, period);
}

inline int free_periods(std::span<const Hold> holds) {
  return static_cast<int>(std::ranges::count(holds, Hold::free));
}

/// It rises along the merit order, from a plant that is always full to one that never runs.
inline int merit_place(std::span<const Hold> holds) {
  return static_cast<int>(std::ranges::count(holds, Hold::least) -
                          std::ranges::count(holds, Hold::full));
}

/// Whether it would keep its ramp limits from each held period to the next, and have neither starts
/// nor headroom.
bool can_be_held(const Market& market, const Plant& plant, std::span<const Hold> holds);
bool can_all_be_held(const Market& market, const Holds& holds);

/// Enters one producer's held plants in its balances, and in the layout's series and cost.
void add_held_plants(Assembly& assembly, const Participant& producer, const Balances& balances);

/// The least that a held plant would lose, per MWh, by moving. It is minus infinity beside a spell
/// that starts or ends with a whole ramp or more.
struct HoldingMargins {
  std::vector<double> by_plant, by_period;

  void merge(const HoldingMargins& other);
};

/// While they are all positive, `solution` is that of the whole market too. With a `leeway` for
/// each row, they are the least over all multipliers within that of the solution's.
HoldingMargins holding_margins(const Market& market, const std::vector<Contract>& contracts,
                               const Layout& layout, const qp::Result& solution,
                               std::span<const double> leeway, int threads);

}  // namespace powereq
