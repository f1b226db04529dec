// The constraints of the model, tested on decisions in the market's own units.
#pragma once

#include <vector>

#include "powereq/verify.hpp"

namespace powereq {

/// Market clearing and every player's constraints, each allowed an error of `limit_mw`.
std::vector<Check> check_constraints(const Market& market, const Equilibrium& equilibrium,
                                     double limit_mw);

}  // namespace powereq
