// Dense symmetric matrices, by columns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "common/memory.hpp"
#include "common/tuning.hpp"

namespace powereq {

struct SymmetricView {
  const double* values;
  std::ptrdiff_t stride;
  int size;

  bool operator==(const SymmetricView&) const = default;
};

/// How many threads a pass over a matrix of this size can keep busy.
int threads_for_symmetric(int threads, int size);

/// Products that are queued and then found together. Reading a large matrix is what takes the time,
/// so neighbours in the queue that share one share a single pass over its lower triangle.
class SymmetricProducts {
 public:
  SymmetricProducts() = default;
  /// Has room for one product with a matrix of each of these sizes.
  SymmetricProducts(std::span<const int> sizes, int threads);

  /// Queues out = weight M in. The two may be one vector.
  void add(SymmetricView matrix, double weight, const double* in, double* out);
  void run();

 private:
  struct Product {
    SymmetricView matrix;
    double weight;
    const double* in;
    double* out;
    double* sums;  ///< A vector for each thread.
  };

  std::size_t sums_size(int size) const;
  void multiply(std::span<const Product> products) const;

  int threads_ = 1;
  std::vector<Product> queue_;
  Buffer sums_;
};

/// Fills the upper triangle of a square matrix from its lower one.
void mirror_lower(double* matrix, std::ptrdiff_t stride, int size);

/// Calls `visit(i, j)` for i >= j, in tiles that keep both an entry and its mirror in cache.
template <class Visit>
void for_lower_triangle(std::size_t size, const Visit& visit) {
  constexpr std::size_t tile = kernel_tuning::walk_rows;
  for (std::size_t top = 0; top < size; top += tile) {
    const std::size_t bottom = std::min(size, top + tile);
    for (std::size_t j = 0; j < bottom; ++j) {
      for (std::size_t i = std::max(top, j); i < bottom; ++i) visit(i, j);
    }
  }
}

}  // namespace powereq
