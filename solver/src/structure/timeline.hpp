// Gives the unknowns around a problem's chains a time, from the chains that they are nearest to.
//
// A time runs from 0 to 1 along a chain. Chains that meet all along their length lie on one
// "branch". A horizon that is written from its middle outward has two, which meet only at time 0.
#pragma once

#include <vector>

#include "structure/chain_search.hpp"

namespace powereq::qp {

struct Moment {
  int branch = -1;  ///< -1 for an unknown that belongs to no one time, such as a capacity.
  float time = 0;
};

struct Timeline {
  std::vector<Moment> moments;  ///< By unknown.
  // By branch.
  std::vector<int> chains;
  std::vector<int> linking_rows;  ///< Those that its chains enter at one time.
};

Timeline find_timeline(const KktSystem& system, const FoundChains& chains);

}  // namespace powereq::qp
