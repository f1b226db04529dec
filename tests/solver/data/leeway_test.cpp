// No problem is infeasible by less than the tolerance, and every other conflict still is.
#include "support/variants.hpp"

namespace powereq::qp {
namespace {

/// Each has the objective 40 + least, but for a conflict of `by` around a bound of `least`.
std::vector<std::pair<std::string, Problem>> conflicts(double least, double by) {
  const double most = least - by;
  const auto with = [](std::vector<std::vector<double>> rows, std::vector<double> row_lower,
                       std::vector<double> row_upper, double lower, double upper) {
    rows.push_back({1, 1});
    row_lower.push_back(40);
    row_upper.push_back(40);
    return Problem{.cost = {2, 1},
                   .constraints = matrix(rows),
                   .row_lower = std::move(row_lower),
                   .row_upper = std::move(row_upper),
                   .lower = {lower, -infinity},
                   .upper = {upper, infinity}};
  };
  return {{"two bounds", with({}, {}, {}, least, most)},
          {"the sides of a row", with({{1, 0}}, {least}, {most}, -infinity, infinity)},
          {"a row and a bound", with({{1, 0}}, {-infinity}, {most}, least, infinity)},
          {"two rows",
           with({{1, 0}, {1, 0}}, {least, -infinity}, {infinity, most}, -infinity, infinity)},
          {"two equalities",
           with({{1, 0}, {2, 0}}, {least, 2 * most}, {least, 2 * most}, -infinity, infinity)},
          {"a bound and an equality", with({{1, 0}}, {most}, {most}, least, infinity)}};
}

template <class Check>
void for_conflicts(double least, double by, const Check& check) {
  for (const auto& [name, problem] : conflicts(least, by)) {
    for (const bool presolve : {true, false}) {
      SCOPED_TRACE(::testing::Message()
                   << name << " at " << least << " by " << by << ", presolve " << presolve);
      check(problem, Options{.threads = 1, .presolve = presolve});
    }
  }
}

TEST(Leeway, AConflictWithinTheToleranceIsSolved) {
  for (const double least : {0.0, 0.01, 7.0}) {
    for (const double by : {1e-15, 1e-12, 1e-10, 4e-9}) {
      for_conflicts(least, by, [&](const Problem& problem, const Options& options) {
        const Result result = solve(problem, options);
        ASSERT_EQ(to_string(result.status), "optimal");
        EXPECT_NEAR(result.x[0], least, 1e-7);
        EXPECT_NEAR(result.objective, 40 + least, 1e-6);
      });
    }
  }
}

TEST(Leeway, AConflictBeyondItIsInfeasible) {
  for (const double least : {0.0, 0.01, 7.0}) {
    for (const double by : {1e-6, 1.0}) {
      for_conflicts(least, by, [&](const Problem& problem, const Options& options) {
        const Result result = solve(problem, options);
        EXPECT_EQ(to_string(result.status), "infeasible");
        EXPECT_EQ(result.certificate.size(), problem.row_lower.size());
      });
    }
  }
}

TEST(Leeway, FollowsTheTolerance) {
  for_conflicts(0, 1e-6, [](const Problem& problem, Options options) {
    options.tolerance = 1e-5;
    EXPECT_EQ(to_string(solve(problem, options).status), "optimal");
  });
}

// The sun is at most `night` times a capacity of at least 50, and gas gives the rest.
TEST(Leeway, AnEntryJustBelowZeroForbidsNothing) {
  for (const double least : {0.0, 50.0}) {
    for (const double night : {-1e-16, -1e-12, -1e-11}) {
      SCOPED_TRACE(::testing::Message() << least << ", " << night);
      const Result result =
          solve({.cost = {1, 0, 0, 10, 10},
                 .constraints = matrix(
                     {{-night, 1, 0, 0, 0}, {-1, 0, 1, 0, 0}, {0, 1, 0, 1, 0}, {0, 0, 1, 0, 1}}),
                 .row_lower = {-infinity, -infinity, 70, 70},
                 .row_upper = {0, 0, 70, 70},
                 .lower = {least, 0, 0, 0, 0}});
      ASSERT_EQ(to_string(result.status), "optimal");
      EXPECT_NEAR(result.objective, 70 + 700, 1e-5);
    }
  }
}

TEST(Leeway, CrossedBoundsAreNamedAndAnUpdateMayUndoThem) {
  Solver solver({.cost = {1, 1}, .lower = {0, 2}, .upper = {1, 1}});
  const Result crossed = solver.solve();
  EXPECT_EQ(to_string(crossed.status), "infeasible");
  EXPECT_EQ(
      crossed.warnings,
      std::vector<std::string>{"variable 1 has the bounds 2 and 1, which no number lies between"});
  solver.update_bounds({0, 2}, {-1e-12, 3});
  EXPECT_NEAR(solver.solve().objective, 2, 1e-7);
  solver.update_bounds({0, 2}, {-1, 3});
  EXPECT_EQ(to_string(solver.solve().status), "infeasible");
}

}  // namespace
}  // namespace powereq::qp
