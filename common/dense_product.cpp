#include "common/dense_product.hpp"

namespace powereq {
namespace {

/// The sums of one tile stay in registers.
template <class S, int Vectors, int Count>
void add_tile(Columns<const double> a, Columns<const double> b, int depth, int row,
              const int* targets, Columns<double> c) {
  typename S::Vector sums[Count][Vectors] = {};
  for (int k = 0; k < depth; ++k) {
#pragma GCC unroll 8
    for (int j = 0; j < Count; ++j) {
#pragma GCC unroll 3
      for (int v = 0; v < Vectors; ++v) sums[j][v] += S::at(a[k] + row + v * S::width) * b[j][k];
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < Count; ++j) {
#pragma GCC unroll 3
    for (int v = 0; v < Vectors; ++v) S::at(c[targets[j]] + row + v * S::width) += sums[j][v];
  }
}

/// Takes `Count` columns at a time, and then half as many.
template <class S, int Vectors, int Count = S::width == 8 ? 8 : 4>
void add_tiles(Columns<const double> a, Columns<const double> b, int depth, int row,
               std::span<const int> targets, Columns<double> c) {
  for (; targets.size() >= Count; targets = targets.subspan(Count), b.values = b[Count])
    add_tile<S, Vectors, Count>(a, b, depth, row, targets.data(), c);
  if constexpr (Count > 1) add_tiles<S, Vectors, Count / 2>(a, b, depth, row, targets, c);
}

}  // namespace

void add_product(Columns<const double> a, Columns<const double> b, int depth, Range rows,
                 std::span<const int> targets, Columns<double> c) {
  vectorised([&]<class S>(S) {
    int row = rows.begin;
    for (; row + 3 * S::width <= rows.end; row += 3 * S::width)
      add_tiles<S, 3>(a, b, depth, row, targets, c);
    for (; row < rows.end; row += S::width) add_tiles<S, 1>(a, b, depth, row, targets, c);
  });
}

}  // namespace powereq
