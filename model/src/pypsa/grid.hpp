// Buses become zones, and links, lines and transformers become links.
#pragma once

#include <string>
#include <vector>

#include "pypsa/draft.hpp"

namespace powereq::input::pypsa {

/// The flows that a link or a line allows. Vectors go by snapshot, and limits may be infinite.
struct Branch {
  std::string name;
  int from = 0;
  int to = 0;
  double efficiency = 1;
  std::vector<double> forward_mw;
  std::vector<double> reverse_mw;
  std::vector<double> cost;          ///< Per MWh sent forward.
  std::vector<double> reverse_cost;  ///< Likewise back.
};

void add_zones(const Network& network, Draft& draft);

/// A flow that a link must carry moves the demand of its ends.
std::vector<Branch> read_branches(const Network& network, Draft& draft);

/// `ample_mw` stands for an infinite limit.
void add_links(std::vector<Branch> branches, double ample_mw, Draft& draft);

}  // namespace powereq::input::pypsa
