// Dense symmetric matrices, by columns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace powereq::qp {

struct SymmetricView {
  const double* values;
  std::ptrdiff_t stride;
  int size;
};

/// out = weight M in. The two may be one vector.
struct SymmetricProduct {
  double weight;
  const double* in;
  double* out;
};

/// Reads the lower triangle once for all the products, as that is what takes the time.
void multiply_symmetric(const SymmetricView& matrix, std::span<const SymmetricProduct> products,
                        int threads, double* scratch);

/// How many threads a matrix of this size can keep busy.
int symmetric_parts(int size, int threads);

/// The scratch that each product needs: a padded vector for each part.
std::size_t symmetric_scratch_size(int size, int threads);

/// Fills the upper triangle of a square matrix from its lower one.
void mirror_lower(double* matrix, std::ptrdiff_t stride, int size);

/// Calls `visit(i, j)` for i >= j, in tiles that keep both an entry and its mirror in cache.
template <class Visit>
void for_lower_triangle(std::size_t size, const Visit& visit) {
  constexpr std::size_t tile = 32;
  for (std::size_t top = 0; top < size; top += tile) {
    const std::size_t bottom = std::min(size, top + tile);
    for (std::size_t j = 0; j < bottom; ++j) {
      for (std::size_t i = std::max(top, j); i < bottom; ++i) visit(i, j);
    }
  }
}

}  // namespace powereq::qp
