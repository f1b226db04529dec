// What linear programmes from energy models have in common, and real ones where they are at hand.
#include "powereq/qp/files.hpp"
#include "support/files.hpp"
#include "support/problems.hpp"

namespace powereq::qp {
namespace {

/// Synthetic units with costs of 1, 2 and so on, and a slack for lost load in each period. Demand
/// is a whole number of units, give or take `noise`.
Planted merit_order(double penalty, double noise, unsigned seed) {
  constexpr int units = 12, periods = 60;
  SeededRandom random(seed);
  Planted planted;
  Problem& problem = planted.problem;
  std::vector<Triplet> entries;
  for (int t = 0; t < periods; ++t) {
    const double demand = 1 + random.below(units - 1) + noise * random.between(-1, 1);
    problem.row_lower.push_back(demand);
    for (int unit = 0; unit <= units; ++unit) {
      entries.push_back({t, static_cast<int>(problem.cost.size()), 1});
      problem.cost.push_back(unit < units ? unit + 1 : penalty);
      problem.lower.push_back(0);
      problem.upper.push_back(unit < units ? 1 : infinity);
      planted.objective += (unit + 1) * std::clamp(demand - unit, 0.0, 1.0);
    }
  }
  problem.row_upper = problem.row_lower;
  problem.constraints = SparseMatrix::from_triplets(periods, periods * (units + 1), entries);
  return planted;
}

void expect_quick_solution(const Planted& planted, int iterations) {
  const Result result = solve(planted.problem, {.threads = 1, .presolve = false});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective, planted.objective, 1e-8 * planted.objective);
  EXPECT_LE(result.iterations, iterations);
}

TEST(EnergyModels, APenaltyThatIsNeverPaidCostsFewIterations) {
  for (const double penalty : {1e2, 1e5, 1e8}) {
    SCOPED_TRACE(penalty);
    expect_quick_solution(merit_order(penalty, 0.4, 1), 14);
  }
}

TEST(EnergyModels, DemandWithinTheDataRoundingOfABreakpointCausesNoStall) {
  for (const double noise : {1e-6, 1e-7, 1e-8, 1e-9, 1e-10}) {
    for (unsigned seed = 1; seed <= 4; ++seed) {
      SCOPED_TRACE(::testing::Message() << noise << ", seed " << seed);
      expect_quick_solution(merit_order(1e3, noise, seed), 25);
    }
  }
}

// The objectives are those of HiGHS's simplex method.
TEST(EnergyModels, RealOnesAreSolvedInTheFirstRun) {
  SKIP_WITHOUT_SHARED();
  const std::pair<std::string, double> cases[] = {{"genx-7", 443325.70420},
                                                  {"sienna-dc-48", 2017559.8218},
                                                  {"spineopt", 6305391.5874},
                                                  {"switching-1951", 2031627.9150},
                                                  {"tulipa-1-168", 519326549.98}};
  for (const auto& [name, objective] : cases) {
    SCOPED_TRACE(name);
    const NamedProblem named =
        read_problem(testing::shared_path("energy/" + name + ".mps.gz"), {.relax = true});
    const auto is_first_run = [](const Iteration& iteration) { return iteration.stage.empty(); };
    const Result result = solve(named.problem, {.threads = 1, .on_iteration = is_first_run});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.objective, objective, 2e-8 * objective);
  }
}

}  // namespace
}  // namespace powereq::qp
