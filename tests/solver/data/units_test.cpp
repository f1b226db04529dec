// A change of units leaves the verdict and the relative accuracy as they were.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "support/variants.hpp"

namespace powereq::qp {
namespace {

constexpr unsigned unit_seeds = 30;

/// Multiplies every variable, and so every bound, by `factor`.
Units with_data_times(const Problem& problem, double factor) {
  Units units(problem);
  std::ranges::fill(units.column, 1 / factor);
  std::ranges::fill(units.row, factor);
  units.objective = factor;
  return units;
}

/// Calls `check(result)` on the problem solved in many units, with the result in the first.
template <class Check>
void in_many_units(const Problem& problem, SeededRandom& random, const Check& check) {
  const auto attempt = [&](const Units& units, const std::string& what) {
    SCOPED_TRACE(what);
    for (const bool presolve : {true, false})
      check(units.undo(solve(units.apply(problem), {.threads = 1, .presolve = presolve})));
  };
  const auto any_factor = [&] { return std::pow(10, random.between(-9, 9)); };
  attempt(Units(problem), "as given");
  for (const double factor : {1e-9, 1e9}) {
    Units objective(problem), row(problem), column(problem);
    objective.objective = factor;
    if (!row.row.empty()) row.row[random.below(std::ssize(row.row))] = factor;
    column.column[random.below(std::ssize(column.column))] = factor;
    attempt(objective, fmt::format("the objective times {}", factor));
    attempt(with_data_times(problem, factor), fmt::format("the data times {}", factor));
    attempt(row, fmt::format("a row times {}", factor));
    attempt(column, fmt::format("a column times {}", factor));
  }
  Units all(problem);
  std::ranges::generate(all.row, any_factor);
  std::ranges::generate(all.column, any_factor);
  all.objective = any_factor();
  attempt(all, "everything");
}

void expect_optimum(const Planted& planted, SeededRandom& random) {
  in_many_units(planted.problem, random, [&](const Result& result) {
    ASSERT_EQ(to_string(result.status), "optimal");
    expect_optimal(planted.problem, result);
    EXPECT_NEAR(result.objective, planted.objective, 1e-7 * (1 + std::abs(planted.objective)));
  });
}

void expect_verdict(const Problem& problem, std::string_view status, SeededRandom& random) {
  in_many_units(problem, random,
                [&](const Result& result) { EXPECT_EQ(to_string(result.status), status); });
}

template <class Check>
void for_seeds(const Check& check) {
  for (unsigned seed = 1; seed <= unit_seeds; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    SeededRandom random(seed);
    check(seed, random);
  }
}

TEST(InAnyUnits, AnOptimumIsFound) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    expect_optimum(random_planted(seed, random), random);
  });
}

TEST(InAnyUnits, AnOptimumThatTheConstantCancels) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    Planted planted = random_planted(seed, random);
    planted.problem.constant -= std::exchange(planted.objective, 0);
    expect_optimum(planted, random);
  });
}

TEST(InAnyUnits, AnOptimumAtTheOrigin) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    Problem problem = random_matrices(seed, random);
    for (double& cost : problem.cost) {
      cost = random.below(4) == 0 ? 0 : random.between(0.1, 2);
      problem.lower.push_back(0);
      problem.upper.push_back(seed % 3 == 0 || cost == 0 ? random.between(1, 5) : infinity);
    }
    problem.upper[0] = 2;  // With no number but zero in its bounds, a problem has no units.
    for (int i = 0; i < problem.constraints.rows; ++i) {
      problem.row_lower.push_back(random.below(3) == 0 ? 0 : -infinity);
      problem.row_upper.push_back(seed % 4 < 2 ? random.below(3) : 0);
    }
    expect_optimum({problem, 0}, random);
  });
}

TEST(InAnyUnits, ConstraintsAloneAreMet) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    Problem problem = random_planted(2 * seed, random).problem;
    std::ranges::fill(problem.cost, problem.constant = 0);
    expect_optimum({problem, 0}, random);
  });
}

TEST(InAnyUnits, InfeasibleIsProved) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    const double by = seed % 3 == 0 ? 1e-3 : 1;
    expect_verdict(contradicted(random_planted(seed, random).problem, by), "infeasible", random);
  });
}

TEST(InAnyUnits, UnboundedIsProved) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    expect_verdict(with_ray(random_planted(seed, random).problem), "unbounded", random);
  });
}

TEST(InAnyUnits, DenseTermsAreScaledToo) {
  SeededRandom random(1);
  Problem problem = random_matrices(2, random);
  const int n = problem.constraints.cols;
  SymmetricMatrix decay{n};
  for (int k = 0; k < n * n; ++k) decay.values.push_back(std::pow(0.7, std::abs(k / n - k % n)));
  problem.dense_terms = {{0, n, 3, std::make_shared<SymmetricMatrix>(decay)}};
  expect_optimum(plant_solution(problem, random), random);
}

TEST(InAnyUnits, AnUpdateMayChangeThem) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    const Planted planted = random_planted(2 * seed, random);
    Solver solver(planted.problem, {.threads = 1});
    for (const double factor : {1e-9, 1e9}) {
      Units units = with_data_times(planted.problem, factor);
      units.objective = 1;
      const Problem changed = units.apply(planted.problem);
      solver.update_cost(changed.cost);
      solver.update_bounds(changed.lower, changed.upper);
      solver.update_row_bounds(changed.row_lower, changed.row_upper);
      expect_optimal(planted.problem, units.undo(solver.solve()));
    }
  });
}

/// Fits `observed` by a + b t, as the variables a, b and the misfits.
Problem line_fit(const std::vector<double>& times, const std::vector<double>& observed) {
  const int m = std::ssize(times);
  std::vector<Triplet> a, h;
  for (int i = 0; i < m; ++i) {
    a.insert(a.end(), {{i, 0, 1}, {i, 1, times[i]}, {i, 2 + i, -1}});
    h.push_back({2 + i, 2 + i, 2});
  }
  return {.cost = std::vector<double>(m + 2),
          .hessian = SparseMatrix::from_triplets(m + 2, m + 2, h),
          .constraints = SparseMatrix::from_triplets(m, m + 2, a),
          .row_lower = observed,
          .row_upper = observed,
          .lower = std::vector(m + 2, -infinity),
          .upper = std::vector(m + 2, infinity)};
}

TEST(InAnyUnits, LeastSquaresOnValuesInTheMillions) {
  for_seeds([](unsigned seed, SeededRandom& random) {
    const int m = 3 + random.below(40);
    const double noise = std::array{1e6, 1e3, 0.0}[seed % 3];
    std::vector<double> t, v;
    double mean_t = 0, mean_v = 0, tt = 0, tv = 0;
    for (int i = 0; i < m; ++i) {
      mean_t += t.emplace_back(random.between(4e4, 9e4)) / m;
      mean_v += v.emplace_back(2e6 + 110 * t[i] + noise * random.between(-1, 1)) / m;
    }
    for (int i = 0; i < m; ++i) {
      tt += (t[i] - mean_t) * (t[i] - mean_t);
      tv += (t[i] - mean_t) * (v[i] - mean_v);
    }
    double misfit = 0;
    for (int i = 0; i < m; ++i) misfit += std::pow(v[i] - mean_v - tv / tt * (t[i] - mean_t), 2);
    Problem problem = line_fit(t, v);
    if (seed % 2 == 0) problem.lower[1] = 0;  // Idle, but it takes the method off Newton's path.
    in_many_units(problem, random, [&](const Result& result) {
      ASSERT_EQ(to_string(result.status), "optimal");
      EXPECT_NEAR(result.x[1] / (tv / tt), 1, 1e-6);
      EXPECT_NEAR(result.objective, misfit, 1e-7 * misfit + 1e-3);
    });
  });
}

/// Steers three states toward zero with one bounded input, at a cost of their squares.
Problem control_problem(int periods, SeededRandom& random) {
  constexpr int states = 3, width = states + 1;
  double dynamics[states][width];
  for (int i = 0; i < states; ++i) {
    for (int j = 0; j < states; ++j) dynamics[i][j] = (i == j) + random.between(-0.08, 0.08);
    dynamics[i][states] = random.between(-2, 2);
  }
  Problem problem;
  std::vector<Triplet> a, h;
  for (int t = 0; t < periods; ++t) {
    for (int k = 0; k < width; ++k) {
      const int j = t * width + k;
      h.push_back({j, j, k < states ? 2 : 1e-12});
      problem.upper.push_back(k < states ? 50 : 0.3);
      problem.lower.push_back(-problem.upper.back());
      if (k == states) continue;
      const int i = t * states + k;
      a.push_back({i, j, 1});
      for (int l = 0; l < width && t > 0; ++l) a.push_back({i, j - k - width + l, -dynamics[k][l]});
      problem.row_lower.push_back(t == 0 ? random.between(-1, 1) : 0);
    }
  }
  problem.cost.resize(h.size());
  problem.row_upper = problem.row_lower;
  problem.hessian = SparseMatrix::from_triplets(periods * width, periods * width, h);
  problem.constraints = SparseMatrix::from_triplets(periods * states, periods * width, a);
  return problem;
}

TEST(InAnyUnits, ControlProblemsWithLargeStates) {
  for_seeds([](unsigned, SeededRandom& random) {
    const Problem problem = control_problem(2 + random.below(15), random);
    Units units = with_data_times(problem, 1e6);
    for (size_t j = 3; j < units.column.size(); j += 4) units.column[j] = 1;
    units.objective = 1e12;
    in_many_units(units.apply(problem), random,
                  [&](const Result& result) { expect_optimal(problem, units.undo(result)); });
  });
}

}  // namespace
}  // namespace powereq::qp
