#include "support/problems.hpp"

namespace powereq::qp {
namespace {

class Solves : public OnBothBackends {};
INSTANTIATE_TEST_SUITE_P(On, Solves, ::testing::Values(Kkt::schur, Kkt::sparse), backend_name);

/// The point of x + y <= 2, y >= 1.5 nearest to (3, 1) is (0.5, 1.5).
Problem projection() {
  return {.cost = {-3, -1},
          .constant = 5,
          .hessian = matrix({{1, 0}, {0, 1}}),
          .constraints = matrix({{1, 1}}),
          .row_lower = {-infinity},
          .row_upper = {2},
          .lower = {-infinity, 1.5}};
}

TEST_P(Solves, AClosedFormWithTheDocumentedSigns) {
  const Result result = solve(projection(), options());
  ASSERT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective, 3.25, 1e-7);
  EXPECT_NEAR(result.x[0], 0.5, 1e-7);
  EXPECT_NEAR(result.x[1], 1.5, 1e-7);
  EXPECT_NEAR(result.y[0], -2.5, 1e-7);
  EXPECT_NEAR(result.z[0], 0, 1e-7);
  EXPECT_NEAR(result.z[1], 3, 1e-7);
  const Timings& time = result.timings;
  EXPECT_NEAR(time.setup + time.factor + time.solve + time.vectors, time.total, 1e-12);
}

TEST_P(Solves, PlantedSolutionsOfEveryStructure) {
  for (unsigned seed : {1, 2}) {
    SeededRandom random(seed);
    for (SampleSystem& sample : sample_systems(random)) {
      SCOPED_TRACE(sample.name);
      if (seed == 2) {
        sample.problem.hessian = {};
        sample.problem.dense_terms.clear();
      }
      const Planted planted = plant_solution(sample.problem, random);
      const Result result = solve(planted.problem, options());
      expect_optimal(planted.problem, result);
      EXPECT_NEAR(result.objective, planted.objective, 1e-7 * (1 + std::abs(planted.objective)));
    }
  }
}

TEST_P(Solves, BoundsThatAreAlmostEqualOrAlmostInfinite) {
  for (unsigned seed = 1; seed <= 8; ++seed) {
    Planted planted = planted_sample("small blocks", seed);
    Problem& problem = planted.problem;
    for (auto [lower, upper] :
         {std::pair{&problem.lower, &problem.upper}, {&problem.row_lower, &problem.row_upper}}) {
      for (size_t k = 0; k < lower->size(); ++k) {
        const double far = seed % 2 == 0 ? 1e15 : 1e19;
        (*upper)[k] = std::min((*upper)[k] + (k % 2 == 0 ? 1e-15 : 1e-12), far);
        (*lower)[k] = std::max((*lower)[k], -far);
      }
    }
    const Result result = solve(problem, options());
    ASSERT_EQ(result.status, Status::optimal) << seed;
    EXPECT_NEAR(result.objective, planted.objective, 1e-6 * (1 + std::abs(planted.objective)));
  }
  const Result at_far_bound = solve({.cost = {-1}, .lower = {0}, .upper = {1e13}}, options());
  EXPECT_EQ(at_far_bound.status, Status::optimal);
  EXPECT_NEAR(at_far_bound.objective, -1e13, 1e6);
}

TEST_P(Solves, ADenseTermThatRoundingLeftBarelyIndefinite) {
  const double c = -0.500001;
  const auto values =
      std::make_shared<SymmetricMatrix>(SymmetricMatrix{3, {1, c, c, c, 1, c, c, c, 1}});
  const Result result = solve({.cost = {1, 1, 1},
                               .dense_terms = {{0, 3, 1, values}},
                               .constraints = matrix({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}),
                               .row_lower = {-1, -1, -1},
                               .row_upper = {1, 1, 1}},
                              options());
  ASSERT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective, -3 + 1.5 * (1 + 2 * c), 1e-7);
}

TEST_P(Solves, DegenerateShapes) {
  const auto objective = [&](const Problem& problem) {
    const Result result = solve(problem, options());
    return result.status == Status::optimal ? result.objective : NAN;
  };
  EXPECT_EQ(objective({.constant = 4}), 4) << "no variables";
  EXPECT_NEAR(objective({.cost = {2}, .hessian = matrix({{2}})}), -1, 1e-8) << "no constraints";
  EXPECT_NEAR(objective({.cost = {0, 0}}), 0, 1e-8) << "nothing to decide";
  EXPECT_NEAR(objective({.cost = {2, 1}, .lower = {3, 1}, .upper = {3, 1e20}}), 7, 1e-7) << "fixed";
  EXPECT_NEAR(objective({.cost = {1, 2},
                         .constraints = matrix({{0, 0}, {1, 1}, {2, 2}, {1, -1}, {0, 0}}),
                         .row_lower = {-1, 1, 2, -infinity, 0},
                         .row_upper = {1, 1, 2, infinity, 0},
                         .lower = {0, 0}}),
              1, 1e-7)
      << "empty, dependent and free rows";
}

TEST(HessianForms, AllGiveOneProblem) {
  const auto solution = [](const SparseMatrix& hessian, HessianForm form) {
    return solve({.cost = {-3, 0}, .hessian = hessian, .hessian_form = form}).x[0];
  };
  EXPECT_NEAR(solution(matrix({{2, 1}, {1, 2}}), HessianForm::full), 2, 1e-7);
  EXPECT_NEAR(solution(matrix({{2, 1}, {0, 2}}), HessianForm::upper), 2, 1e-7);
  EXPECT_NEAR(solution(matrix({{2, 0}, {1, 2}}), HessianForm::lower), 2, 1e-7);
  EXPECT_REFUSED(solution(matrix({{2, 1}, {0, 2}}), HessianForm::full), "holds one triangle");
  EXPECT_REFUSED(solution(matrix({{2, 1}, {1, 2}}), HessianForm::upper), "has entry (1, 0)");
  EXPECT_REFUSED(solution(matrix({{2, 1}, {0, 2}}), HessianForm::lower), "has entry (0, 1)");
}

TEST(BadData, IsRefusedWithThePlaceAndTheCause) {
  const auto with = [](const auto& change) {
    Problem problem = projection();
    change(problem);
    solve(problem);
  };
  EXPECT_REFUSED(with([](Problem& p) { p.cost[1] = NAN; }), "cost of variable 1 is nan");
  EXPECT_REFUSED(with([](Problem& p) { p.constraints.values[1] = infinity; }), "inf at (0, 1)");
  EXPECT_REFUSED(with([](Problem& p) {
                   p.upper = {0, -infinity};
                 }),
                 "variable 1 has the bounds 1.5 and -inf");
  EXPECT_REFUSED(with([](Problem& p) { p.row_lower[0] = NAN; }), "row 0 has the bounds nan");
  EXPECT_REFUSED(with([](Problem& p) { p.lower = {0}; }), "1 lower and 2 upper bounds");
  EXPECT_REFUSED(with([](Problem& p) { p.cost.push_back(0); }), "is 1 by 2");
  EXPECT_REFUSED(with([](Problem& p) { p.constraints.indices[0] = 4; }), "(4, 0), outside");
  EXPECT_REFUSED(with([](Problem& p) { p.constraints.starts.pop_back(); }), "column starts");
  EXPECT_REFUSED(with([](Problem& p) { p.dense_terms = {{0, 2}}; }), "dense term 0 needs");
  EXPECT_REFUSED(solve(projection(), {.tolerance = 0}), "tolerance");
  EXPECT_REFUSED(solve(projection(), {.memory_limit = 10}), "GB of memory");
  EXPECT_REFUSED(Solver(projection()).solve(Result{}), "warm start has 0 x");
}

TEST(Stopping, ByLimitsAndCallbacks) {
  const Problem problem = planted_sample("small blocks").problem;
  const Result limited = solve(problem, {.max_iterations = 2});
  EXPECT_EQ(limited.status, Status::iteration_limit);
  EXPECT_EQ(limited.iterations, 2);
  EXPECT_EQ(solve(problem, {.time_limit = 0}).status, Status::time_limit);

  std::vector<int> seen;
  const auto until_third = [&](const Iteration& iteration) {
    seen.push_back(iteration.number);
    return iteration.number < 3;
  };
  EXPECT_EQ(solve(problem, {.on_iteration = until_third}).status, Status::interrupted);
  EXPECT_EQ(seen, (std::vector{0, 1, 2, 3}));
}

TEST(Stopping, AnInterruptedSolverCanGoOn) {
  const Planted planted = planted_sample("banded chains");
  for (int polls : {0, 3, 25, 60}) {  // From the analysis to the middle of a factorisation.
    int left = polls;
    Solver solver(planted.problem, {.threads = 1, .interrupted = [&] { return left-- <= 0; }});
    EXPECT_EQ(solver.solve().status, Status::interrupted);
    left = 1 << 30;
    expect_optimal(planted.problem, solver.solve());
  }
}

TEST_P(Solves, AgainAfterEachKindOfUpdate) {
  for (const char* sample : {"banded chains", "sparse blocks with a narrow border"}) {
    Problem problem = planted_sample(sample).problem;
    Solver solver(problem, options());
    solver.solve();
    for (double& value : problem.hessian.values) value *= 2.5;
    SeededRandom random(9);
    const Planted changed = plant_solution(problem, random);
    solver.update_hessian(changed.problem.hessian.values);
    solver.update_cost(changed.problem.cost);
    solver.update_bounds(changed.problem.lower, changed.problem.upper);
    solver.update_row_bounds(changed.problem.row_lower, changed.problem.row_upper);
    const Result result = solver.solve();
    expect_optimal(changed.problem, result);
    EXPECT_NEAR(result.objective, changed.objective, 1e-7 * std::abs(changed.objective));
  }
}

TEST_P(Solves, AgainWithOtherValuesOfTheConstraints) {
  for (const char* sample : {"banded chains", "small blocks"}) {
    Problem problem = planted_sample(sample).problem;
    Solver solver(problem, options());
    const Result first = solver.solve();
    SeededRandom random(9);
    for (double& value : problem.constraints.values) value *= random.between(0.5, 2);
    problem = plant_solution(problem, random).problem;
    solver.update_cost(problem.cost);
    solver.update_bounds(problem.lower, problem.upper);
    solver.update_row_bounds(problem.row_lower, problem.row_upper);
    solver.update_constraints(problem.constraints.values);
    expect_optimal(problem, solver.solve());
    expect_optimal(problem, solver.solve(first));
  }
}

TEST(Updates, ThatFailChangeNothing) {
  Solver solver(projection());
  EXPECT_REFUSED(solver.update_cost({1}), "1 costs for 2 variables");
  EXPECT_REFUSED(solver.update_bounds({0, NAN}, {1, 1}), "variable 1");
  EXPECT_REFUSED(solver.update_row_bounds({infinity}, {2}), "row 0");
  EXPECT_REFUSED(solver.update_hessian({1, -1}), "not convex");
  EXPECT_REFUSED(solver.update_hessian({1}), "1 values");
  EXPECT_REFUSED(solver.update_constraints({1}), "1 values");
  EXPECT_REFUSED(solver.update_constraints({1, NAN}), "nan at (0, 1)");
  EXPECT_NEAR(solver.solve().objective, 3.25, 1e-7);
}

TEST(WarmStart, SavesIterationsAndSurvivesABadGuess) {
  Problem problem = planted_sample("tridiagonal chains").problem;
  Solver solver(problem);
  Result earlier = solver.solve();
  for (double& cost : problem.cost) cost *= 1.001;
  solver.update_cost(problem.cost);
  const Result cold = solver.solve(), warm = solver.solve(earlier);
  expect_optimal(problem, warm);
  EXPECT_LT(warm.iterations, cold.iterations);

  for (double& value : earlier.x) value = 1e6;
  for (double& value : earlier.z) value = -value;
  expect_optimal(problem, solver.solve(earlier));
}

}  // namespace
}  // namespace powereq::qp
