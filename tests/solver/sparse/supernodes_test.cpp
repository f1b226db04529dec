#include "sparse/supernodes.hpp"
#include <numeric>
#include <set>
#include "support/problems.hpp"

namespace powereq::qp {
namespace {

using Edges = std::vector<std::pair<int, int>>;

/// Counts the factor's columns by eliminating on the graph, and keeps their patterns.
struct Eliminated {
  Eliminated(const Edges& edges, const std::vector<int>& order, int trailing = 0)
      : later(order.size()) {
    const int size = static_cast<int>(order.size());
    std::vector<std::set<int>> neighbours(size);
    for (const auto& [i, j] : edges) {
      if (i == j) continue;
      neighbours[i].insert(j);
      neighbours[j].insert(i);
    }
    std::vector<int> step(size);
    for (int k = 0; k < size; ++k) step[order[k]] = k;
    Ordering factor{order};
    for (const int k : order) {
      later[k] = neighbours[k];
      factor.counts.push_back(1 + static_cast<int>(later[k].size()));
      int& parent = factor.parent.emplace_back(-1);
      for (const int i : later[k]) {
        if (parent < 0 || step[i] < parent) parent = step[i];
        neighbours[i].insert(later[k].begin(), later[k].end());
        neighbours[i].erase(i);
        neighbours[i].erase(k);
      }
    }
    nodes = find_supernodes(factor, trailing);
    for (int k = 0; k < size; ++k) {
      node_of.push_back(nodes.of_column[step[k]]);
      is_short.push_back(nodes.is_short[step[k]]);
    }
  }

  std::vector<std::set<int>> later;
  Supernodes nodes;
  std::vector<int> node_of;  ///< By column of the matrix.
  std::vector<bool> is_short;
};

std::vector<int> in_order(int size) {
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

TEST(Supernodes, HoldEveryEntryOfTheFactorOnAPathToTheTop) {
  SeededRandom random;
  for (int trial = 0; trial < 40; ++trial) {
    const int size = 20 + random.below(130), trailing = random.below(2) * 5;
    Edges edges(size * (1 + trial % 5) / 2);
    for (auto& edge : edges) edge = {random.below(size), random.below(size)};
    std::vector<int> order = in_order(size);
    for (int k = size - trailing; k > 1; --k) std::swap(order[k - 1], order[random.below(k)]);
    const auto [later, nodes, node_of, is_short] = Eliminated(edges, order, trailing);
    for (int k = 0; k < size; ++k) {
      ASSERT_TRUE(is_short[k] || (node_of[k] < 0) == (k >= size - trailing));
      for (const int i : later[k]) {
        // A short column meets only short ones of its own front, which come before its pivots.
        if (is_short[i]) {
          ASSERT_TRUE(is_short[k] && node_of[k] == node_of[i]) << trial;
        }
        int node = node_of[k];
        while (node >= 0 && node != node_of[i]) node = nodes.parent[node];
        ASSERT_EQ(node, node_of[i]) << trial;
      }
    }
  }
}

TEST(Supernodes, AreTheCliquesOfAnArrowMatrix) {
  // Three cliques of 100 each touch one unknown of a fourth.
  Edges edges = {{0, 300}, {100, 300}, {200, 300}};
  for (int j = 0; j < 400; ++j) {
    for (int i = j / 100 * 100; i < j; ++i) edges.emplace_back(i, j);
  }
  const Eliminated arrow(edges, in_order(400));
  EXPECT_EQ(arrow.nodes.parent, (std::vector{-1, 0, 0, 0}));
  for (int k = 0; k < 400; ++k) EXPECT_EQ(arrow.node_of[k], 3 - k / 100);
}

Edges band(int size, int width) {
  Edges edges;
  for (int j = 0; j < size; ++j) {
    for (int i = std::max(0, j - width); i < j; ++i) edges.emplace_back(i, j);
  }
  return edges;
}

TEST(Supernodes, AreNotMadeOfShortColumns) {
  const Eliminated narrow(band(160, 3), in_order(160));
  EXPECT_TRUE(narrow.nodes.parent.empty());
  EXPECT_EQ(narrow.is_short, std::vector<bool>(160, true));
}

TEST(Supernodes, TakeSomeZerosRatherThanBeSingleColumns) {
  const size_t count = Eliminated(band(400, 40), in_order(400)).nodes.parent.size();
  EXPECT_GE(count, 400 / 50);
  EXPECT_LE(count, 400 / 6);
}

TEST(SparseBackend, ReportsTheEntriesOfItsFactor) {
  const Problem tridiagonal{.cost = {1, 1, 1},
                            .hessian = matrix({{2, 1, 0}, {1, 2, 1}, {0, 1, 2}})};
  EXPECT_EQ(solve(tridiagonal, {.kkt = Kkt::sparse}).structure,
            (Structure{.sparse_leaves = 1, .factor_entries = 5}));
}

}  // namespace
}  // namespace powereq::qp
