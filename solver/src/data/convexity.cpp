#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "common/dense_factor.hpp"
#include "data/checks.hpp"
#include "kkt/backends.hpp"
#include "support/sparse.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {
namespace {

constexpr double allowance = tuning::convexity_allowance;

double shift_for(double diagonal) { return diagonal > 0 ? allowance * diagonal : 1; }

/// The faults that one entry shows, which make for the clearest messages.
void check_entry(int i, int j, double value, double diagonal_i, double diagonal_j) {
  if (i == j && value < 0) {
    throw InputError(fmt::format("the Hessian is not convex: diagonal entry {} is {}", i, value));
  }
  if (i > j && diagonal_i >= 0 && value * value > diagonal_i * diagonal_j * (1 + 2 * allowance)) {
    throw InputError(fmt::format(
        "the Hessian is not convex: entry ({}, {}) is {}, too large for the diagonal entries {} "
        "and {}",
        i, j, value, diagonal_i, diagonal_j));
  }
}

void check_sparse(const SparseMatrix& h, const Options& options) {
  if (h.values.empty()) return;
  std::vector<double> diagonal(h.cols);
  for (int j = 0; j < h.cols; ++j) {
    for_column(h, j, [&](int i, double value) { diagonal[j] += i == j ? value : 0; });
  }
  bool dominant = true;
  for (int j = 0; j < h.cols; ++j) {
    double off_diagonal = 0;
    for_column(h, j, [&](int i, double value) {
      check_entry(i, j, value, diagonal[i], diagonal[j]);
      if (i != j) off_diagonal += std::abs(value);
    });
    dominant = dominant && off_diagonal <= diagonal[j] * (1 + allowance);
  }
  if (dominant) return;

  const Problem alone{.cost = std::vector<double>(h.cols),
                      .hessian = h,
                      .constraints = {0, h.cols, std::vector<int>(h.cols + 1)}};
  const SparseMatrix no_rows{h.cols, 0};
  const Options plain{.threads = options.threads, .memory_limit = options.memory_limit};
  for (double& entry : diagonal) entry = shift_for(entry);
  const KktSystem system{alone, no_rows, plain};
  if (!analysed_backend(system)->factor(diagonal)) {
    throw InputError("the Hessian is not convex: it has a negative eigenvalue");
  }
}

void check_dense(const DenseTerm& term, int threads) {
  const int n = term.size;
  const OwnedFront front(n, 0);
  std::vector<double> diagonal(n);
  for (int j = 0; j < n; ++j) diagonal[j] = dense_column(term, j)[j];
  for (int j = 0; j < n; ++j) {
    const double* column = dense_column(term, j);
    for (int i = j; i < n; ++i) {
      check_entry(term.first + i, term.first + j, column[i], diagonal[i], diagonal[j]);
    }
    std::copy(column + j, column + n, front.column(j) + j);
    front.column(j)[j] += shift_for(column[j]);
  }
  if (factor_front(front, threads) < n) {
    throw InputError(fmt::format(
        "the Hessian is not convex: the dense term at variable {} has a negative eigenvalue",
        term.first));
  }
}

}  // namespace

void check_convex(const SparseMatrix& full_hessian, const std::vector<DenseTerm>& dense_terms,
                  const Options& options) {
  check_sparse(full_hessian, options);
  // Of the terms that share a matrix, the largest stands for all.
  std::map<const SymmetricMatrix*, const DenseTerm*> largest;
  for (const DenseTerm& term : dense_terms) {
    const DenseTerm*& kept = largest[term.matrix.get()];
    if (!kept || term.size > kept->size) kept = &term;
  }
  for (const DenseTerm& term : dense_terms) {
    if (largest[term.matrix.get()] == &term) check_dense(term, options.threads);
  }
}

}  // namespace powereq::qp
