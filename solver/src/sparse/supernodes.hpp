// Shares the columns of a sparse factor among fronts.
//
// Most columns of a linear programme's factor are very short, and are best eliminated one at a
// time. The long ones, and all above them in the tree, are grouped into supernodes: the pivots of
// one dense front. Each subtree of short columns is given to the supernode just above it.
#pragma once

#include <vector>

#include "sparse/ordering.hpp"

namespace powereq::qp {

struct Supernodes {
  /// By column of the factor. -1 for the trailing columns, and for short ones with no supernode
  /// above them.
  std::vector<int> of_column;
  std::vector<bool> is_short;
  std::vector<int> parent;  ///< By supernode; -1 at the top.
};

/// The last `trailing` columns of the matrix are left to the caller.
Supernodes find_supernodes(const Ordering& factor, int trailing);

}  // namespace powereq::qp
