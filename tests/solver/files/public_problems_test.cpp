// A quick part of the public test sets, against their published answers. `bench/run folder` runs
// them all.
#include <cmath>
#include <fstream>

#include "file_testing.hpp"
#include "support/files.hpp"

namespace powereq::qp {
namespace {

struct Expected {
  std::string file, status, objective;
};

/// The problems of one set whose files are no larger than `bytes`.
std::vector<Expected> problems_of(const std::string& set, std::uintmax_t bytes) {
  std::ifstream table(testing::shared_path("qp/expected.csv"));
  std::vector<Expected> problems;
  for (Expected row; std::getline(table, row.file, ',') && std::getline(table, row.status, ',') &&
                     std::getline(table, row.objective);) {
    if (!row.file.starts_with(set)) continue;
    row.file = testing::shared_path("qp") / row.file;
    if (std::filesystem::file_size(row.file) <= bytes) problems.push_back(row);
  }
  return problems;
}

class PublicProblems : public ::testing::TestWithParam<const char*> {};

TEST_P(PublicProblems, TheSmallOnesAgreeWithThePublishedAnswers) {
  SKIP_WITHOUT_SHARED();
  const std::string set = GetParam();
  // Up to this size the infeasible set holds no problem that is within rounding of feasible.
  const auto problems = problems_of(set, set == "infeasible" ? 4'500 : 12'000);
  ASSERT_GE(problems.size(), 5);
  for (const Expected& expected : problems) {
    SCOPED_TRACE(expected.file);
    const Result result = solve(read_mps(expected.file).problem, {.threads = 1});
    EXPECT_EQ(to_string(result.status), expected.status);
    if (expected.status != "optimal") continue;
    const double objective = std::stod(expected.objective);
    EXPECT_NEAR(result.objective, objective, 1e-6 * std::max(1.0, std::abs(objective)));
  }
}

// This problem needs so little regularisation that rounding spoils some pivots. Which ones depends
// on the last digits, so it is tried with several scalings of the objective.
TEST(SpoiltPivots, CauseNoStall) {
  SKIP_WITHOUT_SHARED();
  Problem problem = read_mps(testing::shared_path("qp/netlib/pilot.ja.mps.gz")).problem;
  for (int attempt = 0; attempt < 8; ++attempt) {
    for (double& cost : problem.cost) cost *= 1.01;
    EXPECT_EQ(solve(problem, {.max_iterations = 40, .threads = 1}).status, Status::optimal);
  }
}

INSTANTIATE_TEST_SUITE_P(Sets, PublicProblems,
                         ::testing::Values("maros-meszaros", "netlib", "infeasible"));

}  // namespace
}  // namespace powereq::qp
