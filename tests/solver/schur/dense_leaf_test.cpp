#include "data/checks.hpp"
#include "kkt/backends.hpp"
#include "schur/analysis.hpp"
#include "support/problems.hpp"
#include "support/sparse.hpp"

namespace powereq::qp {
namespace {

// Refinement would hide a wrong update from a test of the whole solver.
TEST(DenseLeaves, ShareAnUpdateOnlyWhileTheirBordersAndDiagonalsAllow) {
  const auto term = std::make_shared<const SymmetricMatrix>(SymmetricMatrix{2, {2, 1, 1, 3}});
  Problem problem{
      .cost = std::vector<double>(8),
      .dense_terms = {{0, 2, 1, term}, {2, 2, 1, term}, {4, 2, 1, term}, {6, 2, 1, term}},
      .constraints = matrix({{1, 2, -3, -6, 2, 4, 2, 4}, {0, 1, 0, -3, 0, 2, 0, 2.001}}),
      .row_lower = {0, 0},
      .blocks = {{0, 0, 1, 1, 2, 2, 3, 3}}};
  normalise(problem);
  const SparseMatrix rows = transposed(problem.constraints);
  const Options options{.threads = 1};
  const KktSystem system{problem, rows, options};
  const auto schur = make_schur_backend(), sparse = make_sparse_backend();
  schur->analyse(system);
  sparse->analyse(system);
  for (int changed : {9, 2, 0, 9}) {
    std::vector<double> diagonal(10, 1), ours = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, theirs = ours;
    diagonal[changed] = 5;
    ASSERT_TRUE(schur->factor(diagonal) && sparse->factor(diagonal));
    schur->solve(ours);
    sparse->solve(theirs);
    for (int k = 0; k < 10; ++k) EXPECT_NEAR(ours[k], theirs[k], 1e-12) << changed;
  }
}

TEST(DenseLeaves, CountWhatTheyShareOnce) {
  constexpr int size = 64;
  SymmetricMatrix identity{size, std::vector<double>(size * size)};
  for (int j = 0; j < size; ++j) identity.values[j * (size + 1)] = 1;
  const auto term = std::make_shared<const SymmetricMatrix>(identity);
  // The bytes of the leaves, when row i sums the i-th variables of all players.
  const auto bytes = [&](int players, double lower) {
    Problem problem{.cost = std::vector<double>(players * size),
                    .row_lower = std::vector<double>(size),
                    .lower = std::vector<double>(players * size, lower)};
    std::vector<Triplet> entries;
    for (int j = 0; j < players * size; ++j) {
      if (j % size == 0) problem.dense_terms.push_back({j, size, 1, term});
      problem.blocks.of_variable.push_back(j / size);
      entries.push_back({j % size, j, 1});
    }
    problem.constraints = SparseMatrix::from_triplets(size, players * size, entries);
    normalise(problem);
    const SparseMatrix rows = transposed(problem.constraints);
    const Options options{.threads = 1};
    const NodeTree tree = analyse_blocks({problem, rows, options});
    double total = tree.leaf_bytes;
    for (const auto& node : tree.nodes) total += 8.0 * static_cast<double>(node->needs().kept);
    return total;
  };
  const double square = 8 * size * size;
  EXPECT_LT(bytes(5, -infinity) - bytes(1, -infinity), square);
  EXPECT_GT(bytes(5, 0) - bytes(1, 0), 4 * 2 * square);  // An inverse and an update each.
}

}  // namespace
}  // namespace powereq::qp
