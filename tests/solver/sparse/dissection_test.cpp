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

}  // namespace
}  // namespace powereq::qp
