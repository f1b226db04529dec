// Substitution with a front's factor. It is bound by memory, so it reads several strips side by
// side, and threads share all but the triangle at the top of each panel of columns.
#include "common/dense_factor.hpp"
#include "common/parallel.hpp"
#include "common/prefetch.hpp"
#include "common/tuning.hpp"

namespace powereq {
namespace {

using kernel_tuning::strips_at_once;

template <class S, int Strips>
class Block {
 public:
  Block(const FrontMatrix& front, int row) : row_(row) {
    for (int v = 0; v < vectors; ++v) rows_[v] = front.factor_at(row + v * S::width, 0);
  }

  /// v[rows] -= L[rows, cols] v[cols]
  void subtract(Range cols, double* v) const {
    typename S::Vector sums[vectors] = {};
    for (long k = cols.begin; k < cols.end; ++k) {
#pragma GCC unroll 16
      for (int i = 0; i < vectors; ++i) sums[i] += entries(i, k) * v[k];
    }
#pragma GCC unroll 16
    for (int i = 0; i < vectors; ++i) S::at(v + row_ + i * S::width) -= sums[i];
  }

  /// v[cols] -= L[rows, cols]' v[rows]
  void subtract_transposed(Range cols, double* v) const {
    typename S::Vector x[vectors];
#pragma GCC unroll 16
    for (int i = 0; i < vectors; ++i) x[i] = S::at(v + row_ + i * S::width);
    for (long k = cols.begin; k < cols.end; ++k) {
      typename S::Vector sum = entries(0, k) * x[0];
#pragma GCC unroll 16
      for (int i = 1; i < vectors; ++i) sum += entries(i, k) * x[i];
      v[k] -= S::sum(sum);
    }
  }

 private:
  static constexpr int vectors = Strips * strip / S::width;

  const typename S::Vector& entries(int i, long k) const {
    if (i * S::width % strip == 0)
      prefetch_line<Cache::first_level>(rows_[i] + (k + kernel_tuning::prefetch_columns) * strip);
    return S::at(rows_[i] + k * strip);
  }

  int row_;
  const double* rows_[vectors];
};

template <class S, class Use>
void for_blocks(const FrontMatrix& front, Range rows, const Use& use) {
  constexpr int step = strips_at_once * strip;
  int row = rows.begin;
  for (; row + step <= rows.end; row += step) use(Block<S, strips_at_once>(front, row));
  for (; row < rows.end; row += strip) use(Block<S, 1>(front, row));
}

template <class S>
void subtract(S, const FrontMatrix& front, Range rows, Range cols, double* v) {
  if (cols.size() > 0) for_blocks<S>(front, rows, [&](auto block) { block.subtract(cols, v); });
}

template <class S>
void subtract_transposed(S, const FrontMatrix& front, Range rows, Range cols, double* v) {
  if (cols.size() > 0)
    for_blocks<S>(front, rows, [&](auto block) { block.subtract_transposed(cols, v); });
}

template <class S>
void forward_triangle(S simd, const FrontMatrix& front, Range panel, double* v) {
  for (int top = panel.begin; top < panel.end; top += strips_at_once * strip) {
    const int bottom = std::min(panel.end, top + strips_at_once * strip);
    subtract(simd, front, {top, bottom}, {panel.begin, top}, v);
    for (int row = top; row < bottom; row += strip) {
      subtract(simd, front, {row, row + strip}, {top, row}, v);
      const double* l = front.factor_at(row, row);
      double x[strip];
#pragma GCC unroll 8
      for (int i = 0; i < strip; ++i) {
        if (row + i >= front.pivots) break;
        double value = v[row + i];
#pragma GCC unroll 8
        for (int k = 0; k < i; ++k) value -= l[k * strip + i] * x[k];
        v[row + i] = x[i] = value * l[i * strip + i];
      }
    }
  }
}

template <class S>
void back_triangle(S simd, const FrontMatrix& front, Range panel, double* v) {
  for (int bottom = panel.end; bottom > panel.begin; bottom -= strips_at_once * strip) {
    const int top = std::max(panel.begin, bottom - strips_at_once * strip);
    for (int row = bottom - strip; row >= top; row -= strip) {
      const double* l = front.factor_at(row, row);
      double x[strip] = {};
#pragma GCC unroll 8
      for (int k = strip - 1; k >= 0; --k) {
        if (row + k >= front.pivots) continue;
        double value = v[row + k];
#pragma GCC unroll 8
        for (int i = strip - 1; i > k; --i) value -= l[k * strip + i] * x[i];
        v[row + k] = x[k] = value * l[k * strip + k];
      }
      subtract_transposed(simd, front, {row, row + strip}, {top, row}, v);
    }
    subtract_transposed(simd, front, {top, bottom}, {panel.begin, top}, v);
  }
}

int count_panels(const FrontMatrix& front, int threads) {
  return threads == 1 ? 1 : std::max(1, front.pivots / kernel_tuning::solve_panel_columns);
}

int threads_for_block(int threads, Range rows, Range cols) {
  const std::int64_t entries = std::int64_t{rows.size()} * cols.size();
  return useful_threads(threads, entries / kernel_tuning::factor_entries_per_element);
}

Range pivots_in(const FrontMatrix& front, Range range) {
  return {range.begin, std::min(range.end, front.pivots)};
}

}  // namespace

void forward_substitute(const FrontMatrix& front, double* vector, int threads) {
  const int panels = count_panels(front, threads);
  for (int p = 0; p < panels; ++p) {
    const Range panel = strips_of({0, front.border_start()}, p, panels);
    const Range below{panel.end, padded(front.size())};
    vectorised([&](auto simd) { forward_triangle(simd, front, panel, vector); });
    const int parts = threads_for_block(threads, below, panel);
    parallel_for(threads, parts, [&](int part) {
      vectorised([&](auto simd) {
        subtract(simd, front, strips_of(below, part, parts), pivots_in(front, panel), vector);
      });
    });
  }
}

void back_substitute(const FrontMatrix& front, double* vector, int threads) {
  for (int j = front.positive; j < front.pivots; ++j) vector[j] = -vector[j];
  const int panels = count_panels(front, threads);
  for (int p = panels - 1; p >= 0; --p) {
    const Range panel = strips_of({0, front.border_start()}, p, panels);
    const Range below{panel.end, padded(front.size())};
    const int parts = threads_for_block(threads, below, panel);
    parallel_for(threads, parts, [&](int part) {
      const Range cols = pivots_in(front, strips_of(panel, part, parts));
      vectorised([&](auto simd) { subtract_transposed(simd, front, below, cols, vector); });
    });
    vectorised([&](auto simd) { back_triangle(simd, front, panel, vector); });
  }
}

}  // namespace powereq
