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
    std::vector<Triplet> entries;
    for (const auto& [i, j] : edges) {
      if (i == j) continue;
      neighbours[i].insert(j);
      neighbours[j].insert(i);
      entries.push_back({std::min(i, j), std::max(i, j), 1});
    }
    std::vector<int> counts;
    for (const int k : order) {
      later[k] = neighbours[k];
      counts.push_back(1 + static_cast<int>(later[k].size()));
      for (const int i : later[k]) {
        neighbours[i].insert(later[k].begin(), later[k].end());
        neighbours[i].erase(i);
        neighbours[i].erase(k);
      }
    }
    nodes =
        find_supernodes(SparseMatrix::from_triplets(size, size, entries), order, counts, trailing);
  }

  std::vector<std::set<int>> later;
  Supernodes nodes;
};

std::vector<int> in_order(int size) {
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

TEST(Supernodes, HoldEveryEntryOfTheFactorOnAPathToTheTop) {
  SeededRandom random;
  for (int trial = 0; trial < 40; ++trial) {
    const int size = 20 + random.below(60), trailing = random.below(2) * 5;
    Edges edges(size * (1 + trial % 3) / 2);
    for (auto& edge : edges) edge = {random.below(size), random.below(size)};
    std::vector<int> order = in_order(size);
    for (int k = size - trailing; k > 1; --k) std::swap(order[k - 1], order[random.below(k)]);
    const auto [later, nodes] = Eliminated(edges, order, trailing);
    for (int k = 0; k < size; ++k) {
      ASSERT_EQ(nodes.of_unknown[k] < 0, k >= size - trailing);
      for (const int i : later[k]) {
        int node = nodes.of_unknown[k];
        while (node >= 0 && node != nodes.of_unknown[i]) node = nodes.parent[node];
        ASSERT_EQ(node, nodes.of_unknown[i]) << trial;
      }
    }
  }
}

TEST(Supernodes, AreTheCliquesOfAnArrowMatrix) {
  // Three cliques of 30 each touch one unknown of a fourth.
  Edges edges = {{0, 90}, {30, 90}, {60, 90}};
  for (int j = 0; j < 120; ++j) {
    for (int i = j / 30 * 30; i < j; ++i) edges.emplace_back(i, j);
  }
  const Supernodes nodes = Eliminated(edges, in_order(120)).nodes;
  EXPECT_EQ(nodes.parent, (std::vector{3, 3, 3, -1}));
  for (int k = 0; k < 120; ++k) EXPECT_EQ(nodes.of_unknown[k], k / 30);
}

TEST(Supernodes, TakeSomeZerosRatherThanBeSingleColumns) {
  Edges path;
  for (int k = 1; k < 160; ++k) path.emplace_back(k - 1, k);
  const size_t count = Eliminated(path, in_order(160)).nodes.parent.size();
  EXPECT_GE(count, 10);
  EXPECT_LE(count, 20);
}

TEST(SparseBackend, ReportsTheEntriesOfItsFactor) {
  const Problem tridiagonal{.cost = {1, 1, 1},
                            .hessian = matrix({{2, 1, 0}, {1, 2, 1}, {0, 1, 2}})};
  EXPECT_EQ(solve(tridiagonal, {.kkt = Kkt::sparse}).structure,
            (Structure{.sparse_leaves = 1, .factor_entries = 5}));
}

}  // namespace
}  // namespace powereq::qp
