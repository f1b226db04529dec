#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "sparse/separator.hpp"
#include "support/problems.hpp"

namespace powereq::qp {
namespace {

// Flows along the edges of a cube of nodes. A plane of nodes cuts it in two, and below that the
// largest front of a nested dissection is about one and a half planes. Minimum degree needs 2.5.
TEST(Dissection, FindsThePlanesOfANetwork) {
  constexpr int side = 22, plane = side * side, nodes = side * plane;
  std::vector<Triplet> entries;
  int flows = 0;
  for (int node = 0; node < nodes; ++node) {
    for (const int step : {1, side, plane}) {
      if (node / step % side == side - 1) continue;
      entries.insert(entries.end(), {{node, flows, 1}, {node + step, flows, -1}});
      ++flows;
    }
  }
  SeededRandom random;
  const Planted planted =
      plant_solution({.cost = std::vector<double>(flows),
                      .constraints = SparseMatrix::from_triplets(nodes, flows, entries)},
                     random);
  const Result result = solve(planted.problem, {.threads = 2, .presolve = false});
  expect_optimal(planted.problem, result);
  EXPECT_LT(result.structure.largest_front, 1.8 * plane);
}

/// The upper triangle of a definite matrix on separate cubes of nodes.
SparseMatrix cubes(int side, int count) {
  const int nodes = count * side * side * side;
  std::vector<Triplet> entries;
  for (int node = 0; node < nodes; ++node) {
    entries.push_back({node, node, 7});
    for (const int step : {1, side, side * side}) {
      if (node / step % side < side - 1) entries.push_back({node, node + step, -1});
    }
  }
  return SparseMatrix::from_triplets(nodes, nodes, entries);
}

TEST(Dissection, ASeparatorSeparatesAndIsNoLargerThanAPlane) {
  for (const auto& [side, count] : {std::pair(1, 500), {5, 1}, {9, 2}, {9, 3}, {16, 1}}) {
    const WeightedGraph graph = graph_of(cubes(side, count));
    const std::vector<Side> found = find_separator(graph);
    for (int v = 0; v < graph.size(); ++v) {
      for (const auto edge : graph.edges_of(v)) ASSERT_NE(found[v] + found[edge.to], 1);
    }
    EXPECT_LE(std::ranges::count(found, in_separator), count % 2 * side * side) << side;
    for (const Side s : {0, 1}) EXPECT_LE(std::ranges::count(found, s), 0.6 * graph.size());
  }
}

// METIS puts a handler back without its flags, and reseeds `rand`.
TEST(Dissection, LeavesTheStateOfTheProcessAlone) {
  const SparseMatrix hessian = cubes(24, 1);
  const Problem problem{.cost = std::vector<double>(hessian.cols, 1),
                        .hessian = hessian,
                        .hessian_form = HessianForm::upper};
  for (const Kkt kkt : {Kkt::schur, Kkt::sparse}) {
    struct sigaction mine {
    }, before{}, after{};
    mine.sa_handler = [](int) {};
    mine.sa_flags = SA_RESTART;
    sigaction(SIGTERM, &mine, &before);
    std::srand(5);
    const int next = std::rand();
    std::srand(5);
    const Solver analysed(problem, {.kkt = kkt, .threads = 1});
    sigaction(SIGTERM, &before, &after);
    EXPECT_EQ(after.sa_handler, mine.sa_handler);
    EXPECT_EQ(after.sa_flags & (SA_RESTART | SA_RESETHAND), SA_RESTART);
    EXPECT_EQ(std::rand(), next);
  }
}

}  // namespace
}  // namespace powereq::qp
