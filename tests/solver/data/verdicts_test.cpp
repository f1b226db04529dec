#include "data/verdicts.hpp"
#include "data/checks.hpp"
#include "support/variants.hpp"

namespace powereq::qp {
namespace {

class Verdicts : public OnBothBackends {};
INSTANTIATE_TEST_SUITE_P(On, Verdicts, ::testing::Values(Kkt::schur, Kkt::sparse), backend_name);

/// The least of weight * value over an interval. A weight that is only rounding counts as zero.
double least(double weight, double lower, double upper) {
  return std::abs(weight) < 1e-7 ? 0 : weight * (weight > 0 ? lower : upper);
}

void expect_infeasible(Problem problem, const Options& options) {
  const Result result = solve(problem, options);
  ASSERT_EQ(result.status, Status::infeasible) << to_string(result.status);
  normalise(problem);
  const std::vector<double>& w = result.certificate;
  const std::vector<double> slope = transpose_times(problem.constraints, w);
  double margin = 0;
  for (size_t i = 0; i < w.size(); ++i)
    margin += least(w[i], problem.row_lower[i], problem.row_upper[i]);
  for (size_t j = 0; j < slope.size(); ++j)
    margin += least(-slope[j], problem.lower[j], problem.upper[j]);
  EXPECT_GT(margin, 0);
}

void expect_unbounded(Problem problem, const Options& options) {
  const Result result = solve(problem, options);
  ASSERT_EQ(result.status, Status::unbounded) << to_string(result.status);
  normalise(problem);
  const auto expect_open = [](const std::vector<double>& start, const std::vector<double>& move,
                              const std::vector<double>& lower, const std::vector<double>& upper) {
    for (size_t k = 0; k < move.size(); ++k) {
      EXPECT_TRUE(start[k] > lower[k] - 1e-5 && start[k] < upper[k] + 1e-5) << k;
      EXPECT_TRUE(std::abs(move[k]) < 1e-6 || std::isinf(move[k] > 0 ? upper[k] : lower[k])) << k;
    }
  };
  const std::vector<double>& d = result.certificate;
  expect_open(result.x, d, problem.lower, problem.upper);
  expect_open(times(problem.constraints, result.x), times(problem.constraints, d),
              problem.row_lower, problem.row_upper);
  for (double bend : hessian_times(problem, d)) EXPECT_NEAR(bend, 0, 1e-6);
  double slope = 0;
  for (size_t j = 0; j < d.size(); ++j) slope += problem.cost[j] * d[j];
  EXPECT_LT(slope, 0);
}

TEST_P(Verdicts, InfeasibleComesWithAProof) {
  expect_infeasible({.cost = {1}, .constraints = matrix({{1}}), .row_lower = {2}, .upper = {1}},
                    options());
  expect_infeasible({.cost = {1}, .constraints = matrix({{0}}), .row_lower = {1}, .lower = {0}},
                    options());
  expect_infeasible({.constraints = {1, 0}, .row_lower = {1}}, options());
  expect_infeasible({.cost = {0, 0},
                     .constraints = matrix({{1, 1}, {2, 2}}),
                     .row_lower = {1, 3},
                     .row_upper = {1, 3}},
                    options());
  for (unsigned seed = 1; seed <= 4; ++seed) {
    for (const char* sample : {"small blocks", "banded chains"}) {
      SCOPED_TRACE(sample + std::to_string(seed));
      expect_infeasible(contradicted(planted_sample(sample, seed).problem, seed % 2 ? 1 : 1e-3),
                        options());
    }
  }
}

TEST_P(Verdicts, UnboundedComesWithAPointAndARay) {
  expect_unbounded({.cost = {1}}, options());
  expect_unbounded({.cost = {-1, 0}, .hessian = matrix({{1, -1}, {-1, 1}})}, options());
  expect_unbounded(
      {.cost = {-1, 0}, .constraints = matrix({{1, -1}}), .row_upper = {1}, .lower = {0, 0}},
      options());
  for (unsigned seed = 1; seed <= 4; ++seed) {
    for (const char* sample : {"small blocks", "banded chains"}) {
      SCOPED_TRACE(sample + std::to_string(seed));
      expect_unbounded(with_ray(planted_sample(sample, seed).problem), options());
    }
  }
}

TEST_P(Verdicts, ARayInAnInfeasibleProblemIsNotUnboundedness) {
  expect_infeasible(
      {.cost = {-1, 0}, .constraints = matrix({{0, 1}}), .row_lower = {2}, .upper = {infinity, 1}},
      options());
  expect_infeasible(contradicted(with_ray(planted_sample("small blocks").problem), 1), options());
}

// Each variable is ten times the one before, so the solution is enormous and looks like divergence.
TEST_P(Verdicts, AFarSolutionIsNeitherInfeasibleNorUnbounded) {
  for (const int n : {6, 10, 14}) {
    for (const bool growing_floor : {true, false}) {
      std::vector<Triplet> entries = {{0, 0, 1}};
      for (int i = 1; i < n; ++i) entries.insert(entries.end(), {{i, i, 1}, {i, i - 1, -10}});
      Problem problem{.cost = std::vector<double>(n),
                      .constraints = SparseMatrix::from_triplets(n, n, entries)};
      std::vector<double>& bound = growing_floor ? problem.row_lower : problem.row_upper;
      bound.assign(n, 0);
      bound[0] = 1;
      problem.cost.back() = growing_floor ? 1 : -1;
      const Result result = solve(problem, options());
      EXPECT_NE(result.status, Status::infeasible) << n;
      EXPECT_NE(result.status, Status::unbounded) << n;
      if (n == 6 || result.status == Status::optimal) {
        EXPECT_NEAR(std::abs(result.objective) / std::pow(10, n - 1), 1, 1e-6) << n;
      }
    }
  }
}

TEST_P(Verdicts, NearlyParallelDataAreNotTakenForParallel) {
  const double above_one = 1 + 1e-9;
  const Problem feasible{.cost = {0, 1},
                         .constraints = matrix({{1, -1}, {-1, above_one}}),
                         .row_lower = {1, 0},
                         .lower = {0, 0}};
  EXPECT_NE(solve(feasible, options()).status, Status::infeasible);
  const Problem bounded{
      .cost = {-1, -1}, .hessian = matrix({{1, -1}, {-1, above_one}}), .lower = {0, 0}};
  EXPECT_NE(solve(bounded, options()).status, Status::unbounded);
}

TEST_P(Verdicts, AToleranceOutOfReachIsNotOptimal) {
  Options strict = options();
  strict.tolerance = 1e-17;
  const Result result = solve(planted_sample("small blocks").problem, strict);
  EXPECT_EQ(result.status, Status::inaccurate) << to_string(result.status);
  EXPECT_LT(worst(result.residuals), 1e-14);
}

TEST(Checks, RejectWhatIsAlmostACertificate) {
  Problem problem{.cost = {-1, 0},
                  .constraints = matrix({{1, -1}, {-1, 1.00001}}),
                  .row_lower = {1, 0},
                  .row_upper = {2, 1}};
  normalise(problem);
  const Scaling scaling = unit_scaling(problem);
  std::vector<double> weights = {1, 1}, direction = {1, 1};
  EXPECT_FALSE(certify_infeasible(problem, scaling, weights));
  EXPECT_FALSE(certify_ray(problem, scaling, direction));
  problem.constraints.values.back() = 1;
  EXPECT_TRUE(certify_infeasible(problem, scaling, weights));
  EXPECT_TRUE(certify_ray(problem, scaling, direction));
}

TEST(Checks, SeeAnAlteredSolution) {
  const Problem problem = planted_sample("small blocks").problem;
  const Result solved = solve(problem);
  for (const auto part : {&Result::x, &Result::y, &Result::z}) {
    for (const double change : {1e-3, std::nan("")}) {
      Result altered = solved;
      (altered.*part)[4] += change;
      measure_solution(problem, NaturalUnits(problem, equilibrate(problem)), altered);
      EXPECT_GT(worst(altered.residuals), 1e-5);
    }
  }
}

}  // namespace
}  // namespace powereq::qp
