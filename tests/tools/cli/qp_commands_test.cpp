// The commands `qp` and `export`.
#include <gtest/gtest.h>

#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "powereq/generate.hpp"
#include "powereq/qp/files.hpp"
#include "powereq/scenario.hpp"
#include "support/command.hpp"

namespace powereq {
namespace {

using nlohmann::json;
using testing::read_text;
using testing::run_powereq;

// Maximise 10 + 8x - x^2 + 3y subject to x + y <= 4 and y <= 1. The optimum is 28 at (3, 1), where
// the row is worth 8 - 2x = 2, and the bound on y the 1 that is left of its 3.
const std::string maximising =
    "OBJSENSE MAX\nROWS\n N gain\n L cap\n L own_x\n L own_y\nCOLUMNS\n x gain 8 cap 1\n"
    " x own_x 1\n y gain 3 cap 1\n y own_y 1\nRHS\n cap 4 gain -10\n own_x 9 own_y 9\n"
    "BOUNDS\n UP y 1\nQUADOBJ\n x x -2\nENDATA\n";

/// The value and the multiplier on each line of a solution file that has both.
std::map<std::string, std::pair<double, double>> read_solution(const std::filesystem::path& file) {
  std::map<std::string, std::pair<double, double>> entries;
  std::istringstream text(read_text(file));
  for (std::string line; std::getline(text, line);) {
    std::string kind, name;
    std::pair<double, double> entry;
    if (std::istringstream(line) >> kind >> entry.first >> entry.second >> name) {
      entries[name] = entry;
    }
  }
  return entries;
}

class QpCommand : public ::testing::Test {
 protected:
  testing::CommandResult qp(const std::string& text, std::vector<std::string> flags = {}) const {
    flags.insert(flags.begin(), {"qp", folder_.write("in.qps", text), "--threads", "1"});
    return run_powereq(flags);
  }

  static void expect_refusal(const testing::CommandResult& run, const std::string& words) {
    EXPECT_EQ(run.status, 2);
    EXPECT_EQ(run.out, "");
    EXPECT_NE(run.err.find(words), std::string::npos) << run.err;
  }

  testing::ScratchFolder folder_;
  std::filesystem::path solution_ = folder_.path() / "out.sol";
};

TEST_F(QpCommand, ReadsTheLpFormatAndRelaxesOnRequest) {
  const std::string text = "max\n 3 x + y\nst\n cap: x + 2 y <= 4\nbinary\n x\ngeneral\n y\nend\n";
  expect_refusal(qp(text), "line 6: integer variables are not supported, and 'x' is one; --relax");
  const auto run = qp(text, {"--relax", "--json", "--quiet"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_NEAR(json::parse(run.out)["objective"].get<double>(), 4.5, 1e-6);
}

TEST_F(QpCommand, ReportsAMaximumAndItsDualsInTheSenseOfTheFile) {
  const auto run = qp(maximising, {"--json", "--solution", solution_, "--quiet"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.err, "");
  const json summary = json::parse(run.out);
  EXPECT_EQ(summary.at("status"), "optimal");
  EXPECT_NEAR(summary.at("objective"), 28, 1e-6);
  EXPECT_GT(summary.at("iterations"), 0);
  EXPECT_GT(summary.at("solve_seconds"), 0);

  const auto solution = read_solution(solution_);
  EXPECT_NEAR(solution.at("x").first, 3, 1e-6);
  EXPECT_NEAR(solution.at("cap").first, 4, 1e-6);
  EXPECT_NEAR(solution.at("cap").second, 2, 1e-6);
  EXPECT_NEAR(solution.at("y").second, 1, 1e-6);
}

TEST_F(QpCommand, ADecFileGivesTheSchurBackEndItsBlocks) {
  const auto dec = folder_.write("in.dec", "NBLOCKS\n2\nBLOCK 1\nown_x\nBLOCK 2\nown_y\n");
  const auto run = qp(maximising, {"--dec", dec});
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_NE(run.out.find("on the schur back end"), std::string::npos) << run.out;
  EXPECT_NE(run.out.find("the largest of order"), std::string::npos) << run.out;
  EXPECT_NE(
      qp(maximising, {"--kkt", "sparse"}).out.find("sparse back end\nstructure   1 sparse leaf,"),
      std::string::npos);
  EXPECT_EQ(json::parse(qp(maximising, {"--json"}).out).at("structure").at("sparse_leaves"), 1);
  EXPECT_EQ(run.out.find("sparse leaf"), std::string::npos) << run.out;
  expect_refusal(qp("QUADOBJ\n x y 1\n" + maximising, {"--dec", dec}),
                 "in.dec: the Hessian entry of variable 'x' in block 1 and variable 'y'");
}

TEST_F(QpCommand, NoSolutionExitsWithOneAndWritesTheCertificate) {
  const auto run =
      qp("ROWS\n L r\nCOLUMNS\n x r 1\nRHS\n r -1\nENDATA\n", {"--json", "--solution", solution_});
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(json::parse(run.out).at("status"), "infeasible");
  EXPECT_TRUE(json::parse(run.out).at("objective").is_null());
  EXPECT_TRUE(read_text(solution_).starts_with("status infeasible\nweight -"));

  EXPECT_EQ(qp("ROWS\n N c\nCOLUMNS\n x c -1\nENDATA\n", {"--solution", solution_}).status, 1);
  EXPECT_TRUE(read_text(solution_).starts_with("status unbounded\ndirection "));
}

TEST_F(QpCommand, NamesWhatConflicts) {
  const std::string text =
      "ROWS\n G demand\n L spare\n L link\nCOLUMNS\n coal demand 1 spare 1\n gas demand 1 link 2\n"
      " oil spare 1\nRHS\n demand 10 spare 50\n link 8\nBOUNDS\n UP coal 5\n UP oil 7\nENDATA\n";
  const std::string out = qp(text).out, indent(14, ' ');
  EXPECT_TRUE(out.ends_with("these cannot all hold:\n" + indent + "row demand >= 10\n" + indent +
                            "row link <= 8\n" + indent + "variable coal <= 5\n"))
      << out;
  EXPECT_EQ(json::parse(qp(text, {"--json"}).out).at("conflict").at(2),
            json({{"kind", "variable"}, {"name", "coal"}, {"sense", "<="}, {"bound", 5}}));
}

TEST_F(QpCommand, WritesTheLastIterateOfAFailedSolveAndSaysSo) {
  const auto run = qp(maximising, {"--solution", solution_, "--max-iterations", "2", "--json"});
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(json::parse(run.out).at("iterations"), 2);
  EXPECT_NE(run.err.find("holds the last iterate"), std::string::npos) << run.err;
  EXPECT_TRUE(read_text(solution_).starts_with("status iteration_limit\nnote the last iterate"));
  EXPECT_NEAR(read_solution(solution_).at("x").first, 3, 1);
}

TEST_F(QpCommand, SpeaksOfConvexityInTheFilesNames) {
  const std::string head = "ROWS\n N c\nCOLUMNS\n coal c 0\n wind c 0\nQUADOBJ\n coal coal 1\n";
  expect_refusal(qp(head + " wind wind -1\nENDATA\n"), "variable 'wind' is -1");
  expect_refusal(qp(head + " coal wind -1.00002\n wind wind 1\nENDATA\n", {"--quiet"}),
                 "in.qps: the Hessian is not convex");
}

TEST_F(QpCommand, ThePresolveCanBeTurnedOff) {
  const std::string text = "ROWS\n N c\n G r\nCOLUMNS\n x c 1 r 2\nRHS\n r 4\nENDATA\n";
  EXPECT_EQ(json::parse(qp(text, {"--json"}).out).at("iterations"), 0);
  EXPECT_GT(json::parse(qp(text, {"--json", "--no-presolve"}).out).at("iterations"), 0);
}

TEST_F(QpCommand, KeepsItsInput) {
  expect_refusal(qp(maximising, {"--solution", folder_.path() / "in.qps"}), "in.qps");
  EXPECT_EQ(read_text(folder_.path() / "in.qps"), maximising);
}

TEST_F(QpCommand, ErrorsNameTheFile) {
  expect_refusal(qp("ROWS\n N c\nCOLUMNS\n x c one\nENDATA\n"), "in.qps, line 4: ");
  expect_refusal(qp("ROWS\n N c\nCOLUMNS\n x c 1\nQUADOBJ\n x x -1\nENDATA\n"), "in.qps: ");
}

class ExportCommand : public ::testing::Test {
 protected:
  void write(const Market& market) const { write_scenario(market, folder_.path()); }

  testing::ScratchFolder folder_;
  std::filesystem::path scenario_ = folder_.path() / "scenario.toml";
  std::filesystem::path qps_ = folder_.path() / "m.qps", dec_ = folder_.path() / "m.dec";
};

class ExportOfEachRisk : public ExportCommand, public ::testing::WithParamInterface<RiskForm> {};

TEST_P(ExportOfEachRisk, HasTheScenariosObjectiveAndABlockForEachPlayer) {
  const Market market =
      generate({.plants = 8, .periods = 6, .producers = 2, .consumers = 2, .risk = GetParam()});
  write(market);
  const auto exported = run_powereq({"export", scenario_, "--out", qps_, "--json"});
  ASSERT_EQ(exported.status, 0) << exported.err;
  const double scale = json::parse(exported.out).at("objective_scale");

  const auto solved = run_powereq({"qp", qps_, "--dec", dec_, "--json", "--threads", "1"});
  ASSERT_EQ(solved.status, 0) << solved.err;
  const double objective = json::parse(solved.out).at("objective");
  const auto out = folder_.path() / "out";
  ASSERT_EQ(run_powereq({"solve", scenario_, "--out", out, "--threads", "1"}).status, 0);
  const double expected = json::parse(read_text(out / "summary.json")).at("objective");
  EXPECT_NEAR(objective * scale, expected, 1e-7 * std::abs(expected));

  const qp::Blocks blocks = qp::read_dec(dec_, qp::read_mps(qps_));
  EXPECT_EQ(std::ranges::max(blocks.of_variable), 3);
  EXPECT_EQ(std::ranges::count(blocks.of_variable, qp::Blocks::root), 0);
  EXPECT_EQ(std::ranges::count(blocks.of_row, qp::Blocks::root), contracts(market).size());
}

INSTANTIATE_TEST_SUITE_P(Risks, ExportOfEachRisk,
                         ::testing::Values(RiskForm::parametric, RiskForm::factors,
                                           RiskForm::dense));

TEST_F(ExportCommand, WritesBothFilesOrNeither) {
  write(generate({.plants = 8, .periods = 6}));
  const std::string before = read_text(scenario_);
  for (const auto& out : {scenario_, dec_, folder_.path() / "m.qps.gz"}) {
    EXPECT_EQ(run_powereq({"export", scenario_, "--out", out}).status, 2) << out;
  }
  EXPECT_EQ(testing::RunningCommand({"export", scenario_, "--out", qps_}, 4000).wait().status, 2);
  EXPECT_EQ(read_text(scenario_), before);
  EXPECT_FALSE(exists(qps_) || exists(dec_));
}

}  // namespace
}  // namespace powereq
