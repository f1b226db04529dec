#include "file_testing.hpp"
#include "support/files.hpp"

namespace powereq::qp {
namespace {

// tests/package compiles and runs the examples.
TEST(Manual, ListsTheFirstExampleWhole) {
  const std::string manual = testing::read_text(testing::source_path("docs/qp.md"));
  const std::string code =
      testing::read_text(testing::source_path("docs/examples/first_problem.cpp"));
  EXPECT_NE(manual.find("```cpp\n" + code + "```"), std::string::npos);
}

}  // namespace
}  // namespace powereq::qp
