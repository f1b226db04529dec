#include "common/symmetric.hpp"

#include "common/parallel.hpp"
#include "common/prefetch.hpp"
#include "common/simd.hpp"

namespace powereq {
namespace {

using kernel_tuning::product_columns;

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
      if (ahead) prefetch_line<Cache::second_level>(columns + (j + Count) * stride + i);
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

int threads_for_symmetric(int threads, int size) {
  return useful_threads(threads, size, kernel_tuning::symmetric_columns_per_thread);
}

SymmetricProducts::SymmetricProducts(std::span<const int> sizes, int threads) : threads_(threads) {
  std::size_t total = 0;
  for (int size : sizes) total += sums_size(size);
  sums_ = Buffer(total);
  queue_.reserve(sizes.size());
}

std::size_t SymmetricProducts::sums_size(int size) const {
  return static_cast<std::size_t>(padded(size)) * threads_for_symmetric(threads_, size);
}

void SymmetricProducts::add(SymmetricView matrix, double weight, const double* in, double* out) {
  double* sums =
      queue_.empty() ? sums_.data() : queue_.back().sums + sums_size(queue_.back().matrix.size);
  queue_.push_back({matrix, weight, in, out, sums});
}

// Threads divide a large matrix among them, and take small ones a product at a time.
void SymmetricProducts::run() {
  const auto large = [&](const Product& product) {
    return product.matrix.size >= 2 * kernel_tuning::symmetric_columns_per_thread;
  };
  std::int64_t small_entries = 0;
  for (auto first = queue_.begin(), last = first; first != queue_.end(); first = last) {
    last = std::find_if(first, queue_.end(),
                        [&](const Product& p) { return p.matrix != first->matrix; });
    if (large(*first)) {
      multiply({first, last});
    } else {
      small_entries += (last - first) * first->matrix.size * first->matrix.size;
    }
  }
  parallel_for(useful_threads(threads_, small_entries / kernel_tuning::cached_entries_per_element),
               static_cast<int>(queue_.size()), [&](int i) {
                 if (!large(queue_[i])) multiply({&queue_[i], 1});
               });
  queue_.clear();
}

void SymmetricProducts::multiply(std::span<const Product> products) const {
  const SymmetricView matrix = products[0].matrix;
  const int size = matrix.size, count = threads_for_symmetric(threads_, size);
  parallel_for(count, count, [&](int part) {
    const int offset = part * padded(size);
    for (const Product& product : products) std::fill_n(product.sums + offset, size, 0);
    const auto start = [&](int i) {
      return std::min(size, padded(triangle_start(size, i, count)));
    };
    vectorised([&, last = start(part + 1)](auto simd) {
      int j = start(part);
      for (; j + product_columns <= last; j += product_columns) {
        for (const Product& p : products)
          add_columns<product_columns>(simd, matrix, j, p.in, p.sums + offset,
                                       &p == products.data());
      }
      for (; j < last; ++j) {
        for (const Product& p : products)
          add_columns<1>(simd, matrix, j, p.in, p.sums + offset, false);
      }
    });
  });
  for (const Product& product : products) {
    double* total = product.sums;
    for (int part = 1; part < count; ++part) {
      for (int i = 0; i < size; ++i) total[i] += total[part * padded(size) + i];
    }
    for (int i = 0; i < size; ++i) product.out[i] = product.weight * total[i];
  }
}

void mirror_lower(double* matrix, std::ptrdiff_t stride, int size) {
  using Pair = Simd<2>;
  constexpr int tile = kernel_tuning::mirror_columns;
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

}  // namespace powereq
