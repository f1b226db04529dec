// From a tree of blocks to the nodes that eliminate it. Each leaf gets the method that suits its
// shape; the shapes are found from the matrices, so callers give only labels.
#pragma once

#include <memory>
#include <vector>

#include "schur/dense_leaf.hpp"
#include "schur/sparse_leaf.hpp"

namespace powereq::qp {

struct NodeTree {
  std::vector<std::unique_ptr<Node>> nodes;  ///< Children before parents.
  std::vector<int> parent;                   ///< -1 for the last.
  DenseLeaves dense_leaves;
  double leaf_bytes = 0;  ///< What the leaves allocate for themselves.
  Structure structure;
};

/// `whole` is the ordering of the whole system if it is already known, and otherwise null.
NodeTree analyse_blocks(const KktSystem& system, std::unique_ptr<SparseLdl> whole);

}  // namespace powereq::qp
