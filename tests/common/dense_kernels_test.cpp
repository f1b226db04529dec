// The kernels against plain loops, at every vector width and at sizes around their tiles' edges.
#include <cmath>

#include "common/dense_factor.hpp"
#include "common/dense_product.hpp"
#include "common/symmetric.hpp"
#include "support/vector_widths.hpp"

namespace powereq {
namespace {

using Vector = std::vector<double>;

class Kernels : public testing::AtEachWidth {
 protected:
  /// Quasi-definite, since its diagonal dominates.
  void fill(const FrontMatrix& front) {
    for (int j : rows_of(front)) {
      for (int i : rows_of(front)) {
        if (i > j) front.column(j)[i] = random_number();
      }
      front.column(j)[j] = front.sign(j) * front.size();
    }
  }

  static std::vector<int> rows_of(const FrontMatrix& front) {
    std::vector<int> rows;
    for (int i = 0; i < front.size(); ++i) {
      if (i < front.pivots || i >= front.border_start()) rows.push_back(i);
    }
    return rows;
  }

  /// With the rows and columns from `first` on.
  static Vector product(const FrontMatrix& front, int first, const Vector& x) {
    Vector y(x.size());
    const std::vector<int> rows = rows_of(front);
    for (int j : rows) {
      if (j < first) continue;
      const double* column = front.column(j);
      for (int i : rows) {
        if (i >= j) y[i] += column[i] * x[j];
        if (i > j) y[j] += column[i] * x[i];
      }
    }
    return y;
  }
};

INSTANTIATE_TEST_SUITE_P(Width, Kernels, ::testing::Values(2, 4, 8));

// For b = K x, the forward pass must leave U x2 in the border, and the backward pass must give x1.
TEST_P(Kernels, AProductIsAddedToTheChosenRowsAndColumns) {
  constexpr int stride = 56, depth = 5, columns = 15;
  Vector a(stride * depth), b(stride * columns), c(stride * 2 * columns, 7);
  for (Vector* matrix : {&a, &b}) std::ranges::generate(*matrix, [&] { return random_number(); });
  Vector expected = c;
  std::vector<int> targets;
  for (int j = 0; j < columns; ++j) {
    targets.push_back(2 * (columns - 1 - j));
    for (int k = 0; k < depth; ++k) {
      for (int i = 8; i < 48; ++i)
        expected[targets[j] * stride + i] += a[k * stride + i] * b[j * stride + k];
    }
  }
  add_product({a.data(), stride}, {b.data(), stride}, depth, {8, 48}, targets, {c.data(), stride});
  for (size_t k = 0; k < c.size(); ++k) EXPECT_NEAR(c[k], expected[k], 1e-13) << k;
}

TEST_P(Kernels, AFrontGivesItsSchurComplementAndItsSolution) {
  const int shapes[][3] = {{0, 0, 5},   {1, 0, 0},     {1, 1, 30},     {8, 3, 8},
                           {13, 13, 1}, {37, 20, 101}, {261, 130, 19}, {400, 0, 203}};
  for (const auto& [pivots, positive, border] : shapes) {
    for (int threads : {1, 3}) {
      SCOPED_TRACE(::testing::Message() << pivots << " pivots, " << threads << " threads");
      OwnedFront front(pivots, border);
      front.positive = positive;
      fill(front);
      const Vector x = random_vector(padded(front.size()));
      Vector v = product(front, 0, x);
      ASSERT_EQ(factor_front(front, threads), pivots);
      forward_substitute(front, v.data(), threads);
      const Vector reduced = product(front, front.border_start(), x);
      for (int i = front.border_start(); i < front.size(); ++i) {
        ASSERT_NEAR(v[i], reduced[i], 1e-10) << i;
        v[i] = x[i];
      }
      back_substitute(front, v.data(), threads);
      for (int i = 0; i < pivots; ++i) ASSERT_NEAR(v[i], x[i], 1e-13) << i;
    }
  }
}

TEST_P(Kernels, AFrontNamesItsFirstBadPivot) {
  for (const double bad : {-1.0, double{NAN}, HUGE_VAL}) {
    for (int pivot : {0, 7, 150, 299}) {
      const OwnedFront front(300, 10);
      fill(front);
      front.column(pivot)[pivot] = bad;
      EXPECT_EQ(factor_front(front, 2), pivot) << bad;
    }
  }
}

// B B' has only half its rank, so half of its pivots are nothing but rounding.
TEST_P(Kernels, GuardedPivotsSolveASingularSystemAndStillRefuseAnIndefiniteOne) {
  constexpr int size = 300;
  const OwnedFront original(size, 0);
  for (int k = 0; k < size / 2; ++k) {
    const Vector b = random_vector(size);
    for (int j = 0; j < size; ++j) {
      for (int i = j; i < size; ++i) original.column(j)[i] += b[i] * b[j];
    }
  }
  OwnedFront front(size, 0);
  Vector terms(padded(size));
  const auto factor = [&](bool guarded, double last_shift) {
    for (int j = 0; j < size; ++j) {
      std::copy_n(original.column(j), size, front.column(j));
      terms[j] = original.column(j)[j];
    }
    front.column(size - 1)[size - 1] += last_shift;
    front.terms = guarded ? terms.data() : nullptr;
    return factor_front(front, 2);
  };
  EXPECT_LT(factor(false, 0), size - 1);
  EXPECT_EQ(factor(true, -1e-3), size - 1);
  ASSERT_EQ(factor(true, 0), size);
  const Vector rhs = product(original, 0, random_vector(padded(size)));
  Vector x = rhs;
  forward_substitute(front, x.data(), 1);
  back_substitute(front, x.data(), 1);
  const Vector image = product(original, 0, x);
  for (int i = 0; i < size; ++i) ASSERT_NEAR(image[i], rhs[i], 1e-8) << i;
}

TEST_P(Kernels, TheInverseUndoesTheMatrix) {
  for (int size : {1, 9, 301}) {
    const OwnedFront original(size, 0), front(size, size);
    fill(original);
    for (int j = 0; j < size; ++j) {
      std::copy_n(original.column(j), size, front.column(j));
      front.column(j)[front.border_start() + j] = 1;
    }
    ASSERT_EQ(invert_front(front, 2), size);
    const Vector x = random_vector(size), b = product(original, 0, x);
    Vector once(size), twice = b;
    SymmetricProducts products(std::vector{size, size}, 2);
    products.add({front.update, front.update_stride(), size}, -1, b.data(), once.data());
    products.add({front.update, front.update_stride(), size}, -2, twice.data(), twice.data());
    products.run();
    for (int i = 0; i < size; ++i) {
      ASSERT_NEAR(once[i], x[i], 1e-13) << size;
      ASSERT_NEAR(twice[i], 2 * x[i], 1e-13) << size;
    }
  }
}

}  // namespace
}  // namespace powereq
