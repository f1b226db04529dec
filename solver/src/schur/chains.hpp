// Finds the leaves that are banded, and groups those of one shape.
//
// A chain is a leaf whose variables are separable in the Hessian and whose own rows each span a
// few consecutive variables. Eliminating those rows leaves a narrow positive definite band
// T = diag + A' W A. A power plant over time is one: its ramp rows make T tridiagonal.
#pragma once

#include <vector>

#include "schur/block_tree.hpp"

namespace powereq::qp {

/// Sibling chains with the same pattern, which are processed together, one to a vector lane.
struct ChainGroup {
  std::vector<int> blocks;
  int length = 0;
  int own_rows = 0;
  std::vector<int> variables;  ///< [position][lane]
  std::vector<int> rows;       ///< [own row][lane]
  int lanes() const { return static_cast<int>(blocks.size()); }
};

/// Marks the chains in `tree`.
std::vector<ChainGroup> find_chains(const KktSystem& system, BlockTree& tree);

}  // namespace powereq::qp
