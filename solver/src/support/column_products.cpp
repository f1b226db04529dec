#include "support/column_products.hpp"

#include <string_view>
#include <unordered_map>

#include "common/simd.hpp"
#include "support/sparse.hpp"

namespace powereq::qp {

void ProductBatch::multiply(const SparseMatrix& matrix, int first, int count, const double* vector,
                            int at) {
  if (matrix.starts[first] == matrix.starts[first + count]) {
    std::fill_n(value + at, count, 0);
    std::fill_n(magnitudes + at, count, 0);
    return;
  }
  for (int j = 0; j < count; ++j) {
    const SparseDot dot = column_dot(matrix, first + j, vector);
    value[at + j] = dot.value;
    magnitudes[at + j] = dot.magnitudes;
  }
}

class ColumnProducts::Builder {
 public:
  explicit Builder(ColumnProducts& out) : out_(out), matrix_(*out.matrix_) {}

  void run() {
    for (int column = 0; column < matrix_.cols;) {
      const int count = stencil_columns(column);
      if (count >= tuning::shortest_stretch) {
        add_stencil(column, count);
        column += count;
        continue;
      }
      if (has_long_stretches(column)) {
        add_long_column(column);
      } else if (out_.runs_.empty() || out_.runs_.back().kind != Kind::irregular) {
        start_run(column, Kind::irregular);
      }
      ++column;
    }
    start_run(matrix_.cols, Kind::irregular);
  }

 private:
  using Seen = std::unordered_map<std::string_view, int>;

  void start_run(int column, Kind kind) {
    out_.runs_.push_back({column, static_cast<int>(out_.stretches_.size()), kind});
  }

  /// What was first noted for values equal to the matrix's from `first` on, or else `place`.
  int first_seen(Seen& seen, int first, int count, int place) const {
    const auto* bytes = reinterpret_cast<const char*>(matrix_.values.data() + first);
    return seen.try_emplace({bytes, count * sizeof(double)}, place).first->second;
  }

  /// How many columns from this one on have their indices in step.
  int stencil_columns(int column) const {
    const std::span<const int> rows = pattern(matrix_, column);
    const int length = static_cast<int>(rows.size());
    if (length == 0 || length > tuning::longest_stencil) return 0;
    const int* first = rows.data();
    int count = 1;
    for (; column + count < matrix_.cols; ++count) {
      const std::span<const int> later = pattern(matrix_, column + count);
      if (later.size() != length) break;
      for (int k = 0; k < length; ++k) {
        const int step = first[length + k] - first[k];
        if ((step != 0 && step != 1) || later[k] != first[k] + count * step) return count;
      }
    }
    return count;
  }

  void add_stencil(int column, int count) {
    start_run(column, Kind::stencil);
    const int start = matrix_.starts[column], length = matrix_.starts[column + 1] - start;
    const int end = static_cast<int>(out_.values_.size());
    const int values = first_seen(stencils_[length - 1], start, count * length, end);
    for (int k = 0; k < length; ++k) {
      const int index = matrix_.indices[start + k];
      out_.stretches_.push_back(
          {index, matrix_.indices[start + length + k] - index, count, values + k * count});
      for (int j = 0; j < count && values == end; ++j)
        out_.values_.push_back(matrix_.values[start + j * length + k]);
    }
  }

  bool has_long_stretches(int column) const {
    const std::span<const int> rows = pattern(matrix_, column);
    if (rows.size() <= tuning::longest_stencil) return false;
    std::size_t stretches = 1;
    for (std::size_t k = 1; k < rows.size(); ++k) stretches += rows[k] == rows[k - 1] + 1 ? 0 : 1;
    return stretches * tuning::shortest_stretch <= rows.size();
  }

  void add_long_column(int column) {
    start_run(column, Kind::long_column);
    const std::vector<int>& indices = matrix_.indices;
    for (int first = matrix_.starts[column], end = matrix_.starts[column + 1]; first < end;) {
      int length = 1;
      while (first + length < end && indices[first + length] == indices[first] + length) ++length;
      const int values = length < tuning::shortest_stretch
                             ? first
                             : first_seen(long_stretches_, first, length, first);
      out_.stretches_.push_back({indices[first], 1, length, values});
      first += length;
    }
  }

  ColumnProducts& out_;
  const SparseMatrix& matrix_;
  Seen stencils_[tuning::longest_stencil];  ///< By length.
  Seen long_stretches_;
};

ColumnProducts::ColumnProducts(const SparseMatrix& matrix) : matrix_(&matrix) {
  Builder(*this).run();
}

void ColumnProducts::multiply(int first, int count, const double* vector, ProductBatch& out) const {
  const auto add_to_stencil = [&](const Stretch& stretch, int skipped, int columns, int at) {
    const double* a = values_.data() + stretch.values + skipped;
    const double* x = vector + stretch.index + std::ptrdiff_t{skipped} * stretch.step;
    double *value = out.value + at, *magnitudes = out.magnitudes + at;
    const auto add = [&](const auto& factor) {
#pragma omp simd
      for (int j = 0; j < columns; ++j) {
        const double term = a[j] * factor(j);
        value[j] += term;
        magnitudes[j] += std::abs(term);
      }
    };
    if (stretch.step == 0) return add([same = *x](int) { return same; });
    add([x](int j) { return x[j]; });
  };
  const auto add_to_long_column = [&](const Stretch& stretch, int at) {
    const double *a = matrix_->values.data() + stretch.values, *x = vector + stretch.index;
    double value = 0, magnitudes = 0;
#pragma omp simd reduction(+ : value, magnitudes)
    for (int k = 0; k < stretch.length; ++k) {
      value += a[k] * x[k];
      magnitudes += std::abs(a[k] * x[k]);
    }
    out.value[at] += value;
    out.magnitudes[at] += magnitudes;
  };
  std::fill_n(out.value, count, 0);
  std::fill_n(out.magnitudes, count, 0);
  auto run = std::prev(std::ranges::upper_bound(runs_, first, {}, &Run::first_column));
  for (int at = 0; at < count; ++run) {
    const int columns = std::min(count, run[1].first_column - first) - at;
    if (run->kind == Kind::irregular) out.multiply(*matrix_, first + at, columns, vector, at);
    vectorised([&](auto) {
      for (int s = run->first_stretch; s < run[1].first_stretch; ++s) {
        if (run->kind == Kind::stencil) {
          add_to_stencil(stretches_[s], first + at - run->first_column, columns, at);
        } else {
          add_to_long_column(stretches_[s], at);
        }
      }
    });
    at += columns;
  }
}

}  // namespace powereq::qp
