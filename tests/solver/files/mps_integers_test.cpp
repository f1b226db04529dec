#include "file_testing.hpp"
#include "support/files.hpp"

namespace powereq::qp {
namespace {

/// The variables a and b are marked, and c and d are not.
NamedProblem relaxed_mps(const std::string& bounds) {
  return parse_problem(
      "ROWS\n N cost\nCOLUMNS\n m 'MARKER' 'INTORG'\n a cost 1\n b cost 1\n m 'MARKER' 'INTEND'\n"
      " c cost 1\n d cost 1\nBOUNDS\n" +
          bounds + "ENDATA\n",
      {.relax = true});
}

// CPLEX, Gurobi and HiGHS agree on these bounds.
TEST(RelaxedMps, AMarkedVariableIsBinaryUntilItHasABound) {
  const NamedProblem named = relaxed_mps(" LO s b 2\n LI s c -3\n");
  EXPECT_EQ(named.problem.lower, (Vector{0, 2, -3, 0}));
  EXPECT_EQ(named.problem.upper, (Vector{1, infinity, infinity, infinity}));
  ASSERT_EQ(named.warnings.size(), 1);
  EXPECT_TRUE(contains(named.warnings[0], "line 5: a marked integer variable with no bound"));
}

TEST(RelaxedMps, ABinaryKeepsItsOtherBounds) {
  const NamedProblem named =
      relaxed_mps(" UI s a 7\n BV s b\n MI s b\n UP s b 5\n FX s c 1\n BV s c\n BV s d 1\n");
  EXPECT_EQ(named.problem.lower, (Vector{0, 0, 1, 0}));
  EXPECT_EQ(named.problem.upper, (Vector{7, 1, 1, 1}));
  EXPECT_EQ(named.warnings, Strings{});
}

TEST(RelaxedMps, StillRefusesSemiContinuousVariables) {
  EXPECT_TRUE(contains(error_of([] { relaxed_mps(" SC s c 4\n"); }), "line 11: semi-continuous"));
}

TEST(RelaxedMps, AnEnergyModelHasThePublishedObjective) {
  SKIP_WITHOUT_SHARED();
  const auto file = testing::shared_path("energy/genx-7.mps.gz");
  EXPECT_TRUE(contains(error_of([&] { read_problem(file); }), "--relax"));
  const Result result = solve(read_problem(file, {.relax = true}).problem, {.threads = 1});
  EXPECT_NEAR(result.objective, 443325.70420, 0.1);
}

}  // namespace
}  // namespace powereq::qp
