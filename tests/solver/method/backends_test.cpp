#include <atomic>
#include <cstdlib>
#include <thread>

#include "common/simd.hpp"
#include "data/checks.hpp"
#include "kkt/backends.hpp"
#include "support/problems.hpp"
#include "support/sparse.hpp"

namespace {
std::atomic<long> allocations = 0;
}

// Not inlined, so that the compiler still sees each new paired with a delete.
[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace powereq::qp {
namespace {

using Failures = std::vector<std::string>;

TEST(Conformance, Sparse) {
  EXPECT_EQ(check_conformance([] { return make_sparse_backend(); }), Failures{});
}

TEST(Conformance, SchurAtEveryVectorWidth) {
  for (int width : {2, 4, 8}) {
    limit_vector_width(width);
    EXPECT_EQ(check_conformance([] { return make_schur_backend(); }), Failures{}) << width;
  }
}

/// Right but for the first entry of each solution.
class SlightlyWrong : public KktBackend {
 public:
  std::string name() const override { return "wrong"; }
  void analyse(const KktSystem& system) override { right_->analyse(system); }
  bool factor(std::span<const double> diagonal) override { return right_->factor(diagonal); }
  void solve(std::span<double> vector) override {
    right_->solve(vector);
    if (!vector.empty()) vector[0] *= 1 + 1e-6;
  }

 private:
  std::unique_ptr<KktBackend> right_ = make_schur_backend();
};

TEST(Conformance, CatchesASmallError) {
  EXPECT_GE(check_conformance([] { return std::make_unique<SlightlyWrong>(); }).size(), 10);
}

TEST(OwnBackend, IsUsedAndRefined) {
  const Planted planted = planted_sample("small blocks");
  const Result result =
      solve(planted.problem, {.make_backend = [] { return std::make_unique<SlightlyWrong>(); }});
  EXPECT_EQ(result.kkt, "wrong");
  expect_optimal(planted.problem, result);
}

Structure structure_of(Problem problem) {
  return solve(std::move(problem), {.max_iterations = 0, .kkt = Kkt::schur}).structure;
}

Structure structure_of(const char* sample) { return structure_of(planted_sample(sample).problem); }

// Without this the conformance test could pass on dense fronts alone.
TEST(Analysis, GivesEachLeafTheMethodThatSuitsIt) {
  EXPECT_EQ(structure_of("tridiagonal chains").chains, 36);
  EXPECT_EQ(structure_of("tridiagonal chains").bundles, 4);  // Odd and even lanes, in two halves.
  EXPECT_EQ(structure_of("banded chains").bundles, 4);
  EXPECT_EQ(structure_of("dense terms in blocks").dense_leaves, 2);
  EXPECT_EQ(structure_of("sparse blocks with a narrow border").sparse_leaves, 3);
  EXPECT_EQ(structure_of("sparse blocks with a wide border").sparse_leaves, 0);
  EXPECT_GT(structure_of("sparse blocks with a wide border").fronts, 10);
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

TEST(Automatic, TakesSchurForBlocksOrHeavyFill) {
  EXPECT_EQ(solve(planted_sample("small blocks").problem).kkt, "schur");
  EXPECT_EQ(solve(planted_sample("heavy fill").problem).kkt, "schur");
  EXPECT_EQ(solve(planted_sample("light fill").problem).kkt, "sparse");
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

TEST(Schur, AllocatesNothingInAnIteration) {
  for (const char* sample : {"banded chains", "dense terms in blocks", "heavy fill"}) {
    std::vector<long> counts;
    counts.reserve(256);
    const auto count = [&](const Iteration&) {
      counts.push_back(allocations);
      return true;
    };
    const Result result =
        solve(planted_sample(sample).problem, {.threads = 2, .on_iteration = count});
    ASSERT_EQ(result.status, Status::optimal);
    ASSERT_GT(counts.size(), 5);
    EXPECT_GT(counts.front(), 0);
    EXPECT_EQ(counts.front(), counts.back()) << sample;
  }
}

TEST(Threads, SeparateSolversGiveTheSameBitsSideBySide) {
  for (const char* sample : {"heavy fill", "light fill", "tridiagonal chains"}) {
    const Problem problem = planted_sample(sample).problem;
    const Result alone = solve(problem, {.threads = 2});
    std::vector<Result> results(3);
    {
      std::vector<std::jthread> threads;
      for (Result& result : results)
        threads.emplace_back([&] { result = solve(problem, {.threads = 2}); });
    }
    for (const Result& result : results) {
      EXPECT_EQ(result.x, alone.x) << sample;
      EXPECT_EQ(result.y, alone.y) << sample;
    }
  }
}

}  // namespace
}  // namespace powereq::qp
