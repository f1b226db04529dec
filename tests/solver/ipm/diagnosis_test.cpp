// The runs that follow the first: their limits, their log, and the conflicts that they find.
#include <chrono>
#include <set>
#include <thread>

#include "kkt/backends.hpp"
#include "support/variants.hpp"

namespace powereq::qp {
namespace {

/// A ray is found first, and then a feasible point is sought.
Problem two_stages() { return with_ray(planted_sample("small blocks").problem); }

/// No run reaches this tolerance, so each way of trying again is tried.
constexpr double out_of_reach = 1e-19;

TEST(WholeCall, EveryIterationIsLoggedOnce) {
  std::vector<int> numbers;
  std::set<std::string> stages;
  const auto log = [&](const Iteration& iteration) {
    numbers.push_back(iteration.number);
    stages.insert(iteration.stage);
    return true;
  };
  const Result result = solve(two_stages(), {.on_iteration = log});
  EXPECT_EQ(result.status, Status::unbounded);
  EXPECT_EQ(stages, (std::set<std::string>{"", "feasibility"}));
  ASSERT_EQ(numbers.size(), result.iterations + 1);
  for (int k = 0; k < numbers.size(); ++k) EXPECT_EQ(numbers[k], k);
}

TEST(WholeCall, KeepsToEveryIterationLimit) {
  const int needed = solve(two_stages()).iterations;
  for (int limit = 0; limit < needed; ++limit) {
    const Result result = solve(two_stages(), {.max_iterations = limit});
    EXPECT_EQ(to_string(result.status), "iteration_limit") << limit;
    EXPECT_EQ(result.iterations, limit);
    EXPECT_TRUE(result.certificate.empty());
  }
  SeededRandom random(1);
  const Problem problem = random_planted(1, random).problem;
  const int all = solve(problem, {.tolerance = out_of_reach}).iterations;
  for (int limit = 0; limit < all; limit += 7) {
    EXPECT_LE(solve(problem, {.tolerance = out_of_reach, .max_iterations = limit}).iterations,
              limit);
  }
}

TEST(WholeCall, StopsInALaterStage) {
  const auto in_first = [](const Iteration& iteration) { return iteration.stage.empty(); };
  EXPECT_EQ(solve(two_stages(), {.on_iteration = in_first}).status, Status::interrupted);
}

constexpr std::chrono::duration<double> delay(0.05);

TEST(WholeCall, CountsTheSetUpAgainstTheTimeLimit) {
  const auto slow_to_make = [] {
    std::this_thread::sleep_for(delay);
    return make_sparse_backend();
  };
  const Result result =
      solve(two_stages(), {.time_limit = delay.count(), .make_backend = slow_to_make});
  EXPECT_EQ(result.status, Status::time_limit);
  EXPECT_EQ(result.iterations, 0);
}

TEST(WholeCall, TimesTheFactorisationsOfLaterStages) {
  struct SlowToFactor : KktBackend {
    std::string name() const override { return "slow"; }
    void analyse(const KktSystem& system) override { inner->analyse(system); }
    bool factor(std::span<const double> diagonal) override {
      if (!std::exchange(has_paused, true)) std::this_thread::sleep_for(delay);
      return inner->factor(diagonal);
    }
    void solve(std::span<double> vector) override { inner->solve(vector); }

    std::unique_ptr<KktBackend> inner = make_sparse_backend();
    bool has_paused = false;
  };
  const Result result =
      solve(two_stages(), {.make_backend = [] { return std::make_unique<SlowToFactor>(); }});
  EXPECT_GE(result.timings.factor, 2 * delay.count());
}

Problem with_only(Problem problem, const std::vector<double>& weights) {
  for (size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] <= 0) problem.row_lower[i] = -infinity;
    if (weights[i] >= 0) problem.row_upper[i] = infinity;
  }
  std::ranges::fill(problem.cost, 0);
  problem.hessian = {};
  return problem;
}

TEST(Conflict, NoRowOfAReducedCertificateCanBeLeftOut) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    const Problem problem = contradicted(contradicted(random_planted(seed, random).problem, 1), 2);
    const Result result = solve(problem, {.reduce_certificate = true});
    ASSERT_EQ(result.status, Status::infeasible);
    EXPECT_EQ(solve(with_only(problem, result.certificate)).status, Status::infeasible);
    for (size_t i = 0; i < result.certificate.size(); ++i) {
      std::vector<double> fewer = result.certificate;
      if (std::exchange(fewer[i], 0) == 0) continue;
      Problem rest = with_only(problem, fewer);
      // Bounds that the certificate does not use may make other conflicts.
      const std::vector<double> used = transpose_times(problem.constraints, result.certificate);
      for (size_t j = 0; j < used.size(); ++j) {
        if (used[j] > -1e-8) rest.lower[j] = -infinity;
        if (used[j] < 1e-8) rest.upper[j] = infinity;
      }
      EXPECT_EQ(solve(rest).status, Status::optimal) << "row " << i;
    }
  }
}

TEST(Conflict, OfManyEqualOnesOneIsShown) {
  const int pairs = 50;
  Problem problem{.cost = std::vector<double>(pairs)};
  std::vector<Triplet> entries;
  for (int i = 0; i < 2 * pairs; ++i) {
    entries.push_back({i, i / 2, 1});
    problem.row_lower.push_back(i % 2 == 0 ? 2 : -infinity);
    problem.row_upper.push_back(i % 2 == 0 ? infinity : 1);
  }
  problem.constraints = SparseMatrix::from_triplets(2 * pairs, pairs, entries);
  const Result result = solve(problem, {.reduce_certificate = true});
  EXPECT_EQ(std::ranges::count(result.certificate, 0.0), 2 * pairs - 2);

  const int first = solve(problem).iterations;
  const Result cut = solve(problem, {.max_iterations = first + 2, .reduce_certificate = true});
  EXPECT_EQ(cut.status, Status::infeasible) << "a limit must not lose the first certificate";
}

}  // namespace
}  // namespace powereq::qp
