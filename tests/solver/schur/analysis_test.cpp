#include "support/problems.hpp"

namespace powereq::qp {
namespace {

Structure structure_of(Problem problem) {
  return solve(std::move(problem), {.max_iterations = 0, .kkt = Kkt::schur, .presolve = false})
      .structure;
}

Structure structure_of(const char* sample) { return structure_of(planted_sample(sample).problem); }

// Without this the conformance test could pass on dense fronts alone.
TEST(Analysis, GivesEachLeafTheMethodThatSuitsIt) {
  EXPECT_EQ(structure_of("tridiagonal chains").chains, 36);
  EXPECT_EQ(structure_of("tridiagonal chains").bundles, 4);  // Odd and even lanes, in two halves.
  EXPECT_EQ(structure_of("banded chains").bundles, 4);
  EXPECT_EQ(structure_of("dense terms in blocks").dense_leaves, 2);
  EXPECT_EQ(structure_of("sparse blocks with a narrow border").sparse_leaves, 3);
  EXPECT_EQ(structure_of("sparse blocks with a wide border").sparse_leaves, 3);
  EXPECT_GT(structure_of("sparse blocks with a wide border").fronts, 3);
  EXPECT_EQ(structure_of("light fill").sparse_leaves, 1);
  EXPECT_LT(structure_of("light fill").largest_front, 30);
  EXPECT_GT(structure_of("heavy fill").largest_front, 100);
}

TEST(Analysis, KeepsApartChainsThatDifferInOneEntry) {
  Problem problem{.cost = std::vector<double>(8),
                  .row_lower = std::vector<double>(8),
                  .blocks = {{0, 0, 0, 0, 1, 1, 1, 1}}};
  std::vector<Triplet> entries = {{0, 0, 1}, {0, 1, 1}, {4, 5, 1}};
  for (int row : {1, 2, 3, 5, 6, 7})
    entries.insert(entries.end(), {{row, row - 1, 1}, {row, row, 2}});
  problem.constraints = SparseMatrix::from_triplets(8, 8, entries);
  EXPECT_EQ(structure_of(problem).bundles, 2);
}

TEST(Labels, ThatDoNotFitNameTheEntry) {
  const Problem fitting{.cost = {1, 1, 1},
                        .hessian = matrix({{2, 0, 1}, {0, 2, 0}, {1, 0, 2}}),
                        .constraints = matrix({{1, 0, 0}, {1, 1, 0}}),
                        .row_lower = {0, 0},
                        .row_upper = {1, 1},
                        .blocks = {.of_variable = {0, 1, Blocks::root}}};
  EXPECT_EQ(solve(fitting).status, Status::optimal);
  const auto with = [&](Blocks blocks) {
    Problem problem = fitting;
    problem.blocks = std::move(blocks);
    solve(problem);
  };
  EXPECT_REFUSED(with({{0, 1, 1}}),
                 "Hessian entry (2, 0) joins a variable of block 1 to one of block 0");
  EXPECT_REFUSED(with({{0, 1, 0}, {0, 0}}), "constraint entry (1, 1) joins a row of block 0");
  Problem unused = fitting;
  unused.blocks = {{0}};
  EXPECT_REFUSED(solve(unused, {.kkt = Kkt::sparse}), "1 block labels");
  EXPECT_REFUSED(with({{0, 1}}), "2 block labels for 3 variables");
  EXPECT_REFUSED(with({{0, -2, 0}}), "variable 1 is given the block -2");
  EXPECT_REFUSED(with({{0, 2, 0}, {}, {-1, -1}}), "variable 1 is given the block 2");
  EXPECT_REFUSED(with({{0, 1, 0}, {}, {1, 0}}), "the parents of block 0 never reach the root");
}

}  // namespace
}  // namespace powereq::qp
