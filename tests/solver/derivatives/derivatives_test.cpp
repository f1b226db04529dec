#include <algorithm>
#include <numeric>

#include "support/problems.hpp"

namespace powereq::qp {
namespace {

class Derivatives : public OnBothBackends {};
INSTANTIATE_TEST_SUITE_P(On, Derivatives, ::testing::Values(Kkt::schur, Kkt::sparse), backend_name);

using Vector = std::vector<double>;

double inner(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Vector drawn(size_t size, SeededRandom& random) {
  Vector values(size);
  for (double& value : values) value = random.between(-1, 1);
  return values;
}

/// A strictly convex problem in uneven units, with every kind of bound. The rows' first variables
/// are free, so that the multipliers are unique.
Problem regular_problem(SeededRandom& random, HessianForm form) {
  constexpr int n = 14, m = 6;
  std::vector<Vector> h(n, Vector(n)), a(m, Vector(n));
  for (int j = 0; j < n; ++j) {
    h[j][j] = random.between(2, 3);
    if (j > 0) h[j - 1][j] = random.between(-0.8, 0.8);
    if (j > 0 && form == HessianForm::full) h[j][j - 1] = h[j - 1][j];
  }
  for (int i = 0; i < m; ++i) {
    a[i][i] = 30;
    for (int j = m; j < n; ++j) a[i][j] = random.below(2) * random.between(-20, 20);
  }
  Problem problem =
      plant_solution(
          {.cost = Vector(n), .hessian = matrix(h), .hessian_form = form, .constraints = matrix(a)},
          random)
          .problem;
  std::fill_n(problem.lower.begin(), m, -infinity);
  std::fill_n(problem.upper.begin(), m, infinity);
  return problem;
}

/// Equal bounds move together, and a full Hessian stays symmetric.
DataChange drawn_change(const Problem& problem, SeededRandom& random) {
  const size_t n = problem.cost.size(), m = problem.row_lower.size();
  DataChange change{drawn(n, random),
                    drawn(n, random),
                    drawn(n, random),
                    drawn(m, random),
                    drawn(m, random),
                    {},
                    drawn(problem.constraints.values.size(), random)};
  for (size_t j = 0; j < n; ++j) {
    if (problem.lower[j] == problem.upper[j]) change.upper[j] = change.lower[j];
  }
  for (size_t i = 0; i < m; ++i) {
    if (problem.row_lower[i] == problem.row_upper[i]) change.row_upper[i] = change.row_lower[i];
  }
  for (const double value : problem.hessian.values) change.hessian.push_back(std::sin(9 * value));
  return change;
}

Problem moved(Problem problem, const DataChange& change, double step) {
  const auto add = [&](Vector& values, const Vector& rates) {
    for (size_t k = 0; k < rates.size(); ++k) values[k] += step * rates[k];
  };
  add(problem.cost, change.cost);
  add(problem.lower, change.lower);
  add(problem.upper, change.upper);
  add(problem.row_lower, change.row_lower);
  add(problem.row_upper, change.row_upper);
  add(problem.hessian.values, change.hessian);
  add(problem.constraints.values, change.constraints);
  return problem;
}

void expect_finite_differences(const Problem& problem, const DataChange& change, Options options) {
  Solver solver(problem, options);
  const SolutionChange found = solver.forward_derivative(solver.solve(), change);
  constexpr double step = 1e-4;
  options.tolerance = 1e-12;
  const Result up = solve(moved(problem, change, step), options),
               down = solve(moved(problem, change, -step), options);
  const auto compare = [](const Vector& rates, const Vector& high, const Vector& low) {
    ASSERT_EQ(rates.size(), high.size());
    for (size_t k = 0; k < rates.size(); ++k)
      EXPECT_NEAR(rates[k], (high[k] - low[k]) / (2 * step), 5e-4 * (1 + std::abs(rates[k]))) << k;
  };
  compare(found.x, up.x, down.x);
  compare(found.y, up.y, down.y);
  compare(found.z, up.z, down.z);
}

TEST_P(Derivatives, ForwardAgreesWithFiniteDifferences) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    const Problem problem =
        regular_problem(random, seed % 2 ? HessianForm::full : HessianForm::upper);
    expect_finite_differences(problem, drawn_change(problem, random), options());
  }
}

TEST_P(Derivatives, OfXByCostsAgreeWithFiniteDifferencesOnEveryStructure) {
  SeededRandom random(3);
  for (SampleSystem& sample : sample_systems(random)) {
    SCOPED_TRACE(sample.name);
    // Curvature everywhere makes x unique.
    Problem& shape = sample.problem;
    const int n = static_cast<int>(shape.cost.size());
    std::vector<Triplet> diagonal;
    for (int j = 0; j < n; ++j) diagonal.push_back({j, j, 1});
    shape.hessian = SparseMatrix::from_triplets(n, n, diagonal);
    const Problem problem = plant_solution(shape, random).problem;
    Options tight = options();
    tight.tolerance = 1e-10;
    const DataChange change{drawn(n, random)};
    Solver solver(problem, tight);
    const Vector rates = solver.forward_derivative(solver.solve(), change).x;
    constexpr double step = 1e-3;
    const Result up = solve(moved(problem, change, step), tight),
                 down = solve(moved(problem, change, -step), tight);
    for (int j = 0; j < n; ++j)
      ASSERT_NEAR(rates[j], (up.x[j] - down.x[j]) / (2 * step), 2e-3) << j;
  }
}

TEST_P(Derivatives, ReverseIsTheTransposeOfForward) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    SeededRandom random(seed);
    const Problem problem =
        regular_problem(random, seed % 2 ? HessianForm::full : HessianForm::upper);
    Solver solver(problem, options());
    const Result at = solver.solve();
    const DataChange a = drawn_change(problem, random);
    const SolutionChange w{drawn(at.x.size(), random), drawn(at.y.size(), random),
                           drawn(at.z.size(), random)};
    const SolutionChange moves = solver.forward_derivative(at, a);
    const DataChange b = solver.reverse_derivative(at, w);
    EXPECT_NEAR(inner(w.x, moves.x) + inner(w.y, moves.y) + inner(w.z, moves.z),
                inner(a.cost, b.cost) + inner(a.lower, b.lower) + inner(a.upper, b.upper) +
                    inner(a.row_lower, b.row_lower) + inner(a.row_upper, b.row_upper) +
                    inner(a.hessian, b.hessian) + inner(a.constraints, b.constraints),
                2e-5)
        << seed;
  }
}

TEST_P(Derivatives, OfALinearProgrammeFollowTheMarginalPlant) {
  Solver solver({.cost = {20, 50, 90},
                 .constraints = matrix({{1, 1, 1}}),
                 .row_lower = {150},
                 .row_upper = {150},
                 .lower = {0, 0, 0},
                 .upper = {100, 100, 100}},
                options());
  const Result at = solver.solve();
  const DataChange of_price = solver.reverse_derivative(at, {.y = {1}});
  const SolutionChange more_coal = solver.forward_derivative(at, {.upper = {1, 0, 0}});
  for (int j = 0; j < 3; ++j) {
    EXPECT_NEAR(of_price.cost[j], (Vector{0, 1, 0}[j]), 1e-6);
    EXPECT_NEAR(more_coal.x[j], (Vector{1, -1, 0}[j]), 1e-6);
  }
}

// Like plants share a demand, beside one that is full and one that is off. Their capacities are
// bounds, or else rows.
TEST_P(Derivatives, HaveNoBiasWhereTheCurvatureIsSmall) {
  for (const auto& [like, as_rows] : {std::pair(2, false), {2, true}, {25, false}, {25, true}}) {
    for (const double size : {1e-2, 1e-5, 1e-7, 1e-9}) {
      SCOPED_TRACE(::testing::Message() << like << ' ' << as_rows << ' ' << size);
      const int n = like + 2;
      std::vector<Vector> h(n, Vector(n)), a(as_rows ? n + 1 : 1, Vector(n));
      Vector cost(n, 30), rates(n);
      cost[like] = 5;
      cost[like + 1] = 80;
      double total = 0, price_rate = 0;
      for (int j = 0; j < n; ++j) {
        h[j][j] = size * (1 + 0.1 * j);
        a[0][j] = a[as_rows ? j + 1 : 0][j] = 1;
        if (j >= like) continue;
        rates[j] = std::cos(1.5 * j);
        total += 1 / h[j][j];
        price_rate += rates[j] / h[j][j];
      }
      price_rate /= total;
      Problem problem{.cost = cost,
                      .hessian = matrix(h),
                      .constraints = matrix(a),
                      .row_lower = Vector(a.size(), -infinity),
                      .row_upper = Vector(a.size(), 1),
                      .lower = Vector(n, 0),
                      .upper = Vector(n, as_rows ? infinity : 1)};
      problem.row_lower[0] = problem.row_upper[0] = 1 + 0.6 * size * total;
      Solver solver(problem, options());
      const Result at = solver.solve();
      const SolutionChange move = solver.forward_derivative(at, {.cost = rates});
      for (int j = 0; j < like; ++j) EXPECT_NEAR(move.x[j] * h[j][j], price_rate - rates[j], 1e-3);
      EXPECT_NEAR(move.y[0], price_rate, 1e-3);
      EXPECT_NEAR(
          inner(solver.reverse_derivative(at, {.x = rates}).cost, rates) / inner(move.x, rates), 1,
          1e-4);
    }
  }
}

TEST_P(Derivatives, AtAKinkLieBetweenTheOneSidedOnes) {
  // x = max(0, -cost), at a cost of 0.
  Solver solver({.cost = {0}, .hessian = matrix({{1}}), .lower = {0}}, options());
  const double slope = solver.forward_derivative(solver.solve(), {.cost = {1}}).x[0];
  EXPECT_GE(slope, -1 - 1e-9);
  EXPECT_LE(slope, 1e-9);
}

TEST_P(Derivatives, FollowUpdatesAndRefuseWhatIsStaleOrMalformed) {
  Solver solver({.cost = {-4}, .hessian = matrix({{2}}), .upper = {3}}, options());
  const Result first = solver.solve();
  EXPECT_NEAR(solver.forward_derivative(first, {.cost = {1}}).x[0], -0.5, 1e-7);
  EXPECT_REFUSED(solver.forward_derivative(first, {.cost = {1, 2}}), "cost has 2 entries");
  EXPECT_REFUSED(solver.reverse_derivative(first, {.x = {NAN}}), "not finite");
  solver.update_cost({-9});
  EXPECT_REFUSED(solver.forward_derivative(first, {}), "solve it first");
  EXPECT_NEAR(solver.forward_derivative(solver.solve(), {.cost = {1}}).z[0], 1, 1e-7);
}

}  // namespace
}  // namespace powereq::qp
