// How the solver uses its presolve.
#include "disguises.hpp"

namespace powereq::qp {
namespace {

/// A planted problem of which a presolve removes a part.
Planted reducible(unsigned seed) {
  SeededRandom random(seed);
  Planted planted = planted_sample("small blocks", seed);
  planted.problem.blocks = {};
  Disguiser disguiser(planted.problem, random);
  for (int round = 0; round < 3; ++round) {
    for (const auto& disguise : Disguiser::all) (disguiser.*disguise.apply)();
  }
  return {disguiser.problem(), planted.objective};
}

class WithPresolve : public ::testing::TestWithParam<Kkt> {
 protected:
  static Options options() { return {.kkt = GetParam(), .threads = 1}; }
};
INSTANTIATE_TEST_SUITE_P(On, WithPresolve, ::testing::Values(Kkt::schur, Kkt::sparse),
                         backend_name);

TEST_P(WithPresolve, TheFactorIsSmallerUnlessItIsOffOrThereAreBlocks) {
  Problem problem = reducible(1).problem;
  const auto entries = [&](bool presolve) {
    Options chosen = options();
    chosen.presolve = presolve;
    const Result result = solve(problem, chosen);
    expect_optimal(problem, result);
    return result.structure.factor_entries;
  };
  EXPECT_LT(entries(true), entries(false));
  problem.blocks.of_variable.assign(problem.cost.size(), 0);
  EXPECT_EQ(entries(true), entries(false));
}

TEST_P(WithPresolve, UpdatesAndWarmStartsApplyToTheOriginal) {
  Problem problem = reducible(2).problem;
  Solver solver(problem, options());
  const Result first = solver.solve();
  EXPECT_EQ(solver.problem().constraints, problem.constraints);
  const Result again = solver.solve(first);
  expect_optimal(problem, again);
  EXPECT_LT(again.iterations, first.iterations);

  // New bounds and costs undo the grounds of every reduction.
  Solver updated(problem, options());
  SeededRandom random(3);
  problem = plant_solution(problem, random).problem;
  updated.update_cost(problem.cost);
  updated.update_bounds(problem.lower, problem.upper);
  updated.update_row_bounds(problem.row_lower, problem.row_upper);
  expect_optimal(problem, updated.solve());
}

TEST(Presolve, ACertificateIsReducedOnTheOriginal) {
  // The second row has no part in the conflict, and the third becomes a bound.
  const Problem problem{.cost = {0, 0, 0},
                        .constraints = matrix({{1, 1, 0}, {1, 0, 1}, {0, 2, 0}}),
                        .row_lower = {10, -infinity, -infinity},
                        .row_upper = {infinity, 50, 8},
                        .lower = {0, 0, 0},
                        .upper = {5, infinity, 7}};
  const Result result = solve(problem, {.reduce_certificate = true});
  ASSERT_EQ(result.status, Status::infeasible);
  EXPECT_GT(result.certificate[0], 0);
  EXPECT_EQ(result.certificate[1], 0);
  EXPECT_LT(result.certificate[2], 0);
}

TEST(Presolve, ALimitLeavesAPointOfTheOriginal) {
  const Problem problem = reducible(3).problem;
  const Result limited = solve(problem, {.max_iterations = 2});
  EXPECT_EQ(limited.status, Status::iteration_limit);
  EXPECT_EQ(limited.iterations, 2);
  const auto stop = [](const Iteration& iteration) { return iteration.number < 2; };
  for (const Result& result : {limited, solve(problem, {.on_iteration = stop})}) {
    EXPECT_EQ(result.x.size(), problem.cost.size());
    EXPECT_EQ(result.y.size(), problem.row_lower.size());
  }
}

TEST(Presolve, CanBeInterruptedAndTakenUpAgain) {
  const Problem problem = reducible(4).problem;
  for (int polls = 0; polls < 8; ++polls) {
    int left = polls;
    Solver solver(problem, {.threads = 1, .interrupted = [&] { return left-- <= 0; }});
    EXPECT_EQ(solver.solve().status, Status::interrupted);
    left = 1 << 30;
    expect_optimal(problem, solver.solve());
  }
}

// No point passes this tolerance, so the check after the postsolve must fail.
TEST(Presolve, AFailedCheckGoesOnWithTheOriginalWithinTheLimits) {
  const Problem problem = reducible(5).problem;
  int switched = -1;
  const auto watch = [&](const Iteration& iteration) {
    if (switched < 0 && iteration.stage == "original") switched = iteration.number;
    return true;
  };
  Options options{.tolerance = 1e-18, .max_iterations = 120, .threads = 1, .on_iteration = watch};
  EXPECT_NE(solve(problem, options).status, Status::optimal);
  ASSERT_GT(switched, 0);
  options.max_iterations = switched + 2;
  const Result limited = solve(problem, options);
  EXPECT_EQ(limited.status, Status::iteration_limit);
  EXPECT_EQ(limited.iterations, options.max_iterations);
}

}  // namespace
}  // namespace powereq::qp
