#include "data/verdicts.hpp"
#include "data/checks.hpp"
#include "support/problems.hpp"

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

std::vector<Triplet> triplets(const SparseMatrix& a) {
  std::vector<Triplet> entries;
  for (int j = 0; j < a.cols; ++j) {
    for (int k = a.starts[j]; k < a.starts[j + 1]; ++k)
      entries.push_back({a.indices[k], j, a.values[k]});
  }
  return entries;
}

/// Adds a row that asks a sum of rows to be `by` less than their lower bounds allow.
Problem contradicted(Problem problem, double by) {
  const int m = problem.constraints.rows;
  std::vector<Triplet> entries = triplets(problem.constraints);
  const auto chosen = [&](int i) { return i % 3 == 0 && problem.row_lower[i] > -infinity; };
  for (const Triplet& entry : triplets(problem.constraints)) {
    if (chosen(entry.row)) entries.push_back({m, entry.col, entry.value});
  }
  double sum = 0;
  for (int i = 0; i < m; ++i) sum += chosen(i) ? problem.row_lower[i] : 0;
  problem.constraints = SparseMatrix::from_triplets(m + 1, problem.constraints.cols, entries);
  problem.row_lower.push_back(-infinity);
  problem.row_upper.push_back(sum - by);
  return problem;
}

/// Adds a variable that undoes some of the others in every row, and makes that trade pay.
Problem with_ray(Problem problem) {
  const int n = problem.constraints.cols;
  std::vector<double> direction(n);
  std::vector<Triplet> entries = triplets(problem.constraints), hessian = triplets(problem.hessian);
  double slope = 0;
  for (int j = 0; j < n; ++j) {
    if (problem.upper[j] < infinity || problem.hessian.starts[j] != problem.hessian.starts[j + 1])
      continue;
    direction[j] = 1 + j % 3;
    slope += problem.cost[j] * direction[j];
  }
  const std::vector<double> moves = times(problem.constraints, direction);
  for (int i = 0; i < moves.size(); ++i) {
    if (moves[i] != 0) entries.push_back({i, n, -moves[i]});
  }
  problem.constraints = SparseMatrix::from_triplets(problem.constraints.rows, n + 1, entries);
  problem.hessian = SparseMatrix::from_triplets(n + 1, n + 1, hessian);
  problem.cost.push_back(-slope - 0.1);
  problem.lower.push_back(0);
  problem.upper.push_back(infinity);
  problem.blocks.of_variable.push_back(Blocks::root);
  return problem;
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
  std::vector<double> weights = {1, 1}, direction = {1, 1};
  EXPECT_FALSE(certify_infeasible(problem, weights));
  EXPECT_FALSE(certify_ray(problem, direction));
  problem.constraints.values.back() = 1;
  EXPECT_TRUE(certify_infeasible(problem, weights));
  EXPECT_TRUE(certify_ray(problem, direction));
}

TEST(Checks, SeeAnAlteredSolution) {
  const Problem problem = planted_sample("small blocks").problem;
  const Result solved = solve(problem);
  for (const auto part : {&Result::x, &Result::y, &Result::z}) {
    for (const double change : {1e-3, std::nan("")}) {
      Result altered = solved;
      (altered.*part)[4] += change;
      measure_solution(problem, altered);
      EXPECT_GT(worst(altered.residuals), 1e-5);
    }
  }
}

}  // namespace
}  // namespace powereq::qp
