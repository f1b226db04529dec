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

TEST(Convexity, OnlyWhatNeedsTheAllowanceDrawsAWarning) {
  for (const auto make : {with_sparse, with_dense}) {
    const Result singular = solve(make(correlated(-0.5)));
    EXPECT_EQ(singular.status, Status::optimal);
    EXPECT_TRUE(singular.warnings.empty());
    EXPECT_TRUE(solve(make({{0.01, 0.03}, {0.03, 0.09}})).warnings.empty());
    EXPECT_EQ(solve(make(correlated(-0.500001))).warnings.size(), 1);
    EXPECT_EQ(solve(make({{1e-9, 1.00002}, {1.00002, 1e9}})).warnings.size(), 1);
  }
}

TEST(Convexity, TheWarningFollowsAnUpdate) {
  Solver solver(with_sparse({{1, 1}, {1, 1}}));
  solver.update_hessian({1, 1.00002, 1.00002, 1});
  EXPECT_EQ(solver.solve().warnings.size(), 1);
  solver.update_hessian({2, 1, 1, 2});
  EXPECT_TRUE(solver.solve().warnings.empty());
}

}  // namespace
}  // namespace powereq::qp
