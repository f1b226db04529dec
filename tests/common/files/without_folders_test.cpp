#include "common/files/without_folders.hpp"

#include <gtest/gtest.h>

#include "support/files.hpp"

namespace powereq::testing {
namespace {

TEST(WithoutFolders, CutsAbsolutePathsAndNothingElse) {
  const ScratchFolder home;
  const std::string file = home.write("Ann's files, 2024 (old)/wind farms.csv", "");
  for (const auto& [text, shown] : std::vector<std::pair<std::string, std::string>>{
           {file + ", line 3: in MW/h", "wind farms.csv, line 3: in MW/h"},
           {"a={file=\"" + file + "\"} and '/gone/b/c.csv'",
            "a={file=\"wind farms.csv\"} and 'c.csv'"},
           {"no such file: /gone/c.csv (and/or)", "no such file: c.csv (and/or)"},
           {"--set 'a=/gone/cut/sho...': x", "--set 'a=sho...': x"},
           {"in /gone/", "in "}}) {
    EXPECT_EQ(without_folders(text), shown);
  }
  for (const char* text : {"", "/", "a=data/b/c.csv", "EUR /MWh, gas / coal, Europe/Berlin 1/2/3"})
    EXPECT_EQ(without_folders(text), text);
}

TEST(WithoutFolders, KeepsLabelsApart) {
  using Labels = std::vector<std::string>;
  EXPECT_EQ(distinct_without_folders({"/home/a/x.csv", "/home/a/y.csv", "/home/a/x.csv", "5"}),
            (Labels{"x.csv", "y.csv", "x.csv", "5"}));
  EXPECT_EQ(distinct_without_folders({"/home/a/2019/wind.csv", "/home/a/2020/wind.csv"}),
            (Labels{"2019/wind.csv", "2020/wind.csv"}));
}

}  // namespace
}  // namespace powereq::testing
