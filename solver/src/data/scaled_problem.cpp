#include "data/scaled_problem.hpp"

#include "support/sparse.hpp"

namespace powereq::qp {
namespace {

/// Cuts the columns into parts of equal work.
std::vector<int> even_cuts(const SparseMatrix& matrix, int parts) {
  const auto work_before = [&](int column) {
    return matrix.starts[column] + tuning::entries_per_column_overhead * column;
  };
  std::vector<int> cuts = {0};
  for (int part = 1, column = 0; part < parts; ++part) {
    while (work_before(column) * parts < work_before(matrix.cols) * part) ++column;
    cuts.push_back(column);
  }
  cuts.push_back(matrix.cols);
  return cuts;
}

}  // namespace

ScaledProblem::ScaledProblem(Problem problem, const Options& options, const Scaling* scaling)
    : options_(options),
      equilibrated_(options.equilibrate || scaling != nullptr),
      original_(std::move(problem)),
      scaling_(scaling         ? *scaling
               : equilibrated_ ? equilibrate(original_)
                               : unit_scaling(original_)) {
  if (equilibrated_) {
    scaled_ = original_;
    apply_scaling(scaling_, original_, scaled_);
  }
  const SparseMatrix& matrix = scaled().constraints;
  const int parts = useful_threads(options.threads, std::ssize(matrix.values));
  parallel_for(parts, 2, [&](int task) {
    if (task == 0) {
      rows_ = transposed(matrix);
      by_rows_ = ColumnProducts(rows_);
    } else {
      by_columns_ = ColumnProducts(matrix);
    }
  });
  column_cuts_ = even_cuts(matrix, parts);
  row_cuts_ = even_cuts(rows_, parts);
  std::vector<int> sizes;
  for (const DenseTerm& term : scaled().dense_terms) sizes.push_back(term.size);
  dense_products_ = SymmetricProducts(sizes, threads());
}

void ScaledProblem::multiply_dense(const double* x, double* product) const {
  for (const DenseTerm& term : scaled().dense_terms) {
    dense_products_.add({dense_column(term, 0), term.matrix->size, term.size}, term.weight,
                        x + term.first, product + term.first);
  }
  dense_products_.run();
}

void ScaledProblem::multiply_hessian(int first, int count, const double* x,
                                     const double* dense_product, ProductBatch& out) const {
  out.multiply(scaled().hessian, first, count, x);
  if (scaled().dense_terms.empty()) return;
  for (int j = 0; j < count; ++j) out.value[j] += dense_product[first + j];
}

}  // namespace powereq::qp
