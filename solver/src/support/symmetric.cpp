#include "support/symmetric.hpp"

#include "support/parallel.hpp"
#include "support/simd.hpp"

namespace powereq::qp {
namespace {

constexpr int group = 8;

/// Adds the effect of `Count` columns of the triangle, and of their mirror, to y. With `ahead` it
/// asks for the next columns meanwhile.
template <int Count, class S>
void add_columns(S, const SymmetricView& matrix, int first, const double* x, double* y,
                 bool ahead) {
  const std::ptrdiff_t stride = matrix.stride;
  const double* columns = matrix.values + first * stride;
  const int size = matrix.size;
  double factors[Count], sums[Count] = {};
  typename S::Vector vector_sums[Count] = {};
  std::copy_n(x + first, Count, factors);
  const auto one_row = [&](int i, int count) {
    double sum = 0;
    for (int j = 0; j < count; ++j) {
      sum += columns[j * stride + i] * factors[j];
      sums[j] += columns[j * stride + i] * x[i];
    }
    y[i] += sum;
  };
  int i = first;
  for (int j = 0; j < Count; ++j, ++i) {
    one_row(i, j);
    sums[j] += columns[j * stride + i] * x[i];
  }
  for (; i + S::width <= size; i += S::width) {
    typename S::Vector sum = S::at(y + i);
    const typename S::Vector here = S::at(x + i);
#pragma GCC unroll 8
    for (int j = 0; j < Count; ++j) {
      if (ahead) __builtin_prefetch(columns + (j + Count) * stride + i, 0, 2);
      const typename S::Vector entries = S::at(columns + j * stride + i);
      sum += entries * factors[j];
      vector_sums[j] += entries * here;
    }
    S::at(y + i) = sum;
  }
  for (; i < size; ++i) one_row(i, Count);
#pragma GCC unroll 8
  for (int j = 0; j < Count; ++j) y[first + j] += sums[j] + S::sum(vector_sums[j]);
}

}  // namespace

int symmetric_parts(int size, int threads) { return std::clamp(size / 128, 1, threads); }

std::size_t symmetric_scratch_size(int size, int threads) {
  return static_cast<std::size_t>(padded(size)) * symmetric_parts(size, threads);
}

void multiply_symmetric(const SymmetricView& matrix, std::span<const SymmetricProduct> products,
                        int threads, double* scratch) {
  if (products.empty()) return;
  const int size = matrix.size, parts = symmetric_parts(size, threads);
  const auto sums = [&](int part, std::size_t product) {
    return scratch + (part * products.size() + product) * padded(size);
  };
  parallel_for(threads, parts, [&](int part) {
    std::fill(sums(part, 0), sums(part + 1, 0), 0);
    const auto start = [&](int i) {
      return std::min(size, padded(triangle_start(size, i, parts)));
    };
    vectorised([&, last = start(part + 1)](auto simd) {
      int j = start(part);
      for (; j + group <= last; j += group) {
        for (std::size_t p = 0; p < products.size(); ++p)
          add_columns<group>(simd, matrix, j, products[p].in, sums(part, p), p == 0);
      }
      for (; j < last; ++j) {
        for (std::size_t p = 0; p < products.size(); ++p)
          add_columns<1>(simd, matrix, j, products[p].in, sums(part, p), false);
      }
    });
  });
  for (std::size_t p = 0; p < products.size(); ++p) {
    double* total = sums(0, p);
    for (int part = 1; part < parts; ++part) {
      for (int i = 0; i < size; ++i) total[i] += sums(part, p)[i];
    }
    for (int i = 0; i < size; ++i) products[p].out[i] = products[p].weight * total[i];
  }
}

void mirror_lower(double* matrix, std::ptrdiff_t stride, int size) {
  using Pair = Simd<2>;
  constexpr int tile = 8;
  for (int left = 0; left < size; left += tile) {
    const int right = std::min(size, left + tile);
    int i = left;
    const auto one_row = [&] {
      for (int j = left; j < std::min(i, right); ++j)
        matrix[i * stride + j] = matrix[j * stride + i];
    };
    for (; i < right; ++i) one_row();
    for (; i + 1 < size; i += 2) {
      for (int j = left; j < left + tile; j += 2) {
        const Pair::Vector a = Pair::at(matrix + j * stride + i),
                           b = Pair::at(matrix + (j + 1) * stride + i);
        Pair::at(matrix + i * stride + j) = Pair::Vector{a[0], b[0]};
        Pair::at(matrix + (i + 1) * stride + j) = Pair::Vector{a[1], b[1]};
      }
    }
    if (i < size) one_row();
  }
}

}  // namespace powereq::qp
