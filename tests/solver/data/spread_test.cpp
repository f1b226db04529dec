// Problems whose numbers lie far apart in any units, so that no scaling can bring them together.
#include "support/variants.hpp"

namespace powereq::qp {
namespace {

constexpr unsigned spread_seeds = 7;

void expect_objective(const Problem& problem, double objective) {
  for (const bool presolve : {true, false}) {
    const Result result = solve(problem, {.threads = 1, .presolve = presolve});
    ASSERT_EQ(to_string(result.status), "optimal");
    EXPECT_NEAR(result.objective, objective, 1e-7 * std::abs(objective));
  }
}

// The features are an income and a small count, so H is of order 1e12 and all that matters in it
// is of order 10. The primal has no such cancellation, and the same value.
TEST(WideSpread, TheDualOfASupportVectorMachineOnRawFeatures) {
  for (unsigned seed = 1; seed <= spread_seeds; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    const int n = 6 + 2 * random.below(10);
    std::vector<std::vector<double>> rows, kernel(n, std::vector<double>(n));
    std::vector<double> labels;
    for (int i = 0; i < n; ++i) {
      const double label = labels.emplace_back(i % 2 == 0 ? 1 : -1);
      rows.push_back({label * 1e4 * (10 + random.below(90)), label * (1 + random.below(9)), label});
      rows[i].resize(3 + n);
      rows[i][3 + i] = 1;
    }
    for (int k = 0; k < n * n; ++k)
      kernel[k / n][k % n] = rows[k / n][0] * rows[k % n][0] + rows[k / n][1] * rows[k % n][1];
    const Triplet weights[] = {{0, 0, 1}, {1, 1, 1}};
    Problem primal{.cost = {0, 0, 0},
                   .hessian = SparseMatrix::from_triplets(3 + n, 3 + n, weights),
                   .constraints = matrix(rows),
                   .row_lower = std::vector(n, 1.0),
                   .lower = std::vector(3, -infinity)};
    primal.cost.resize(3 + n, 10);
    primal.lower.resize(3 + n, 0);
    expect_objective({.cost = std::vector(n, -1.0),
                      .hessian = matrix(kernel),
                      .constraints = matrix({labels}),
                      .row_lower = {0},
                      .row_upper = {0},
                      .lower = std::vector(n, 0.0),
                      .upper = std::vector(n, 10.0)},
                     -solve(primal).objective);
  }
}

// The greatest flow along a path is its least capacity. Each arc may also carry flow back, which
// leaves cycles that can be as large as their bounds.
TEST(WideSpread, BigNumbersThatStandForInfinityWhereNoRowHasARightHandSide) {
  for (const double big : {1e8, 1e12, 1e15, 1e19}) {
    SCOPED_TRACE(big);
    const int arcs = 30, n = 2 * arcs;
    std::vector<Triplet> entries;
    for (int i = 0; i + 1 < arcs; ++i) {
      const int j = 2 * i;
      entries.insert(entries.end(), {{i, j, 1}, {i, j + 1, -1}, {i, j + 2, -1}, {i, j + 3, 1}});
    }
    Problem problem{.cost = {-1, 1},
                    .constraints = SparseMatrix::from_triplets(arcs - 1, n, entries),
                    .row_lower = std::vector(arcs - 1, 0.0),
                    .row_upper = std::vector(arcs - 1, 0.0),
                    .lower = std::vector(n, 0.0),
                    .upper = std::vector(n, big)};
    problem.cost.resize(n);
    problem.upper[20] = 3;
    expect_objective(problem, -3);
    // (a - b)^2 / 2 - (a - b), which is flat along a = b.
    expect_objective({.cost = {-1, 1},
                      .hessian = matrix({{1, -1}, {-1, 1}}),
                      .lower = {0, 0},
                      .upper = {big, big}},
                     -0.5);
  }
}

TEST(WideSpread, ABoundFarBeyondTheRestThatDoesBind) {
  for (const double far : {1e8, 1e13, 1e17}) {
    SCOPED_TRACE(far);
    expect_objective({.cost = {-1, 0},
                      .constraints = matrix({{1, -1}}),
                      .row_lower = {1},
                      .row_upper = {1},
                      .lower = {0, 0},
                      .upper = {far, infinity}},
                     -far);
  }
}

// Every row may be broken at a price above its multiplier, so none is.
TEST(WideSpread, PenaltiesThatAreNeverPaid) {
  for (unsigned seed = 1; seed <= spread_seeds; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    Planted planted = random_planted(seed, random);
    Problem& problem = planted.problem;
    const int n = problem.constraints.cols, m = problem.constraints.rows, all = n + 2 * m;
    std::vector<Triplet> entries = triplets(problem.constraints);
    for (int k = 0; k < 2 * m; ++k) entries.push_back({k / 2, n + k, k % 2 == 0 ? 1.0 : -1.0});
    problem.constraints = SparseMatrix::from_triplets(m, all, entries);
    problem.hessian = SparseMatrix::from_triplets(all, all, triplets(problem.hessian));
    problem.cost.resize(all, std::array{1e6, 1e9, 1e12}[seed % 3]);
    problem.lower.resize(all, 0);
    problem.upper.resize(all, infinity);
    expect_objective(problem, planted.objective);
  }
}

// A new variable only loosens rows, and earns very little beside the other costs.
TEST(WideSpread, ATinyCostAmongOrdinaryOnes) {
  for (unsigned seed = 1; seed <= spread_seeds; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    const Planted planted = random_planted(seed, random);
    Problem problem = planted.problem;
    const int n = problem.constraints.cols, m = problem.constraints.rows;
    std::vector<Triplet> entries = triplets(problem.constraints);
    for (const int i : {m, m + 1}) {
      entries.insert(entries.end(), {{i, random.below(n), 1}, {i, n, -1}});
      problem.row_lower.push_back(-infinity);
      problem.row_upper.push_back(5);
    }
    problem.constraints = SparseMatrix::from_triplets(m + 2, n + 1, entries);
    problem.hessian = SparseMatrix::from_triplets(n + 1, n + 1, triplets(problem.hessian));
    problem.cost.push_back(seed % 3 == 0 ? -1e-12 : -1e-9);
    problem.lower.push_back(0);
    problem.upper.push_back(infinity);
    EXPECT_EQ(to_string(solve(problem, {.threads = 1}).status), "unbounded");
    problem.upper.back() = -1000 / problem.cost.back();
    expect_objective(problem, planted.objective - 1000);
  }
}

TEST(WideSpread, RoundingNoiseInPlaceOfZeros) {
  for (unsigned seed = 1; seed <= spread_seeds; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    Problem problem = random_matrices(seed, random);
    const int n = problem.constraints.cols, m = problem.constraints.rows;
    std::vector<Triplet> entries = triplets(problem.constraints);
    for (int k = 0; k < m; ++k) entries.push_back({random.below(m), random.below(n), 1e-17});
    problem.constraints = SparseMatrix::from_triplets(m, n, entries);
    Planted planted = plant_solution(problem, random);
    // In a box, so that the noise in the costs opens no ray.
    for (double& bound : planted.problem.lower) bound = std::max(bound, -100.0);
    for (double& bound : planted.problem.upper) bound = std::min(bound, 100.0);
    expect_objective(planted.problem, planted.objective);
  }
}

// A stock that decays is refilled at a price, and must end at 1. Only the last refill pays. With no
// cost or bound on the stocks, each would have its own unit, 0.9 times the one before.
TEST(WideSpread, ALongChainOfDecay) {
  for (const int periods : {50, 3000}) {
    SCOPED_TRACE(periods);
    std::vector<Triplet> entries;
    for (int t = 0; t < periods; ++t) {
      entries.insert(entries.end(), {{t, 2 * t, 1}, {t, 2 * t + 1, -1}});
      if (t > 0) entries.push_back({t, 2 * t - 2, -0.9});
    }
    Problem problem{.cost = std::vector<double>(2 * periods),
                    .constraints = SparseMatrix::from_triplets(periods, 2 * periods, entries),
                    .row_lower = std::vector<double>(periods),
                    .row_upper = std::vector<double>(periods),
                    .lower = std::vector<double>(2 * periods)};
    for (int t = 0; t < periods; ++t) problem.cost[2 * t + 1] = 5;
    problem.lower[2 * periods - 2] = 1;
    expect_objective(problem, 5);
  }
}

}  // namespace
}  // namespace powereq::qp
