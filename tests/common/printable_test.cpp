#include "common/printable.hpp"

#include <gtest/gtest.h>

namespace powereq {
namespace {

TEST(Printable, SpellsOutControlsAndLeavesEveryLetter) {
  EXPECT_EQ(printable("a\x1b[2J\r\n\t\x7f"), R"(a\u001b[2J\u000d\u000a\u0009\u007f)");
  EXPECT_EQ(printable("a\r\n", "\n"), "a\\u000d\n");
  EXPECT_EQ(printable("\xC2\x9B \x9B \xE2\x1B"), "\\u009b \\u009b \xE2\\u001b");
  // Each of the first three has a byte that would be a control by itself.
  EXPECT_EQ(printable("ě € 😀 £ Łódź"), "ě € 😀 £ Łódź");
}

}  // namespace
}  // namespace powereq
