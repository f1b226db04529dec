// What PyPSA's generators offer to the market, in terms that a plant can take.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "powereq/market.hpp"
#include "pypsa/network.hpp"

namespace powereq::input::pypsa {

/// A generator, or one step of its cost curve. Power is in MW, and vectors go by snapshot.
struct Offer {
  std::string name;  ///< The generator's.
  int step = 0;      ///< From 1, if it has steps.
  std::string carrier;
  double fuel_per_mwh = 1;
  double nominal = 0;
  std::vector<double> low;        ///< What it must supply. Negative where it may draw power.
  std::vector<double> high;       ///< May be infinite.
  std::vector<double> cost;       ///< Per MWh.
  std::optional<double> ramp_up;  ///< In one snapshot.
  std::optional<double> ramp_down;
  std::optional<double> initial;
  double min_stable = 0;
  double start_cost = 0;  ///< Of all of `nominal`.
};

inline bool is_constant(const std::vector<double>& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
}

/// `solved` says whether the network holds the results of an optimisation.
std::vector<Offer> offers_of(const Network& network, const Components& generators, int row,
                             bool solved, Notes& notes);

/// Gives the market a plant for each offer, and their fuels, and takes what the offers must supply
/// off its demand. `emissions` are by carrier, per MWh of fuel.
void add_offers(Market& market, const std::vector<Offer>& offers,
                const std::map<std::string, double>& emissions, Notes& notes);

}  // namespace powereq::input::pypsa
