// Each tile of L is computed in registers and written once, in the layout from which later products
// read both of their operands. BLAS would repack those for every product, and on fronts of up to a
// few thousand rows that costs as much as the arithmetic.
#include "common/dense_factor.hpp"

#include <cmath>

#include "common/parallel.hpp"
#include "common/pivot_guard.hpp"
#include "common/prefetch.hpp"
#include "common/tuning.hpp"

namespace powereq {
namespace {

/// A tile has so many columns, and up to three vectors of rows: as much as the registers hold.
template <class S>
constexpr int group = S::width == 8 ? 8 : 4;

template <class S, int Vectors>
struct Tile {
  /// Sets the tile to the front's entries less the effect of the finished columns `depth`.
  Tile(const FrontMatrix& front, int row, int col, Range depth)
      : front(front),
        row(row),
        col(col),
        cols((col < front.pivots ? front.pivots : front.size()) - col),
        entries(front.column(col) + row),
        stride(col < front.pivots ? front.panel_stride() : front.update_stride()) {
    if (depth.size() >= kernel_tuning::depth_worth_prefetching)
      each([&](int j, int v) { prefetch_line<Cache::first_level>(&entry(j, v)); });
    const int split = std::max(depth.begin, std::min(front.positive, depth.end));
    add_products<-1>({depth.begin, split});
    add_products<1>({split, depth.end});
    each([&](int j, int v) { values[j][v] += entry(j, v); });
  }

  void store() const {
    each([&](int j, int v) { entry(j, v) = values[j][v]; });
  }

  /// Solves with the triangle above it, which makes it a part of L.
  void finish() {
    const double* triangle = front.factor_at(col, col);
    double* out[Vectors];
    for (int v = 0; v < Vectors; ++v) out[v] = front.factor_at(row + v * S::width, col);
    typename S::Vector squares[Vectors] = {};
    each([&](int j, int v) {
      const typename S::Vector x = values[j][v] * triangle[j * strip + j];
      squares[v] += x * x;
      S::at(out[v] + j * strip) = x * front.sign(col + j);
#pragma GCC unroll 8
      for (int i = j + 1; i < group<S>; ++i) values[i][v] -= x * triangle[j * strip + i];
    });
    for (int v = 0; v < Vectors && front.terms; ++v)
      S::at(front.terms + row + v * S::width) += squares[v];
  }

  /// For a square tile on the diagonal. Returns the first pivot that has the wrong sign, if any.
  int factor() {
    double* out = front.factor_at(col, col);
    typename S::Vector terms[Vectors] = {};
    for (int v = 0; v < Vectors && front.terms; ++v)
      terms[v] = S::at(front.terms + row + v * S::width);
#pragma GCC unroll 8
    for (int j = 0; j < group<S>; ++j) {
      if (j >= cols) break;
      const auto in_column = [&](int i) { return values[j][i / S::width][i % S::width]; };
      const double sign = front.sign(col + j), size = sign * in_column(j);
      const double inverse =
          sign / (front.terms ? guarded_pivot(size, terms[j / S::width][j % S::width]) : size);
      if (!(sign * inverse > 0 && std::isfinite(inverse))) return col + j;
      const double root = std::sqrt(sign * inverse);
      for (int v = 0; v < Vectors; ++v) {
        const typename S::Vector x = values[j][v] * (sign * root);
        S::at(out + j * strip + v * S::width) = x;
        terms[v] += x * x;
#pragma GCC unroll 8
        for (int i = j + 1; i < group<S>; ++i)
          values[i][v] -= values[j][v] * (in_column(i) * inverse);
      }
      out[j * strip + j] = root;
    }
    return front.pivots;
  }

  template <int Sign>
  void add_products(Range depth) {
    const double *a[Vectors], *b = front.factor_at(col, 0);
    for (int v = 0; v < Vectors; ++v) a[v] = front.factor_at(row + v * S::width, 0);
#pragma GCC unroll 2
    for (long k = depth.begin * long{strip}; k < depth.end * long{strip}; k += strip) {
#pragma GCC unroll 8
      for (int j = 0; j < group<S>; ++j) {
#pragma GCC unroll 3
        for (int v = 0; v < Vectors; ++v) {
          const typename S::Vector term = S::at(a[v] + k) * b[k + j];
          values[j][v] = Sign > 0 ? values[j][v] + term : values[j][v] - term;
        }
      }
    }
  }

  /// Unrolled, so that the values never leave the registers.
  template <class Visit>
  void each(const Visit& visit) const {
#pragma GCC unroll 8
    for (int j = 0; j < group<S>; ++j) {
      if (j >= cols) break;
#pragma GCC unroll 3
      for (int v = 0; v < Vectors; ++v) visit(j, v);
    }
  }

  typename S::Vector& entry(int j, int v) const {
    return S::at(entries + j * stride + v * S::width);
  }

  const FrontMatrix& front;
  int row, col, cols;
  double* entries;
  std::ptrdiff_t stride;
  typename S::Vector values[group<S>][Vectors] = {};
};

class Factorisation {
 public:
  Factorisation(const FrontMatrix& front, int threads, bool triangular_border)
      : front_(front), threads_(threads), triangular_border_(triangular_border) {}

  /// Right-looking by panels of columns, and left-looking inside a panel.
  int run() {
    const int end = front_.border_start();
    const int widest =
        threads_ > 1 ? kernel_tuning::threaded_panel_columns : kernel_tuning::panel_columns;
    const int panels = (end + widest - 1) / widest;
    const auto panel = [&](int p) { return strips_of({0, end}, p, panels); };
    if (panels > 0) factor_square(panel(0));
    for (int p = 0; p < panels && valid_pivots_ == front_.pivots; ++p)
      eliminate(panel(p), panel(p + 1));
    return valid_pivots_;
  }

 private:
  /// Finishes a panel below its square, applies it to the rest, and factors the next square.
  void eliminate(Range panel, Range next) {
    const int end = triangular_border_ ? front_.border_start() + panel.end : padded(front_.size());
    constexpr int block_rows = kernel_tuning::rows_per_task;
    const auto blocks_from = [&](int row) { return (end - row + block_rows - 1) / block_rows; };
    const auto block_from = [&](int row, int i) {
      return Range{row + i * block_rows, std::min(end, row + (i + 1) * block_rows)};
    };
    parallel_for(threads_, blocks_from(panel.end),
                 [&](int i) { finish(block_from(panel.end, i), panel); });
    // The longest tasks go first.
    const int blocks = blocks_from(next.end), ahead = next.size() > 0 ? 1 : 0;
    parallel_for(threads_, ahead + blocks, [&](int i) {
      if (i >= ahead) return update(block_from(next.end, blocks + ahead - 1 - i), panel);
      update(next, panel);
      factor_square(next);
    });
  }

  Range columns_of(Range panel) const { return {panel.begin, std::min(panel.end, front_.pivots)}; }

  void factor_square(Range panel) {
    valid_pivots_ = vectorised([&, front = front_]<class S>(S) {
      for (int col = panel.begin; col < columns_of(panel).end; col += group<S>) {
        const Range depth{panel.begin, col};
        const int valid = Tile<S, group<S> / S::width>(front, col, col, depth).factor();
        if (valid < front.pivots) return valid;
        for_tiles<S>(front, {col + group<S>, panel.end}, col, depth,
                     [](auto tile) { tile.finish(); });
      }
      return front.pivots;
    });
  }

  void finish(Range rows, Range panel) const {
    vectorised([&, front = front_]<class S>(S) {
      for (int col = panel.begin; col < columns_of(panel).end; col += group<S>)
        for_tiles<S>(front, rows, col, {panel.begin, col}, [](auto tile) { tile.finish(); });
    });
  }

  void update(Range rows, Range panel) const {
    vectorised([&, front = front_]<class S>(S) {
      for (int col = panel.end; col < std::min(rows.end, front.size()); col += group<S>) {
        if (col >= front.pivots && col < front.border_start()) continue;
        for_tiles<S>(front, {std::max(rows.begin, col), rows.end}, col, columns_of(panel),
                     [](auto tile) { tile.store(); });
      }
    });
  }

  template <class S, class Use>
  void for_tiles(const FrontMatrix& front, Range rows, int col, Range depth, const Use& use) const {
    for (int row = rows.begin; row < rows.end; row += 3 * S::width) {
      if (triangular_border_) depth.begin = std::max(depth.begin, row - front.border_start());
      const int vectors = (rows.end - row) / S::width;
      if (vectors >= 3) {
        use(Tile<S, 3>(front, row, col, depth));
      } else if (vectors == 2) {
        use(Tile<S, 2>(front, row, col, depth));
      } else {
        use(Tile<S, 1>(front, row, col, depth));
      }
    }
  }

  const FrontMatrix& front_;
  int threads_;
  bool triangular_border_;
  int valid_pivots_ = front_.pivots;
};

}  // namespace

int factor_front(const FrontMatrix& front, int threads) {
  return Factorisation(front, threads, false).run();
}

int invert_front(const FrontMatrix& front, int threads) {
  return Factorisation(front, threads, true).run();
}

}  // namespace powereq
