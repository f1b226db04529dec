// The dense symmetric matrix in which a block's unknowns are eliminated.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/simd.hpp"
#include "common/tuning.hpp"

namespace powereq {

/// A stretch of a short vector whose entries go to consecutive rows of a front.
struct Run {
  int from;
  int to;
  int length;
};

using Runs = std::vector<Run>;

inline Runs runs_of(std::span<const int> rows) {
  Runs runs;
  for (int i = 0; i < rows.size(); ++i) {
    if (i > 0 && rows[i] == rows[i - 1] + 1) {
      ++runs.back().length;
    } else {
      runs.push_back({i, rows[i], 1});
    }
  }
  return runs;
}

/// A lower triangle that is to be added to a front, at the ascending rows and columns of `runs`.
struct Contribution {
  const double* values;
  std::ptrdiff_t stride;
  double scale;
  std::span<const Run> runs;
};

/// A leading dimension that keeps columns on cache lines, and out of each other's cache sets.
constexpr int leading_dimension(int rows) {
  return padded(rows) + (padded(rows) % kernel_tuning::conflicting_stride == 0 ? widest_vector : 0);
}

/// The factor is held in strips of so many rows, each of which is contiguous.
inline constexpr int strip = widest_vector;

struct Range {
  int begin, end;
  int size() const { return end - begin; }
  bool contains(int i) const { return i >= begin && i < end; }
};

/// One of `parts` nearly equal parts of a range of whole strips. Beyond the last they are empty.
inline Range strips_of(Range range, int part, int parts) {
  if (parts == 1) return part == 0 ? range : Range{range.end, range.end};  // Division is slow.
  const std::int64_t strips = range.size() / strip;
  const auto start = [&](int i) {
    return range.begin + strip * static_cast<int>(strips * std::min(i, parts) / parts);
  };
  return {start(part), start(part + 1)};
}

/// A view of a lower triangle, with the pivots first and the border from the next whole strip on.
struct FrontMatrix {
  int pivots = 0;
  int positive = 0;  ///< So many pivots are variables. The rest are rows, and are negative.
  int border = 0;
  double* panel = nullptr;   ///< The pivots' columns, needed only until they are factored.
  double* update = nullptr;  ///< The other columns, needed until the parent has summed them.
  double* factor = nullptr;  ///< L, needed for the solves.
  double* terms = nullptr;   ///< By row, if the pivots are to be guarded; see pivot_guard.hpp.

  int border_start() const { return padded(pivots); }
  int size() const { return border_start() + border; }
  double sign(int pivot) const { return pivot < positive ? 1 : -1; }
  int panel_stride() const { return leading_dimension(size()); }
  int update_stride() const { return leading_dimension(border); }
  std::size_t panel_size() const { return static_cast<std::size_t>(panel_stride()) * pivots; }
  std::size_t update_size() const { return static_cast<std::size_t>(update_stride()) * border; }
  std::size_t factor_size() const { return strip_offset(padded(size())); }

  /// Column j, to be indexed by rows of the front from j on.
  double* column(int j) const {
    if (j < pivots) return panel + static_cast<std::ptrdiff_t>(j) * panel_stride();
    const std::ptrdiff_t first = border_start();
    return update + (j - first) * update_stride() - first;
  }

  /// L(row, col). The entry in the next column lies `strip` further on.
  double* factor_at(int row, int col) const {
    return factor + strip_offset(row & -strip) + std::ptrdiff_t{col} * strip + (row & (strip - 1));
  }

  /// The pivots' strips end with their diagonal squares.
  std::ptrdiff_t strip_offset(int row) const {
    const std::ptrdiff_t above = std::min(row, border_start());
    return above * (above + strip) / 2 + (row - above) * pivots;
  }

  /// Clears whole strips, since the kernels work on the padding too.
  template <class S>
  void clear_column(S, int j) const {
    if (j >= pivots && j < border_start()) return;
    double* start = column(j);
    for (int i = j & -strip, end = padded(size()); i < end; i += S::width)
      S::at(start + i) = typename S::Vector{};
  }

  /// Adds `values` to column j at the rows of `runs`, leaving out those above the diagonal.
  template <class S>
  void add_lower(S, int j, std::span<const Run> runs, const double* values,
                 double scale = 1) const {
    double* target = column(j);
    for (const Run& run : runs) {
      const double* from = values + run.from;
      double* to = target + run.to;
      int i = std::max(0, j - run.to);
      for (; i + S::width <= run.length; i += S::width) S::at(to + i) += scale * S::at(from + i);
#pragma GCC unroll 8
      for (int left = 0; left < S::width - 1; ++left) {
        if (i + left < run.length) to[i + left] += scale * from[i + left];
      }
    }
  }

  /// Adds the part of a contribution that falls in columns [first, last).
  template <class S>
  void add(S simd, const Contribution& part, int first, int last) const {
    for (std::size_t r = 0; r < part.runs.size() && part.runs[r].to < last; ++r) {
      const Run& run = part.runs[r];
      for (int j = std::max(run.to, first); j < std::min(run.to + run.length, last); ++j) {
        add_lower(simd, j, part.runs.subspan(r),
                  part.values + (run.from + j - run.to) * part.stride, part.scale);
      }
    }
  }

  /// Adds `values` both as column j and as row j.
  template <class S>
  void add_symmetric(S simd, int j, std::span<const Run> runs, const double* values) const {
    add_lower(simd, j, runs, values);
    for (const Run& run : runs) {
      const int count = std::min(run.length, j + 1 - run.to);
      for (int i = 0; i < count; ++i) column(run.to + i)[j] += values[run.from + i];
    }
  }

  /// Adds `value` at (i, j) and at (j, i).
  void add_symmetric(int i, int j, double value) const {
    column(std::min(i, j))[std::max(i, j)] += i == j ? 2 * value : value;
  }
};

}  // namespace powereq
