// What PyPSA's generators offer to the market, in terms that a plant can take.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pypsa/draft.hpp"

namespace powereq::input::pypsa {

/// A generator, or one step of its cost curve. Power is in MW, and vectors go by snapshot.
struct Offer {
  std::string name;  ///< The generator's.
  int step = 0;      ///< From 1, if it has steps.
  std::string bus;
  std::string carrier;
  double fuel_per_mwh = 1;
  double nominal = 0;
  std::vector<double> low;   ///< What it must supply. Negative where it may draw power.
  std::vector<double> high;  ///< May be infinite.
  std::vector<double> cost;  ///< Per MWh.
  double quadratic_cost = 0;
  std::optional<double> ramp_up;  ///< In one snapshot.
  std::optional<double> ramp_down;
  std::optional<double> initial;
  double min_stable = 0;
  double start_cost = 0;  ///< Of all of `nominal`.
};

std::vector<Offer> offers_of(const Component& generator);

/// A plant may always stop, and one with starts cannot draw power. What an offer must draw beyond
/// that becomes demand.
void move_forced_draw_to_demand(Offer& offer, Draft& draft);

/// Adds a plant for each offer, and their fuels. `emissions` are by carrier, per MWh of fuel, and
/// `ample_mw` stands for an infinite capacity.
void add_plants(std::vector<Offer> offers, const std::map<std::string, double>& emissions,
                double ample_mw, Draft& draft);

}  // namespace powereq::input::pypsa
