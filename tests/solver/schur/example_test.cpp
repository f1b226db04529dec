// Keeps the worked example in schur_backend.hpp true: its pictures are drawn again here, and the
// back end is held to them.
#include <fmt/format.h>
#include "data/checks.hpp"
#include "schur/schur_backend.hpp"
#include "support/files.hpp"
#include "support/problems.hpp"
#include "support/sparse.hpp"

namespace powereq::qp {
namespace {

using Dense = std::vector<std::vector<double>>;
using Names = std::vector<std::string>;

/// Eliminates the first `count` unknowns of a full matrix, and returns the Schur complement.
Dense eliminated(Dense k, int count) {
  for (int p = 0; p < count; ++p) {
    for (size_t i = p + 1; i < k.size(); ++i) {
      for (size_t j = p + 1; j < k.size(); ++j) k[i][j] -= k[i][p] * k[p][j] / k[p][p];
    }
  }
  k.erase(k.begin(), k.begin() + count);
  for (std::vector<double>& row : k) row.erase(row.begin(), row.begin() + count);
  return k;
}

std::string in_single_spaces(std::string text) {
  const auto both_spaces = [](char a, char b) { return a == ' ' && b == ' '; };
  text.erase(std::unique(text.begin(), text.end(), both_spaces), text.end());
  return text;
}

::testing::AssertionResult is_shown(const std::string& text) {
  static const std::string header = in_single_spaces(
      testing::read_text(testing::source_path("solver/src/schur/schur_backend.hpp")));
  if (header.find(text) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "schur_backend.hpp does not show\n" << text;
}

/// A lower triangle as the header draws it.
template <class Entry>
std::string drawn(const Names& names, const Entry& entry) {
  std::string text;
  for (int i = 0; i < names.size(); ++i) {
    text += "// " + names[i];
    for (int j = 0; j <= i; ++j) text += fmt::format(" {}", entry(i, j));
    text += '\n';
  }
  return text;
}

std::string drawn_numbers(const Names& names, const Dense& k) {
  return drawn(names, [&](int i, int j) { return fmt::format("{:.4f}", k[i][j] + 0.0); });
}

/// The variables are a1..a6 and b1..b6, and the rows ra2..ra6, rb2..rb6 and y1..y6.
class Example : public ::testing::Test {
 protected:
  Example() {
    std::vector<Triplet> entries;
    for (int plant : {0, 1}) {
      for (int t = 0; t < 6; ++t) {
        const int output = 6 * plant + t, ramp = 5 * plant + t - 1;
        if (t > 0) entries.insert(entries.end(), {{ramp, output - 1, -1}, {ramp, output, 1}});
        entries.push_back({10 + t, output, 1});
      }
    }
    constexpr int a = 0, b = 1, late = 2, early = Blocks::root;
    problem_ = {
        .cost = std::vector<double>(12),
        .constraints = SparseMatrix::from_triplets(16, 12, entries),
        .row_lower = std::vector<double>(16),
        .blocks = {.of_variable = {a, a, a, a, a, a, b, b, b, b, b, b},
                   .of_row = {a, a, a, a, a, b, b, b, b, b, early, early, early, late, late, late},
                   .parent = {late, late, early}}};
    normalise(problem_);
    rows_ = transposed(problem_.constraints);

    for (int plant : {0, 1}) {
      const char letter = "ab"[plant];
      for (int t = 2; t <= 6; ++t)
        add_to_order(fmt::format("r{}{}", letter, t), 10 + 5 * plant + t);
      for (int t = 1; t <= 6; ++t) add_to_order(fmt::format("{}{}", letter, t), 6 * plant + t - 1);
    }
    for (int t : {4, 5, 6, 1, 2, 3}) add_to_order(fmt::format("y{}", t), 21 + t);
    k_.assign(28, std::vector<double>(28));
    for (int u = 0; u < 28; ++u) k_[place_[u]][place_[u]] = u < 12 ? diagonal_[u] : -diagonal_[u];
    for (const auto& [i, j, value] : entries)
      k_[place_[12 + i]][place_[j]] = k_[place_[j]][place_[12 + i]] = value;
  }

  void add_to_order(std::string name, int unknown) {
    place_[unknown] = static_cast<int>(names_.size());
    names_.push_back(std::move(name));
  }

  /// Factors the nodes one by one, each in memory of its own.
  NodeTree factored() {
    NodeTree tree = analyse_blocks({problem_, rows_, options_});
    for (const std::unique_ptr<Node>& node : tree.nodes) {
      const Needs needs = node->needs();
      double* kept = memory_.emplace_back(needs.kept).data();
      node->attach(kept, memory_.emplace_back(needs.update).data());
      EXPECT_TRUE(node->factor(diagonal_.data(), {1, memory_.emplace_back(needs.scratch).data()}));
    }
    return tree;
  }

  const std::vector<double> diagonal_ = {2,    1,    1,   1,   1,   3,   3,   2.25, 2.25, 2.25,
                                         2.25, 3.25, 0.5, 0.5, 0.5, 0.5, 0.5, 1,    1,    1,
                                         1,    1,    0,   0,   0,   0,   0,   0};
  const Options options_{.threads = 1};
  Problem problem_;
  SparseMatrix rows_;
  Names names_;
  std::vector<int> place_ = std::vector<int>(28);
  Dense k_;  ///< In the order of elimination.
  std::vector<Buffer> memory_;
};

TEST_F(Example, HasTheMatrixShown) {
  EXPECT_TRUE(is_shown(drawn(
      names_, [&](int i, int j) { return i == j ? '*' : "-.+"[static_cast<int>(k_[i][j]) + 1]; })));
  const double* d = diagonal_.data();
  EXPECT_TRUE(
      is_shown(fmt::format("// a {} ra -{}\n// b {} rb -{} y {}\n", fmt::join(d, d + 6, " "), d[12],
                           fmt::join(d + 6, d + 12, " "), d[17], d[22])));
}

TEST_F(Example, BecomesABundleUnderTwoFronts) {
  const NodeTree tree = factored();
  // A chain has 11 pivots and 5 multipliers. Each front has a triangle of 6, and one a border of 2.
  EXPECT_EQ(tree.structure, (Structure{.fronts = 2,
                                       .chains = 2,
                                       .bundles = 1,
                                       .largest_front = 5,
                                       .factor_entries = 2 * 16 + 2 * 6 + 2 * 3}));
  ASSERT_EQ(tree.parent, (std::vector{1, 2, 3, -1}));  // The last is the empty top of every tree.
  const auto& bundle = dynamic_cast<const Bundle&>(*tree.nodes[0]);
  for (int lane : {0, 1}) {
    for (int t = 0; t < 6; ++t) EXPECT_DOUBLE_EQ(bundle.inverse_pivots(t)[lane], 0.25);
    for (int t = 0; t < 5; ++t) EXPECT_DOUBLE_EQ(bundle.multipliers(t, 0)[lane], -0.5 / (1 + lane));
  }
}

TEST_F(Example, HasTheFrontsShown) {
  // The terms of three periods, from their definition, on (y, y, y, sa, sb).
  Dense terms(5, std::vector<double>(5)), g;
  for (int plant : {0, 1}) {
    std::vector<double> x(5);
    x[3 + plant] = 1;
    for (int t = 0; t < 3; ++t) {
      x[t] = 1;
      for (int i = 0; i < 5; ++i) {
        for (int j = 0; j < 5; ++j) terms[i][j] -= x[i] * x[j] / 4;
      }
      for (double& weight : x) weight *= 0.5 / (1 + plant);
    }
    g.push_back(x);
    EXPECT_TRUE(is_shown(fmt::format("[ 1/{} 1/{} 1/{} ]", 1 / x[0], 1 / x[1], 1 / x[2])));
  }
  EXPECT_TRUE(is_shown(drawn_numbers({"y4", "y5", "y6", "sa", "sb"}, terms)));

  const Dense m = eliminated(terms, 3);
  EXPECT_TRUE(is_shown(drawn_numbers({"sa", "sb"}, m)));
  const NodeTree tree = factored();
  const Node& lower = *tree.nodes[1];
  ASSERT_EQ(lower.border().size(), 2);
  for (const auto& [i, j] : {std::pair{0, 0}, {1, 0}, {1, 1}})
    EXPECT_NEAR(lower.update()[j * lower.update_stride() + i], m[i][j], 1e-15);

  const Dense complement = eliminated(k_, 25);
  EXPECT_TRUE(is_shown(drawn_numbers({"y1", "y2", "y3"}, complement)));
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      for (int p = 0; p < 4; ++p) terms[i][j] += g[p / 2][i] * m[p / 2][p % 2] * g[p % 2][j];
      EXPECT_NEAR(terms[i][j], complement[i][j], 1e-15);
    }
  }
}

TEST_F(Example, IsSolvedExactly) {
  std::vector<double> vector(28);
  for (int u = 0; u < 28; ++u) {
    for (int v = 0; v < 28; ++v) vector[u] += k_[place_[u]][place_[v]] * v;
  }
  SchurBackend backend;
  backend.analyse({problem_, rows_, options_});
  ASSERT_TRUE(backend.factor(diagonal_));
  backend.solve(vector);
  for (int u = 0; u < 28; ++u) EXPECT_NEAR(vector[u], u, 1e-12);
}

}  // namespace
}  // namespace powereq::qp
