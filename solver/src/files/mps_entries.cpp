#include "files/mps_entries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "files/text.hpp"

namespace powereq::qp::files {
namespace {

using NameList = std::vector<std::string>;

/// The place of an entry in `matrix.values`, or -1.
int position(const SparseMatrix& matrix, int row, int col) {
  const auto end = matrix.indices.begin() + matrix.starts[col + 1];
  const auto found = std::lower_bound(matrix.indices.begin() + matrix.starts[col], end, row);
  return found != end && *found == row ? static_cast<int>(found - matrix.indices.begin()) : -1;
}

/// Some readers add repeated entries, and others keep the first or the last, so none is allowed.
SparseMatrix without_repeats(const Entries& entries, const NameList& rows, const NameList& cols,
                             std::string_view advice = "") {
  SparseMatrix matrix = SparseMatrix::from_triplets(
      static_cast<int>(rows.size()), static_cast<int>(cols.size()), entries.triplets);
  if (matrix.values.size() == entries.triplets.size()) return matrix;
  std::vector<std::int64_t> first_line(matrix.values.size());
  for (size_t k = 0;; ++k) {
    const Triplet& entry = entries.triplets[k];
    std::int64_t& first = first_line[position(matrix, entry.row, entry.col)];
    if (first > 0) {
      throw Fault{entries.lines[k],
                  fmt::format("the entry of {} and {} was already given on line {}{}",
                              shown(cols[entry.col]), shown(rows[entry.row]), first, advice)};
    }
    first = entries.lines[k];
  }
}

}  // namespace

SparseMatrix constraint_matrix(const Entries& entries, const NamedProblem& named) {
  return without_repeats(entries, named.row_names, named.variable_names);
}

SparseMatrix hessian_from_triangle(Entries entries, const NamedProblem& named) {
  for (Triplet& entry : entries.triplets) {
    if (entry.row > entry.col) std::swap(entry.row, entry.col);
  }
  return without_repeats(entries, named.variable_names, named.variable_names,
                         "; QUADOBJ lists one triangle, and QMATRIX the full matrix");
}

SparseMatrix hessian_from_full(const Entries& entries, const NamedProblem& named) {
  constexpr double rounding = 1e-9;  // Between the two sides, as a twelve-column field leaves it.
  const NameList& names = named.variable_names;
  const SparseMatrix full = without_repeats(entries, names, names);
  std::vector<Triplet> upper;
  for (size_t k = 0; k < entries.triplets.size(); ++k) {
    const auto [row, col, value] = entries.triplets[k];
    const int at = position(full, col, row);
    const double mirror = at < 0 ? 0 : full.values[at];
    if (std::abs(value - mirror) > rounding * std::abs(value)) {
      throw Fault{entries.lines[k],
                  fmt::format("the entry of {} and {} is {}, but its mirror image is {}; QMATRIX "
                              "lists a full symmetric matrix, and QUADOBJ one triangle",
                              shown(names[row]), shown(names[col]), value,
                              at < 0 ? "missing" : fmt::format("{}", mirror))};
    }
    if (row <= col) upper.push_back({row, col, std::midpoint(value, mirror)});
  }
  return SparseMatrix::from_triplets(full.rows, full.cols, upper);
}

}  // namespace powereq::qp::files
