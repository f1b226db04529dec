// What of a user's names, paths and warnings reaches the terminal, and the files that get mailed.
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "powereq/scenario.hpp"
#include "support/command.hpp"
#include "support/refusal.hpp"
#include "support/small_market.hpp"

namespace powereq::testing {
namespace {

namespace fs = std::filesystem;

class ShownText : public ::testing::Test {
 protected:
  ShownText() {
    history_.delivery.observed.price.assign(48, 53);
    commands_ = {{"solve"},
                 {"sweep", "--vary", "carbon.price=5,6"},
                 {"backtest"},
                 {"fit", "--vary", "carbon.price", "--max-steps", "1"}};
    for (Words& words : commands_)
      words.insert(words.end(), {home_, "--threads", "1", "--out", out_});
  }

  void expect_no_folder_in_the_files() const {
    for (const auto& [name, text] : snapshot(out_)) {
      EXPECT_FALSE(contains(text, "Ann Other")) << name;
      EXPECT_FALSE(contains(text, top_.path().filename().string())) << name;
    }
  }

  ScratchFolder top_;
  fs::path home_ = top_.path() / "Ann Other/market", out_ = top_.path() / "out";
  Market history_ = two_plants(std::vector<double>(48, 150));
  std::vector<Words> commands_;
};

TEST_F(ShownText, AReadersWarningIsOnEveryPageWithoutItsFolders) {
  write_scenario(history_, home_);
  const fs::path empty = top_.write("Ann Other/stores.csv", "name,discharge_mw,energy_mwh\n");
  for (Words words : commands_) {
    fs::remove_all(out_);
    words.insert(words.end(), {"--set", "fleet.storage=" + empty.string()});
    const CommandResult run = run_powereq(words);
    ASSERT_EQ(run.status, 0) << run.err;
    const std::string warning = "stores.csv: has a header but no stores";
    EXPECT_TRUE(mentions(run.err, {warning}));
    const std::string page = words[0] == "solve" ? "report.html" : words[0] + ".html";
    EXPECT_TRUE(contains(read_text(out_ / page), warning)) << page;
    expect_no_folder_in_the_files();
    if (words[0] != "solve") continue;
    const auto summary = nlohmann::json::parse(read_text(out_ / "summary.json"));
    EXPECT_EQ(summary["warnings"], Words{warning});
    EXPECT_EQ(summary["settings"], Words{"fleet.storage=stores.csv"});
  }
}

TEST_F(ShownText, ASolvesWarningIsOnEveryPage) {
  history_.interest_rate = 5;
  write_scenario(history_, home_);
  for (const Words& words : commands_) {
    run_powereq(words);
    const std::string page = words[0] == "solve" ? "report.html" : words[0] + ".html";
    EXPECT_TRUE(contains(read_text(out_ / page), "write 5% as 0.05")) << page;
  }
}

TEST_F(ShownText, ASweepOverFilesLabelsAndBlamesThemWithoutTheirFolders) {
  write_scenario(history_, home_);
  const std::string values = (home_ / "plants.csv").string() + "," + (home_ / "lost.csv").string();
  ASSERT_EQ(run_powereq({"sweep", home_, "--vary", "fleet.plants=" + values, "--out", out_}).status,
            0);
  EXPECT_TRUE(mentions(read_text(out_ / "sweep.csv"),
                       {"1,plants.csv,optimal", "2,lost.csv,bad_input", "no such file: lost.csv"}));
  expect_no_folder_in_the_files();
}

TEST_F(ShownText, NoControlCharacterReachesTheTerminal) {
  const std::string spell = "\x1b[2J\a\xC2\x9B";
  history_.name = history_.currency = "my" + spell;
  history_.products[0].name += spell;
  history_.consumers[0].name += spell;
  history_.plants[0].name += spell;
  write_scenario(history_, home_);
  const fs::path problem =
      top_.write("p.mps", "NAME\nROWS\n N c\n G r" + spell + "\nCOLUMNS\n x r" + spell +
                              " 1\nRHS\n b r" + spell + " 2\nBOUNDS\n UP b x 1\nENDATA\n");
  commands_.insert(commands_.end(), {{"check", home_},
                                     {"verify", home_, out_},
                                     {"qp", problem},
                                     {"qp", problem, "--json"},
                                     {"solve" + spell},
                                     {"init", out_ / spell},
                                     {"check", out_ / "no" / spell}});
  int spelt_out = 0;
  for (const Words& words : commands_) {
    const CommandResult run = run_powereq(words);
    const std::string shown = run.out + run.err;
    EXPECT_EQ(shown.find_first_of("\x1b\a\x9B"), std::string::npos) << words[0];
    spelt_out += contains(shown, R"(\u001b[2J\u0007\u009b)");
    if (words.back() != "--json") continue;
    EXPECT_EQ(nlohmann::json::parse(run.out)["conflict"][0]["name"], "r" + spell);
  }
  EXPECT_GE(spelt_out, 6);
}

}  // namespace
}  // namespace powereq::testing
