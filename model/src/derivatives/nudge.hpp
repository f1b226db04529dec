// Moves one of a scenario's keys by a little.
#pragma once

#include <vector>

#include "powereq/varied_scenario.hpp"

namespace powereq {

struct Nudge {
  Market market;
  double step;
};

/// The side on which a key's derivative is taken, if it can move both ways.
double usual_side(const NumericKey& key);

/// How far from 0 a key must be to bring the variables and rows that it needs, if it needs any.
double least_effective(const NumericKey& key);

/// Moves key `k` of `values` toward `side`, which is 1 or -1; or the other way, if the market would
/// be malformed. Throws InputError if it would be either way.
Nudge nudge(const VariedScenario& scenario, std::vector<double> values, int k, double side);

}  // namespace powereq
