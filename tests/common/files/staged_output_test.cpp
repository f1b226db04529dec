// Which files an output may replace.
#include "common/files/staged_output.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>

#include "common/files/record.hpp"
#include "support/files.hpp"
#include "support/refusal.hpp"

namespace powereq::testing {
namespace {

namespace fs = std::filesystem;
using Texts = std::map<std::string, std::string>;

class Outputs : public ::testing::Test {
 protected:
  void put(const Texts& texts, ResultKind kind = ResultKind::solve,
           const std::vector<fs::path>& inputs = {}) const {
    StagedOutput output(folder_.path(), kind, inputs);
    output.reserve("optional");
    for (const auto& [name, text] : texts) output.write(name, text);
    output.commit();
  }

  Texts visible() const {
    Texts texts = snapshot(folder_.path());
    std::erase_if(texts, [](const auto& file) { return file.first.starts_with(".powereq."); });
    return texts;
  }

  fs::path at(const char* name) const { return folder_.path() / name; }

  ScratchFolder folder_;
};

TEST_F(Outputs, ReplaceAllOfAnEarlierResultOfTheirKindAndNothingElse) {
  folder_.write("notes", "mine");
  put({{"table", "old"}, {"optional", "old"}, {"a \"b\"\n", "old"}});
  put({{"table", "new"}});
  put({{"points", "swept"}}, ResultKind::sweep);
  EXPECT_REFUSAL(put({{"table", "swept"}}, ResultKind::sweep), "table: is no earlier result");
  EXPECT_EQ(visible(), (Texts{{"notes", "mine"}, {"points", "swept"}, {"table", "new"}}));
}

TEST_F(Outputs, KeepAFileThatOnlyHasAResultsName) {
  for (const char* name : {"table", "optional"}) {
    folder_.write(name, "mine");
    EXPECT_REFUSAL(put({{"other", "new"}, {"table", "new"}}), name, "move it");
    EXPECT_EQ(snapshot(folder_.path()), (Texts{{name, "mine"}}));
    fs::remove(at(name));
  }
  const fs::path scenario = folder_.write("scenario", "mine");
  folder_.write("optional", "mine");
  put({{"table", "new"}}, ResultKind::solve, {scenario});
  EXPECT_EQ(read_text(at("optional")), "mine");
}

TEST_F(Outputs, KeepAResultThatTheUserHasEditedOrLinked) {
  put({{"table", "old"}, {"other", "old"}});
  folder_.write("table", "odd");
  EXPECT_REFUSAL(put({{"table", "new"}}), "table: has changed since");
  put({{"other", "new"}});
  EXPECT_EQ(read_text(at("table")), "odd");

  fs::rename(at("other"), at("kept"));
  fs::create_symlink("kept", at("other"));
  EXPECT_REFUSAL(put({{"other", "newer"}}), "other: ");
  EXPECT_TRUE(fs::is_symlink(at("other")));
}

TEST_F(Outputs, KeepAFileThatCameDuringTheWork) {
  StagedOutput output(folder_.path(), ResultKind::solve);
  output.write("table", "new");
  output.check();
  folder_.write("table", "mine");
  EXPECT_REFUSAL(output.commit(), "table: ");
  EXPECT_EQ(read_text(at("table")), "mine");
}

TEST_F(Outputs, KeepAResultThatIsAnInputByAnyName) {
  put({{"table", "old"}, {"optional", "old"}});
  fs::create_directory_symlink(".", at("link"));
  for (const char* route : {".", "link", "new/.."}) {
    StagedOutput output(at(route), ResultKind::solve, {at("table")});
    output.claim("table");
    EXPECT_REFUSAL(output.check(), "this is an input") << route;
  }
  put({{"table", "new"}}, ResultKind::solve, {at("link/optional")});
  EXPECT_EQ(read_text(at("optional")), "old");
}

TEST_F(Outputs, KnowACopyOfTheirFolder) {
  put({{"table", "old"}});
  const ScratchFolder copy;
  fs::copy(folder_.path(), copy.path());
  StagedOutput output(copy.path(), ResultKind::solve);
  output.write("table", "new");
  output.commit();
  EXPECT_EQ(read_text(copy.path() / "table"), "new");
}

TEST_F(Outputs, LeaveScenariosAndExamplesToTheUser) {
  put({{"plants", "first"}}, ResultKind::scenario);
  EXPECT_REFUSAL(put({{"demand", "new"}, {"plants", "first"}}, ResultKind::scenario), "exists");
  EXPECT_REFUSAL(put({{"plants", "new"}}, ResultKind::calibration), "plants: ");
  put({{"plants", "new"}, {"more/plants", "new"}}, ResultKind::example);
  EXPECT_EQ(snapshot(folder_.path()),
            (Texts{{"more", ""}, {"more/plants", "new"}, {"plants", "first"}}));
}

TEST_F(Outputs, OfOneFileStandAlone) {
  const auto write = [&](const char* name, const char* text) {
    write_single_file(at(name), {}, [&](std::ostream& out) { out << text; });
  };
  folder_.write("mine", "mine");
  folder_.write("from mktemp", "");
  for (const char* text : {"old", "new"}) {
    for (const char* name : {"a", "from mktemp"}) write(name, text);
  }
  EXPECT_REFUSAL(write("mine", "new"), "mine: ");
  EXPECT_REFUSAL(write("", "new"), "a folder");
  EXPECT_THROW(write("mine/below", "new"), std::system_error);
  EXPECT_EQ(visible(), (Texts{{"a", "new"}, {"from mktemp", "new"}, {"mine", "mine"}}));
}

TEST_F(Outputs, TakeNoWordFromARecordOnFilesOutsideItsFolder) {
  const fs::path mine = folder_.write("mine", "mine");
  folder_.write("out/.powereq.solve", record_text({{"../mine", *fingerprint_of(mine)}}));
  StagedOutput output(at("out"), ResultKind::solve);
  output.write("table", "new");
  output.commit();
  EXPECT_EQ(read_text(mine), "mine");
}

TEST_F(Outputs, LeaveNoTraceIfTheyAreCheckedOrDropped) {
  StagedOutput(at("a/b/"), ResultKind::solve).check();
  StagedOutput(at("a/b/"), ResultKind::solve).write("file", "new");
  EXPECT_EQ(snapshot(folder_.path()), Texts{});
}

/// Whether the commit is refused, and nothing is left even before any destructor has run.
bool abandoning_is_clean() {
  const ScratchFolder folder;
  StagedOutput output(folder.path() / "out", ResultKind::solve);
  output.write("file", "new");
  abandon_staged_outputs();
  try {
    output.commit();
  } catch (const std::system_error&) {
    return fs::is_empty(folder.path());
  }
  return false;
}

TEST(OutputsDeathTest, CanBeAbandonedInTheMiddleOfWriting) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");  // Abandoning is for ever, so it needs a process.
  EXPECT_EXIT(std::_Exit(abandoning_is_clean() ? 0 : 1), ::testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace powereq::testing
