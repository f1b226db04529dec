#include "sparse/supernodes.hpp"

#include <utility>

#include "support/sparse.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {
namespace {

/// For each column of the factor, its first row below the diagonal, or -1. This is Liu's algorithm.
std::vector<int> elimination_tree(const SparseMatrix& upper, std::span<const int> order) {
  const SparseMatrix lower = transposed(upper);
  std::vector<int> step(upper.cols), parent(upper.cols, -1), ancestor(upper.cols, -1);
  for (int k = 0; k < upper.cols; ++k) step[order[k]] = k;
  for (int k = 0; k < upper.cols; ++k) {
    for (const SparseMatrix* half : {&upper, &lower}) {
      for (const int neighbour : pattern(*half, order[k])) {
        // Climb to the top of its subtree so far, and point all on the way at k.
        for (int i = step[neighbour]; i >= 0 && i < k; i = std::exchange(ancestor[i], k)) {
          if (ancestor[i] < 0) parent[i] = k;
        }
      }
    }
  }
  return parent;
}

/// Consecutive columns of the factor, stored as a dense trapezium.
struct Supernode {
  int first, columns;
  int border;        ///< Rows below the columns' own.
  double zeros = 0;  ///< Entries that are stored, but are not in the factor's pattern.

  int last() const { return first + columns - 1; }
};

/// The longest paths of only children whose columns have one pattern.
std::vector<Supernode> fundamental_supernodes(const std::vector<int>& parent,
                                              std::span<const int> counts) {
  std::vector<int> children(parent.size());
  for (const int above : parent) {
    if (above >= 0) ++children[above];
  }
  std::vector<Supernode> nodes;
  for (int k = 0; k < parent.size(); ++k) {
    const bool continues =
        k > 0 && parent[k - 1] == k && children[k] == 1 && counts[k - 1] == counts[k] + 1;
    if (!continues) nodes.push_back({k, 0});
    ++nodes.back().columns;
    nodes.back().border = counts[k] - 1;
  }
  return nodes;
}

/// Extends `above` over the child that comes just before it, unless that stores too many zeros.
bool absorb(Supernode& above, const Supernode& child) {
  Supernode both{child.first, child.columns + above.columns, above.border, above.zeros};
  const double added = 1.0 * child.columns * (above.columns + above.border - child.border);
  if (both.columns > tuning::tiny_supernode && added > 0) {
    both.zeros += added;
    const double entries = both.columns * ((both.columns + 1) / 2.0 + both.border);
    const auto allows = [&](const tuning::Relaxation& rule) {
      return both.columns <= rule.columns && both.zeros / entries < rule.zeros;
    };
    if (std::ranges::none_of(tuning::supernode_relaxations, allows)) return false;
  }
  above = both;
  return true;
}

}  // namespace

Supernodes find_supernodes(const SparseMatrix& upper, std::span<const int> order,
                           std::span<const int> counts, int trailing) {
  const std::vector<int> parent = elimination_tree(upper, order);
  const std::vector<Supernode> fundamental = fundamental_supernodes(parent, counts);
  std::vector<Supernode> relaxed;
  for (auto node = fundamental.rbegin(); node != fundamental.rend(); ++node) {
    const int above = parent[node->last()];
    const bool adjacent = above >= 0 && above <= relaxed.back().last();
    if (!adjacent || !absorb(relaxed.back(), *node)) relaxed.push_back(*node);
  }
  std::ranges::reverse(relaxed);

  Supernodes result{std::vector<int>(upper.cols, -1)};
  for (int s = 0; s < relaxed.size(); ++s) {
    for (const int unknown : order.subspan(relaxed[s].first, relaxed[s].columns)) {
      if (unknown < upper.cols - trailing) result.of_unknown[unknown] = s;
    }
  }
  for (const Supernode& node : relaxed) {
    const int above = parent[node.last()];
    result.parent.push_back(above < 0 ? -1 : result.of_unknown[order[above]]);
  }
  return result;
}

}  // namespace powereq::qp
