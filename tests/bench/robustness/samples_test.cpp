// A quick sample of each kind of extreme case, and real instances where they are at hand.
#include <gtest/gtest.h>

#include <algorithm>

#include "bench/robustness/trials.hpp"
#include "powereq/qp/files.hpp"
#include "powereq/scenario.hpp"
#include "powereq/verify.hpp"
#include "support/files.hpp"

namespace powereq::robustness {
namespace {

class ExtremeCases : public ::testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Of, ExtremeCases, ::testing::Range<int>(0, kinds.size()),
                         [](const auto& info) {
                           std::string name(kinds[info.param].name);
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(ExtremeCases, ReachAVerdictThatPassesItsCheck) {
  constexpr int seeds = 25;
  std::vector<int> iterations;
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const Trial trial = run_trial(kinds[GetParam()], seed, {.threads = 1});
    EXPECT_EQ(trial.fault, "") << "seed " << seed;
    iterations.push_back(trial.iterations);
  }
  std::ranges::sort(iterations);
  EXPECT_LE(iterations[seeds * 3 / 4], 35);
}

TEST(ExtremeChecks, SeeAnAlteredResult) {
  const qp::Problem problem = extreme_plan(PlanKind::night_sun, 1);
  const qp::Result solved = qp::solve(problem, {.threads = 1});
  ASSERT_EQ(fault_of(problem, solved), "");
  for (const auto part : {&qp::Result::x, &qp::Result::y}) {
    qp::Result altered = solved;
    for (double& value : altered.*part) value *= 1.0001;
    EXPECT_NE(fault_of(problem, altered), "");
  }
  EXPECT_NE(fault_of(problem, {.status = qp::Status::infeasible, .certificate = solved.y}), "");
}

TEST(HardInstances, MarketsAreSolvedAndVerified) {
  SKIP_WITHOUT_SHARED();
  const std::pair<std::string, double> cases[] = {{"trade-limit", 1764220686.46},
                                                  {"idle-store", 1480527.377},
                                                  {"idle-store-2", 58168.1355},
                                                  {"empty-reservoir", 844760.36},
                                                  {"verify-nan", 240619.7676}};
  for (const auto& [name, objective] : cases) {
    SCOPED_TRACE(name);
    const Market market =
        read_scenario(testing::shared_path("faults/markets") / name / "scenario.toml").market;
    const Equilibrium found = solve(market, {.threads = 1});
    ASSERT_EQ(qp::to_string(found.status), "optimal");
    EXPECT_NEAR(found.objective, objective, 1e-7 * objective);
    EXPECT_LE(found.iterations, 30);
    EXPECT_TRUE(verify(market, found).passed());
  }
}

TEST(HardInstances, ProgrammesTakeFewIterations) {
  SKIP_WITHOUT_SHARED();
  const std::pair<std::string, double> cases[] = {{"tiny_coefficients.mps", 1308341.085},
                                                  {"thin_slack.mps", 36338.027},
                                                  {"dual_stall.mps.gz", 1545960.467}};
  for (const auto& [name, objective] : cases) {
    SCOPED_TRACE(name);
    const qp::Result result = qp::solve(
        qp::read_problem(testing::shared_path("faults/qp") / name, {.relax = true}).problem,
        {.threads = 2});
    EXPECT_EQ(qp::to_string(result.status), "optimal");
    EXPECT_NEAR(result.objective, objective, 1e-7 * objective);
    EXPECT_LE(result.iterations, 40);
  }
}

}  // namespace
}  // namespace powereq::robustness
