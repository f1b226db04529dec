#include "presolve/mutable_matrix.hpp"

#include "support/problems.hpp"

namespace powereq::qp::presolve {
namespace {

// Whole numbers, so that many additions cancel exactly.
TEST(MutableMatrix, FollowsADenseOneThroughRandomChanges) {
  constexpr int rows = 9, columns = 13;
  SeededRandom random;
  std::vector dense(rows, std::vector<double>(columns));
  for (int k = 0; k < 25; ++k) dense[random.below(rows)][random.below(columns)] = 1;
  MutableMatrix changing(matrix(dense));
  const auto entry = [&](int k, int other) -> double& {
    return dense[std::max(k, other) - columns][std::min(k, other)];
  };
  for (int change = 0; change < 1500; ++change) {
    int k = random.below(columns), other = columns + random.below(rows);
    if (change % 2 == 0) std::swap(k, other);
    if (change % 23 == 0) {
      for (const auto [index, value] : changing.take(k))
        ASSERT_EQ(value, std::exchange(entry(k, index), 0));
    } else {
      const double amount = random.below(3) - 1;
      changing.add(k, other, amount);
      entry(k, other) += amount;
    }
    for (int line = 0; line < columns + rows; ++line) {
      int length = 0;
      const bool is_column = line < columns;
      for (int i = is_column ? columns : 0; i < (is_column ? columns + rows : columns); ++i) {
        ASSERT_EQ(changing.at(line, i), entry(line, i));
        length += entry(line, i) != 0;
      }
      ASSERT_EQ(changing.length(line), length);
      for (const auto [index, value] : changing.line(line)) ASSERT_EQ(value, entry(line, index));
    }
  }
}

}  // namespace
}  // namespace powereq::qp::presolve
