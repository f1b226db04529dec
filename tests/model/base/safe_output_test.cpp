#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <set>
#include <sstream>

#include "common/files/staged_output.hpp"
#include "support/files.hpp"
#include "support/markets.hpp"
#include "tables/csv_writer.hpp"
#include "tables/table.hpp"

namespace powereq::testing {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

Names contents(const fs::path& folder) {
  Names names;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    names.insert(entry.path().lexically_relative(folder));
  }
  return names;
}

TEST(CsvWriter, NamesCannotBecomeFormulasButNumbersKeepTheirSign) {
  std::ostringstream out;
  CsvWriter csv(out);
  csv.row({"=1+1", "+a", "-b", "@c", " =d", "\t=e", "a,\"b\"", "it's", "a-b"});
  csv.number(-1.5).number(-0.0).number(1e5).number(NAN).time(at("2025-01-06T00:30Z")).end_row();
  EXPECT_EQ(out.str(),
            "'=1+1,'+a,'-b,'@c,' =d,\"'\t=e\",\"a,\"\"b\"\"\",it's,a-b\n"
            "-1.5,0,100000,,2025-01-06T00:30:00Z\n");
}

TEST(CsvWriter, WhatItWritesReadsBackExactly) {
  const std::vector<std::string> names = {"=x", "'=x", "'y", "a;b", "two\nlines", "\"q\"", "Żarn"};
  const std::vector<double> values = {0.1 + 0.2, -1e-300, 1e15, 1 / 3e7, 1234.5, 5e-324, 1e300};
  std::ostringstream out;
  CsvWriter csv(out);
  csv.row({"name", "value"});
  for (int i = 0; i < names.size(); ++i) csv.text(names[i]).number(values[i]).end_row();
  const auto table = input::Table::parse(out.str(), "table", {"name"});
  ASSERT_EQ(table.rows(), names.size());
  for (int i = 0; i < names.size(); ++i) {
    EXPECT_EQ(table.text(i, 0), names[i]);
    EXPECT_EQ(table.number(i, 1), values[i]);
  }
}

TEST(CsvWriter, AColumnThatRepeatsItselfIsWrittenTheSame) {
  std::ostringstream out;
  CsvWriter csv(out);
  CsvWriter::LastNumber last;
  for (const double value : std::vector<double>{NAN, 2.5, 2.5, NAN, NAN, 2.5, 0.0, -0.0, 0.1})
    csv.text("a").number(value, last).end_row();
  EXPECT_EQ(out.str(), "a,\na,2.5\na,2.5\na,\na,\na,2.5\na,0\na,0\na,0.1\n");
}

TEST(StagedOutput, ChangesNothingUntilItCommits) {
  const ScratchFolder folder;
  for (const char* name : {"replaced", "stale", "notes"}) folder.write(name, "old");
  {
    StagedOutput output(folder.path());
    output.write("replaced", "new");
    output.open("figures/added") << "new";
    output.remove("stale");
    EXPECT_EQ(read_text(folder.path() / "replaced"), "old");
    EXPECT_FALSE(fs::exists(folder.path() / "figures"));
    output.commit();
  }
  EXPECT_EQ(contents(folder.path()), (Names{"figures", "figures/added", "notes", "replaced"}));
  EXPECT_EQ(read_text(folder.path() / "replaced"), "new");
  EXPECT_EQ(read_text(folder.path() / "figures/added"), "new");
}

TEST(StagedOutput, LeavesNoTraceIfItIsDropped) {
  const ScratchFolder folder;
  StagedOutput(folder.path() / "a/b/").write("file", "new");
  EXPECT_EQ(contents(folder.path()), Names{});
}

TEST(StagedOutput, PutsTheOldFilesBackIfACommitFailsHalfway) {
  const ScratchFolder folder;
  folder.write("first", "old");
  {
    StagedOutput output(folder.path());
    output.write("first", "new");
    output.write("second", "new");
    output.path("never written");
    EXPECT_THROW(output.commit(), std::system_error);
  }
  EXPECT_EQ(contents(folder.path()), Names{"first"});
  EXPECT_EQ(read_text(folder.path() / "first"), "old");
}

TEST(StagedOutput, NeverReplacesAnInputByAnyName) {
  const ScratchFolder folder;
  const fs::path input = folder.write("in/prices.csv", "input");
  fs::create_directory_symlink(folder.path() / "in", folder.path() / "link");
  for (const char* route : {"in", "link", "in/../in/.", "in/new/.."}) {
    StagedOutput output(folder.path() / route, {input});
    EXPECT_THROW(output.open("prices.csv"), InputError) << route;
    output.remove("prices.csv");
    output.commit();
  }
  EXPECT_THROW(write_whole_file(input, "new", {input}), InputError);
  EXPECT_THROW(write_whole_file(folder.path() / "in", "new"), InputError);
  EXPECT_THROW(write_whole_file(input / "below", "new"), std::system_error);
  EXPECT_EQ(read_text(input), "input");
}

/// Whether the commit is refused, and nothing is left even before any destructor has run.
bool abandoning_is_clean() {
  const ScratchFolder folder;
  StagedOutput output(folder.path() / "out");
  output.write("file", "new");
  abandon_staged_outputs();
  try {
    output.commit();
  } catch (const std::system_error&) {
    return fs::is_empty(folder.path());
  }
  return false;
}

TEST(StagedOutputDeathTest, CanBeAbandonedInTheMiddleOfWriting) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");  // Abandoning is for ever, so it needs a process.
  EXPECT_EXIT(std::_Exit(abandoning_is_clean() ? 0 : 1), ::testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace powereq::testing
