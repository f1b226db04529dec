// The reductions and their postsolve, against the conditions on the original data.
#include "presolve/presolve.hpp"

#include <fmt/core.h>

#include <ctime>
#include <numeric>

#include "data/checks.hpp"
#include "data/scaling.hpp"
#include "disguises.hpp"

namespace powereq::qp {
namespace {

int size_of(const Problem& problem) {
  return static_cast<int>(problem.cost.size() + problem.row_lower.size());
}

Problem reduced(Problem problem) {
  normalise(problem);
  return presolve::reduce(problem, equilibrate(problem).column, {}).problem;
}

/// Counts the solves that fall back on the original, which would hide a fault of the postsolve.
struct Watcher {
  int fallen_back = 0;

  Result solve(const Problem& problem) {
    bool fell_back = false;
    const auto watch = [&](const Iteration& iteration) {
      fell_back = fell_back || iteration.stage == "original";
      return true;
    };
    Result result = qp::solve(problem, {.threads = 1, .on_iteration = watch});
    fallen_back += fell_back ? 1 : 0;
    return result;
  }

  void expect_objective(const Problem& problem, double objective) {
    const Result result = solve(problem);
    expect_optimal(problem, result);
    EXPECT_NEAR(result.objective, objective, 1e-7 * (1 + std::abs(objective)));
  }
};

void expect_objective(const Problem& problem, double objective) {
  Watcher watcher;
  watcher.expect_objective(problem, objective);
  EXPECT_EQ(watcher.fallen_back, 0);
}

/// Dense, feasible and bounded, with nothing to remove. Odd seeds have a Hessian.
Problem irreducible(unsigned seed, SeededRandom& random) {
  constexpr int n = 9, m = 6;
  Problem problem;
  std::vector<std::vector<double>> rows(m);
  for (int i = 0; i < m; ++i) {
    double sum = 0;
    for (int j = 0; j < n; ++j)
      sum += rows[i].emplace_back(random.between(0.5, 2) * ((i + j) % 3 == 0 ? -1 : 1));
    problem.row_lower.push_back(sum);
    problem.row_upper.push_back(i < 3 ? sum : infinity);
  }
  problem.constraints = matrix(rows);
  for (int j = 0; j < n; ++j) {
    problem.cost.push_back(j < 4 ? random.between(-2, 2) : random.between(0.1, 2));
    problem.lower.push_back(0);
    problem.upper.push_back(j < 4 ? 2 : infinity);
  }
  const std::vector<Triplet> hessian = {{0, 0, 2}, {0, 1, 1}, {1, 0, 1}, {1, 1, 2}};
  problem.hessian = SparseMatrix::from_triplets(n, n, std::span(hessian).first(seed % 2 * 4));
  return problem;
}

Problem disguised(const Problem& problem, int times, SeededRandom& random) {
  Disguiser disguiser(problem, random);
  for (; times > 0; --times)
    (disguiser.*Disguiser::all[random.below(std::size(Disguiser::all))].apply)();
  return disguiser.problem();
}

TEST(Reductions, EachUndoesItsDisguise) {
  for (const auto& [name, apply] : Disguiser::all) {
    int applied = 0;
    for (unsigned seed = 1; seed <= 20; ++seed) {
      SCOPED_TRACE(fmt::format("{}, seed {}", name, seed));
      SeededRandom random(seed);
      const Problem plain = irreducible(seed, random);
      ASSERT_EQ(size_of(reduced(plain)), size_of(plain));
      Disguiser disguiser(plain, random);
      (disguiser.*apply)();
      const Problem problem = disguiser.problem();
      applied += size_of(problem) > size_of(plain) ? 1 : 0;
      EXPECT_EQ(size_of(reduced(problem)), size_of(plain));
      expect_objective(problem, solve(plain, {.threads = 1, .presolve = false}).objective);
    }
    EXPECT_GT(applied, 0) << name;
  }
}

TEST(Reductions, InChainsKeepAPlantedOptimum) {
  Watcher watcher;
  for (unsigned seed = 1; seed <= 300; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    const Planted planted = random_planted(seed, random);
    watcher.expect_objective(disguised(planted.problem, random.below(40), random),
                             planted.objective);
  }
  EXPECT_LE(watcher.fallen_back, 3);  // Rounding decides whether a degenerate one stalls.
}

/// The least w'r over the row bounds, less the greatest w'Ax over the variable bounds.
double farkas_margin(const Problem& problem, const std::vector<double>& w) {
  double margin = 0;
  for (size_t i = 0; i < w.size(); ++i) {
    if (w[i] != 0) margin += w[i] * (w[i] > 0 ? problem.row_lower[i] : problem.row_upper[i]);
  }
  const std::vector<double> slope = transpose_times(problem.constraints, w);
  for (size_t j = 0; j < slope.size(); ++j) {
    if (std::abs(slope[j]) > 1e-9)
      margin -= slope[j] * (slope[j] > 0 ? problem.upper[j] : problem.lower[j]);
  }
  return margin;
}

void expect_unblocked(const std::vector<double>& move, const std::vector<double>& lower,
                      const std::vector<double>& upper) {
  for (size_t k = 0; k < move.size(); ++k)
    EXPECT_TRUE(std::abs(move[k]) < 1e-9 || std::isinf(move[k] > 0 ? upper[k] : lower[k]));
}

/// Returns how many of the seeds had to fall back on the original.
template <class Make, class Check>
int with_no_solution(const Make& make, Status status, const Check& check) {
  Watcher watcher;
  for (unsigned seed = 1; seed <= 100; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    const Problem problem = disguised(make(random_planted(seed, random).problem), 20, random);
    const Result result = watcher.solve(problem);
    EXPECT_EQ(to_string(result.status), to_string(status));
    if (result.status == status) check(problem, result.certificate);
  }
  return watcher.fallen_back;
}

TEST(Reductions, InChainsKeepAProofOfInfeasibility) {
  const auto make = [](const Problem& problem) { return contradicted(problem, 1); };
  const auto check = [](const Problem& problem, const std::vector<double>& weights) {
    ASSERT_EQ(weights.size(), problem.row_lower.size());
    EXPECT_GT(farkas_margin(problem, weights), 1e-6);
  };
  EXPECT_LE(with_no_solution(make, Status::infeasible, check), 5);
}

TEST(Reductions, InChainsKeepARay) {
  const auto check = [](const Problem& problem, const std::vector<double>& ray) {
    ASSERT_EQ(ray.size(), problem.cost.size());
    EXPECT_LT(std::inner_product(ray.begin(), ray.end(), problem.cost.begin(), 0.0), -1e-6);
    expect_unblocked(ray, problem.lower, problem.upper);
    expect_unblocked(times(problem.constraints, ray), problem.row_lower, problem.row_upper);
    for (const double bend : hessian_times(problem, ray)) EXPECT_NEAR(bend, 0, 1e-9);
  };
  EXPECT_LE(with_no_solution(with_ray, Status::unbounded, check), 5);
}

TEST(Reductions, DoNotDependOnUnits) {
  Watcher watcher;
  for (unsigned seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    const Problem plain = irreducible(seed, random), problem = disguised(plain, 3, random);
    Units units(problem);
    const auto any_factor = [&] { return std::pow(10, random.between(-9, 9)); };
    std::ranges::generate(units.row, any_factor);
    std::ranges::generate(units.column, any_factor);
    units.objective = any_factor();
    EXPECT_EQ(size_of(reduced(units.apply(problem))), size_of(reduced(problem)));
    expect_optimal(problem, units.undo(watcher.solve(units.apply(problem))));
  }
  EXPECT_LE(watcher.fallen_back, 1);
}

TEST(Reductions, DropARowThatImpliedBoundsMakeRedundantAndAddNoBound) {
  // x <= 2u and y <= 2u, with u <= 1, leave no room for x + y to pass 5.
  const Problem problem{.cost = {-1, -2, 1},
                        .hessian = matrix({{0.1, 0, 0}, {0, 0.1, 0}, {0, 0, 0.1}}),
                        .constraints = matrix({{1, 0, -2}, {0, 1, -2}, {1, 1, 0}}),
                        .row_lower = {-infinity, -infinity, -infinity},
                        .row_upper = {0, 0, 5},
                        .lower = {0, 0, 0},
                        .upper = {infinity, infinity, 1}};
  const Problem smaller = reduced(problem);
  EXPECT_EQ(smaller.row_upper, (std::vector{0.0, 0.0}));
  EXPECT_EQ(smaller.upper, problem.upper);
  expect_objective(problem, -5 + 0.45);
}

TEST(Reductions, FixAColumnThatCostsMoreThanSlacksWould) {
  // The third variable serves both rows, at more than the first two together.
  const Problem problem{.cost = {1, 2, 4, 0},
                        .hessian = SparseMatrix::from_triplets(4, 4, {{{3, 3, 1}}}),
                        .constraints = matrix({{1, 0, 1, 1}, {0, 1, 1, 1}}),
                        .row_lower = {5, 5},
                        .row_upper = {infinity, infinity},
                        .lower = {0, 0, 0, -infinity},
                        .upper = {infinity, infinity, 9, infinity}};
  EXPECT_EQ(reduced(problem).cost, (std::vector{1.0, 2.0, 0.0}));
  expect_objective(problem, 2 + 4 + 4.5);
}

TEST(Reductions, PassAFixedValueThroughTheHessian) {
  const Problem problem{.cost = {0, 0},
                        .hessian = matrix({{2, 1}, {1, 2}}),
                        .constraints = matrix({{2, 0}}),
                        .row_lower = {4},
                        .row_upper = {4},
                        .lower = {-infinity, -infinity},
                        .upper = {infinity, infinity}};
  EXPECT_EQ(size_of(reduced(problem)), 0);
  expect_objective(problem, 3);
}

// Each step changes a long row and a long column, so reading them at each would take minutes.
TEST(Reductions, FollowALongChainInLinearTime) {
  constexpr int n = 100'000;
  std::vector<Triplet> entries;
  for (int t = 0; t < n; ++t) {
    entries.insert(entries.end(), {{t, t, 1}, {n, t, 1}, {n + 1 + t, t, 1}, {n + 1 + t, n, -1}});
    if (t + 1 < n) entries.push_back({t, t + 1, -1});
  }
  Problem problem{.cost = std::vector<double>(n + 1, 1),
                  .constraints = SparseMatrix::from_triplets(2 * n + 1, n + 1, entries),
                  .row_lower = std::vector(2 * n + 1, -infinity),
                  .row_upper = std::vector(2 * n + 1, 0.0),
                  .lower = std::vector(n + 1, 0.0)};
  std::fill_n(problem.row_lower.begin(), n, 1);
  std::fill_n(problem.row_upper.begin(), n, 1);
  problem.row_upper[n] = 1.0 * n * n;
  normalise(problem);
  const std::clock_t start = std::clock();
  const Problem left = presolve::reduce(problem, std::vector(n + 1, 1.0), {}).problem;
  EXPECT_LT(std::clock() - start, 10 * CLOCKS_PER_SEC);
  EXPECT_EQ(size_of(left), 0);
  EXPECT_EQ(left.constant, 0.5 * n * (n + 1) + n);
}

}  // namespace
}  // namespace powereq::qp
