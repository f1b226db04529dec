#include "support/problems.hpp"

namespace powereq::qp {
namespace {

using Rows = std::vector<std::vector<double>>;

Problem with_sparse(const Rows& h) {
  return {.cost = std::vector<double>(h.size()), .hessian = matrix(h)};
}

Problem with_dense(const Rows& h) {
  const int n = std::ssize(h);
  SymmetricMatrix values{n};
  for (const auto& row : h) values.values.insert(values.values.end(), row.begin(), row.end());
  return {.cost = std::vector<double>(n),
          .dense_terms = {{0, n, 1, std::make_shared<SymmetricMatrix>(values)}}};
}

/// Every 2 by 2 minor is positive, and the eigenvalue along (1, 1, 1, 0) is 1 + 2 c.
Rows correlated(double c) { return {{1, c, c, 0}, {c, 1, c, 0}, {c, c, 1, 0}, {0, 0, 0, 1}}; }

TEST(Convexity, ARefusalNamesAVariable) {
  const Options named{.variable_name = [](int j) { return std::string(1, "abcd"[j]); }};
  for (const auto make : {with_sparse, with_dense}) {
    EXPECT_REFUSED(solve(make({{1, 0}, {0, -1e-9}})), "entry of variable 1 is -1e-09");
    EXPECT_REFUSED(solve(make({{0, 1}, {1, 5}}), named), "'b' and variable 'a' is 1, too large");
    EXPECT_REFUSED(solve(make(correlated(-0.501)), named), "negative eigenvalue, in variable 'c'");
  }
}

Problem boxed(Problem problem, const std::vector<double>& reach) {
  problem.upper = reach;
  for (const double bound : reach) problem.lower.push_back(-bound);
  return problem;
}

TEST(Convexity, ASaddleIsRefusedHoweverShallowAndInAnyUnits) {
  for (const auto make : {with_sparse, with_dense}) {
    for (const double depth : {1e-3, 2e-5, 1e-7, 2e-9, 1e-10}) {
      for (const auto& [a, b] : {std::pair(1.0, 1.0), {1e3, 1e3}, {1e-4, 1e5}, {1e6, 1e-2}}) {
        SCOPED_TRACE(::testing::Message() << depth << ' ' << a << ' ' << b);
        const std::vector<double> widths = {1e5 / a, 1e5 / b};
        const double cross = a * b * (1 + depth);
        const Problem free = make({{a * a, cross}, {cross, b * b}});
        EXPECT_REFUSED(solve(boxed(free, widths)), "not convex");
        EXPECT_REFUSED(solve(free), "not convex");
      }
    }
  }
}

// The least eigenvalue of this ring is -depth, and its direction involves every variable.
TEST(Convexity, ALargeSparseSaddleIsRefused) {
  constexpr int n = 3000;
  for (const double depth : {1e-6, 1e-10, 0.0}) {
    std::vector<Triplet> entries;
    for (int j = 0; j < n; ++j) {
      entries.insert(entries.end(),
                     {{j, j, 2 - depth}, {j, (j + 1) % n, -1}, {(j + 1) % n, j, -1}});
    }
    const Problem ring = boxed(
        {.cost = std::vector<double>(n), .hessian = SparseMatrix::from_triplets(n, n, entries)},
        std::vector<double>(n, 1e3));
    if (depth > 0) {
      EXPECT_REFUSED(solve(ring), "may not be the minimum");
    } else {
      EXPECT_EQ(solve(ring).status, Status::optimal);
    }
  }
}

TEST(Convexity, WhatIsSingularOrHoldsOnlyNoiseIsSolved) {
  for (const auto make : {with_sparse, with_dense}) {
    for (const Rows& h : {correlated(-0.5), Rows{{0.01, 0.03}, {0.03, 0.09}},
                          Rows{{1, 0}, {0, -1e-17}}, Rows{{1, 1e-17}, {1e-17, 0}}}) {
      const Result result = solve(make(h));
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_NEAR(result.objective, 0, 1e-8);
    }
    // Here the same share of the largest entry is worth 5e4.
    EXPECT_REFUSED(solve(boxed(make({{1e12, 0}, {0, -1e-5}}), {1, 1e5})), "not convex");
  }
}

// Portfolios whose covariance has few factors, written with six digits. Its exact form is the
// judge.
TEST(Convexity, ARoundedCovarianceGivesTheMinimumOfTheExactOne) {
  constexpr int n = 30, factors = 4;
  for (unsigned seed = 1; seed <= 10; ++seed) {
    SeededRandom random(seed);
    Rows loadings(n, std::vector<double>(factors)), exact(n, std::vector<double>(n));
    for (auto& row : loadings) {
      for (double& loading : row) loading = random.between(0, 1);
    }
    Rows rounded = exact;
    std::vector<double> cost(n);
    for (int i = 0; i < n; ++i) {
      cost[i] = -random.between(0, 0.3);
      for (int j = 0; j < n; ++j) {
        for (int f = 0; f < factors; ++f) exact[i][j] += loadings[i][f] * loadings[j][f];
        rounded[i][j] = std::round(exact[i][j] * 1e6) / 1e6;
      }
    }
    const auto minimum = [&](Problem problem) {
      problem.cost = cost;
      problem.constraints = matrix({std::vector<double>(n, 1)});
      problem.row_lower = problem.row_upper = {1};
      problem.lower.assign(n, 0);
      const Result result = solve(problem);
      EXPECT_EQ(result.status, Status::optimal);
      return result.objective;
    };
    for (const auto make : {with_sparse, with_dense})
      EXPECT_NEAR(minimum(make(rounded)), minimum(make(exact)), 1e-6) << seed;
  }
}

TEST(Convexity, ALocalMinimumIsNotEnough) {
  // Along x = y the objective is 2 t - 2e-5 t^2, which rises from 0 and is back there at 1e5.
  Problem problem = with_sparse({{1, -1.00002}, {-1.00002, 1}});
  problem.cost = {1, 1};
  problem.lower = {0, 0};
  problem.upper = {9e4, 9e4};
  Solver solver(problem);
  EXPECT_NEAR(solver.solve().objective, 0, 1e-6);
  solver.update_bounds({0, 0}, {1.1e5, 1.1e5});
  EXPECT_REFUSED(solver.solve(), "not convex");
}

TEST(Convexity, TheVerdictFollowsAnUpdate) {
  Solver solver(with_sparse({{1, 1}, {1, 1}}));
  solver.update_hessian({1, 1.00002, 1.00002, 1});
  EXPECT_REFUSED(solver.solve(), "not convex");
  solver.update_hessian({2, 1, 1, 2});
  EXPECT_EQ(solver.solve().status, Status::optimal);
}

}  // namespace
}  // namespace powereq::qp
