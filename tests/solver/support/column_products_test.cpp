#include "support/column_products.hpp"
#include "support/problems.hpp"
#include "support/sparse.hpp"
#include "support/vector_widths.hpp"

namespace powereq::qp {
namespace {

using Vector = std::vector<double>;

class Products : public testing::AtEachWidth {};
INSTANTIATE_TEST_SUITE_P(Width, Products, ::testing::Values(2, 4, 8));

TEST_P(Products, ByStructureEqualPlainOnes) {
  // Ramp rows, a sum for each period and a sum of all, with a few entries that break the pattern.
  constexpr int lanes = 21, periods = 30, n = lanes * periods;
  const Vector rates = random_vector(lanes);
  std::vector<Triplet> entries = {{n - 1, 100, 3}, {5, 300, 3}, {n + 20, 20 * lanes + 9, 0.5}};
  for (int j = 0; j < n; ++j) {
    if (j + lanes < n) entries.insert(entries.end(), {{j, j, -1}, {j, j + lanes, 1}});
    entries.push_back({n + j / lanes, j, rates[j % lanes]});
    if (j % 200 != 0) entries.push_back({n + periods, j, 2});
  }
  const SparseMatrix a = SparseMatrix::from_triplets(n + periods + 1, n, entries);
  for (const SparseMatrix& matrix : {a, transposed(a)}) {
    const ColumnProducts products(matrix);
    Vector x = random_vector(matrix.rows);
    const Vector values = transpose_times(matrix, x);
    SparseMatrix absolute = matrix;
    for (double& value : absolute.values) value = std::abs(value);
    Vector sizes = x;
    for (double& value : sizes) value = std::abs(value);
    sizes = transpose_times(absolute, sizes);
    for (int count : {1, 50, ProductBatch::size}) {
      for (int first = 0; first < matrix.cols; first += count) {
        ProductBatch batch;
        const int last = std::min(matrix.cols, first + count);
        products.multiply(first, last - first, x.data(), batch);
        for (int j = first; j < last; ++j) {
          ASSERT_NEAR(batch.value[j - first], values[j], 1e-11) << j;
          ASSERT_NEAR(batch.magnitudes[j - first], sizes[j], 1e-11) << j;
        }
      }
    }
  }
}

}  // namespace
}  // namespace powereq::qp
