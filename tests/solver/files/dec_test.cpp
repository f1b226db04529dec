#include "file_testing.hpp"

namespace powereq::qp {
namespace {

using Labels = std::vector<int>;
constexpr int root = Blocks::root;

/// Rows A and B have a and b to themselves and share s. Only the row M has m and n.
NamedProblem two_blocks(const std::string& hessian = "") {
  return parse_mps(
      "ROWS\n E A\n E B\n E M\nCOLUMNS\n a A 1 M 1\n b B 1 M 1\n s A 1 B 1\n m M 1\n n M 1\n"
      "QUADOBJ\n" +
      hessian + "ENDATA\n");
}

const std::string plain = "NBLOCKS\n2\nBLOCK 1\nA\nBLOCK 2\nB\nMASTERCONSS\nM\n";

std::string dec_text(const NamedProblem& named) {
  std::ostringstream out;
  write_dec(out, named);
  return out.str();
}

TEST(DecReader, VariablesFollowTheirRowsInEveryDialect) {
  for (const std::string& text :
       {plain, "\\ GCG\r\nCONSDEFAULTMASTER\r\n1\r\nPRESOLVED\r\n0\r\n" + plain,
        std::string("A preamble\nNBLOCKS\n2\nBLOCK 0\nA\nBLOCK 1\nB\n"),
        std::string("nblocks 3 \\ one is empty\nblockconss 3 B\nBLOCK\n1\nA\nmastercons M")}) {
    const Blocks blocks = parse_dec(text, two_blocks());
    EXPECT_EQ(blocks.of_row, (Labels{0, 1, root})) << text;
    EXPECT_EQ(blocks.of_variable, (Labels{0, 1, root, 2, 2})) << text;
  }
}

TEST(DecReader, VariablesOfMasterRowsFollowTheHessian) {
  const auto labels = [](const std::string& hessian) {
    return parse_dec(plain, two_blocks(hessian)).of_variable;
  };
  EXPECT_EQ(labels(" m n 1\n n b 1\n"), (Labels{0, 1, root, 1, 1}));
  EXPECT_EQ(labels(" m a 1\n m b 1\n n s 1\n"), (Labels{0, 1, root, root, 2}));
  EXPECT_EQ(labels(" m a 1\n m n 1\n n b 1\n"), (Labels{0, 1, root, root, root}));
}

TEST(DecReader, TakesLabelsOfVariables) {
  const Blocks blocks =
      parse_dec(plain + "LINKINGVARS\na\nBLOCKVARS 2\nm\nMASTERVARS\nn\n", two_blocks(" a b 1\n"));
  EXPECT_EQ(blocks.of_variable, (Labels{root, 1, root, 1, root}));
}

TEST(DecReader, StaticVariablesAreMasterVariables) {
  for (const char* keyword : {"STATICVARS", "staticvar", "MASTERVAR"}) {
    EXPECT_EQ(parse_dec(plain + keyword + "\nm\n", two_blocks()).of_variable,
              (Labels{0, 1, root, root, 2}));
  }
}

TEST(DecReader, ACommentMayFollowAnyWord) {
  NamedProblem named = two_blocks();
  named.row_names = {"row A", "B", "M\\1"};
  const Blocks blocks = parse_dec(
      "NBLOCKS\\a\n2\\b 3\nBLOCK 1\nrow A \\ B\nBLOCK 2 B\\c\nMASTERCONSS M\\1 \\d\n", named);
  EXPECT_EQ(blocks.of_row, (Labels{0, 1, root}));
}

TEST(DecReader, OpenRowsOfAPartialDecompositionFollowTheirVariables) {
  const auto rows = [](const std::string& header, const std::string& more = "") {
    const std::string body = "NBLOCKS 2\nBLOCKVARS 1 a\nBLOCKVARS 2 b\nLINKINGVARS s\n";
    return parse_dec(header + body + more, two_blocks()).of_row;
  };
  for (const char* header : {"INCOMPLETE 1\n", "CONSDEFAULTMASTER 0\n"}) {
    EXPECT_EQ(rows(header), (Labels{0, 1, root}));
    EXPECT_EQ(rows(header, "MASTERCONSS B"), (Labels{0, root, root}));
  }
  for (const char* header : {"", "INCOMPLETE 0\n", "CONSDEFAULTMASTER 1\n"})
    EXPECT_EQ(rows(header), (Labels{root, root, root}));
}

TEST(DecReader, NamesTheEntryThatDoesNotFit) {
  EXPECT_TRUE(contains(error_of([] { parse_dec(plain, two_blocks(" a b 1\n"), "f.dec"); }),
                       "f.dec: the Hessian entry of variable 'a' in block 1 and variable 'b' in "
                       "block 2 joins two blocks"));
  EXPECT_TRUE(contains(error_of([] { parse_dec(plain + "BLOCKVARS 1\ns\n", two_blocks()); }),
                       "the matrix entry of row 'B' in block 2 and variable 's' in block 1"));
}

TEST(DecReader, RefusesWithTheLineAndTheCause) {
  const std::pair<std::string, std::string> cases[] = {
      {plain + "C\n", "line 9: the problem has no row 'C'"},
      {plain + "LINKINGVARS\nA\n", "line 10: the problem has no variable 'A'"},
      {plain + "A\n", "line 9: row 'A' is already in block 1"},
      {plain + "BLOCK 3\n", "line 9: block 3 is one more than NBLOCKS"},
      {plain + "BLOCK -1\n", "line 9: expected a whole number"},
      {plain + "BLOCK 99999999999\n", "line 9: expected a whole number"},
      {plain + "BLOCK\n", "line 9: a number is missing"},
      {"NBLOCKS\n1\nA\n", "line 3: expected a keyword"},
      {"BLOCK 1\nA\n", "line 1: NBLOCKS must come before"},
      {"PRESOLVED\n1\n" + plain, "line 2: this decomposition is of a presolved problem"},
      {"", "NBLOCKS is missing"}};
  for (const auto& test : cases) {
    EXPECT_TRUE(contains(error_of([&] { parse_dec(test.first, two_blocks()); }), test.second));
  }
}

TEST(DecWriter, DerivesRowsFromVariablesAndFlattensATree) {
  NamedProblem named = two_blocks();
  named.problem.blocks = {.of_variable = {3, 1, root, 0, 2}, .parent = {root, root, 0, 2}};
  EXPECT_EQ(dec_text(named), "PRESOLVED\n0\n" + plain);
  named.problem.blocks.parent = {3, root, 0, 2};
  EXPECT_TRUE(contains(error_of([&] { dec_text(named); }), "does not lie under the root"));
  named.problem.blocks = {};
  EXPECT_TRUE(contains(error_of([&] { dec_text(named); }), "no blocks"));
}

TEST(DecWriter, LinkingVariablesAndNamesWithSpacesComeBack) {
  NamedProblem named = two_blocks(" a b 1\n");
  named.row_names = {"row A", "NBLOCKS", "BLOCK"};
  named.problem.blocks = {.of_variable = {root, 1, root, 2, 2}, .of_row = {0, 1, root}};
  EXPECT_EQ(parse_dec(dec_text(named), named), named.problem.blocks);
}

}  // namespace
}  // namespace powereq::qp
