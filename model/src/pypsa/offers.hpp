// What PyPSA's generators offer to the market, in terms that a plant can take.
#pragma once

#include <optional>
#include <vector>

#include "pypsa/component.hpp"

namespace powereq::input::pypsa {

/// A generator, or one step of its cost curve. `low` is negative where it may draw power.
struct Offer : Range {
  std::vector<double> cost;  ///< Per MWh, by snapshot.
  double quadratic_cost = 0;
  std::optional<double> ramp_up;  ///< In one snapshot.
  std::optional<double> ramp_down;
  std::optional<double> initial;
  double start_cost = 0;     ///< Of all of `nominal`. The rest act only with it.
  double stand_by_cost = 0;  ///< Likewise, for an hour.
  double min_stable = 0;
  bool was_online = true;
};

/// In MW supplied.
std::vector<Offer> offers_of(const Component& generator);

/// Gives the offer of a committable generator, still in its own unit, the costs of its status.
/// Returns whether its ramp limits can bind.
bool read_commitment(const Component& generator, Offer& offer);

/// Lets a committable component stop, and stops it where its limits cross.
void allow_stops(Range& range);

}  // namespace powereq::input::pypsa
