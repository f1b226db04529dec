// Finds the chains of a problem that has no labels: runs of variables that short inequalities tie
// together, as ramp limits tie a plant's outputs. All other rows are "linking".
#pragma once

#include <optional>
#include <vector>

#include "powereq/qp/kkt.hpp"

namespace powereq::qp {

struct FoundChains {
  std::vector<int> chain_of;  ///< By unknown; -1 for one that is in no chain.
  std::vector<int> position;  ///< By variable: its index within its chain.
  std::vector<int> length;    ///< By chain: its variables.
};

/// Nothing unless the chains are most of the problem, and many of them share each linking row.
/// Otherwise an ordering for fill does as well.
std::optional<FoundChains> search_for_chains(const KktSystem& system);

}  // namespace powereq::qp
