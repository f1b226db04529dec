// Which thread runs each node, and where its short-lived update lies. Low in the tree each thread
// has subtrees to itself. Near the top there are too few of those, so all threads share each node.
// Both are fixed before the first iteration, so nothing is allocated later, and a parent sums its
// children in the same order whichever threads ran them.
#pragma once

#include <vector>

#include "schur/node.hpp"

namespace powereq::qp {

struct Schedule {
  /// Whole subtrees for each thread, children before parents.
  std::vector<std::vector<int>> subtrees;
  /// The nodes above those, which all threads run together, one after another.
  std::vector<int> top;
  std::vector<std::size_t> update_offset;  ///< By node.
  std::size_t update_size = 0;
  /// By thread. The top nodes use the first.
  std::vector<std::size_t> scratch_size;
  /// In the units of `Needs::work`: the sum over the nodes, and the busiest thread's subtrees plus
  /// the top nodes as threads can share them.
  double work = 0;
  double critical_path = 0;
};

/// `parent` has children before parents, and a single root.
Schedule make_schedule(const std::vector<int>& parent, const std::vector<Needs>& needs,
                       int threads);

}  // namespace powereq::qp
