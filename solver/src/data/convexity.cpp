#include "data/convexity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "common/dense_factor.hpp"
#include "data/entries.hpp"
#include "kkt/backends.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {
namespace {

/// What raises a diagonal entry by a share of itself. A zero one has nothing in its row.
double shift_for(double diagonal, double share) { return diagonal > 0 ? share * diagonal : 1; }

class ConvexityCheck {
 public:
  explicit ConvexityCheck(const Options& options) : options_(options) {}

  std::vector<std::string> warnings;

  void check_sparse(const SparseMatrix& h) {
    if (h.values.empty()) return;
    std::vector<double> diagonal(h.cols);
    for (int j = 0; j < h.cols; ++j) diagonal[j] = entry_at(h, j, j);
    bool dominant = true;
    for (int j = 0; j < h.cols; ++j) {
      double off_diagonal = 0;
      for_column(h, j, [&](int i, double value) {
        check_entry(i, j, value, diagonal[i], diagonal[j]);
        if (i != j) off_diagonal += std::abs(value);
      });
      dominant = dominant && off_diagonal <= diagonal[j] * (1 + tuning::convexity_rounding);
    }
    if (!dominant) check_by_factoring(h, diagonal);
  }

  void check_dense(const DenseTerm& term) {
    const int n = term.size;
    std::vector<double> diagonal(n);
    for (int j = 0; j < n; ++j) diagonal[j] = dense_column(term, j)[j];
    for (int j = 0; j < n; ++j) {
      const double* column = dense_column(term, j);
      for (int i = j; i < n; ++i)
        check_entry(term.first + i, term.first + j, column[i], diagonal[i], diagonal[j]);
    }
    const auto positive_pivots = [&](double share) {
      const OwnedFront front(n, 0);
      for (int j = 0; j < n; ++j) {
        const double* column = dense_column(term, j);
        std::copy(column + j, column + n, front.column(j) + j);
        front.column(j)[j] += shift_for(column[j], share);
      }
      return factor_front(front, options_.threads);
    };
    if (positive_pivots(tuning::convexity_rounding) == n) return;
    const int pivots = positive_pivots(tuning::convexity_allowance);
    if (pivots < n) refuse_at(term.first + pivots);
    warn();
  }

 private:
  std::string name(int variable) const {
    return options_.variable_name ? fmt::format("variable '{}'", options_.variable_name(variable))
                                  : fmt::format("variable {}", variable);
  }

  /// The faults that one entry shows, which make for the clearest messages.
  void check_entry(int i, int j, double value, double diagonal_i, double diagonal_j) const {
    if (i == j && value < 0) {
      throw InputError(
          fmt::format("the Hessian is not convex: the diagonal entry of {} is {}", name(i), value));
    }
    const double most = diagonal_i * diagonal_j * (1 + 2 * tuning::convexity_allowance);
    if (i > j && diagonal_i >= 0 && value * value > most) {
      throw InputError(fmt::format(
          "the Hessian is not convex: the entry of {} and {} is {}, too large for their diagonal "
          "entries {} and {}",
          name(i), name(j), value, diagonal_i, diagonal_j));
    }
  }

  void check_by_factoring(const SparseMatrix& h, const std::vector<double>& diagonal) {
    const int n = h.cols;
    const Problem alone{.cost = std::vector<double>(n),
                        .hessian = h,
                        .constraints = {0, n, std::vector<int>(n + 1)}};
    const SparseMatrix no_rows{n, 0};
    const Options plain{.threads = options_.threads, .memory_limit = options_.memory_limit};
    const KktSystem system{alone, no_rows, plain};
    const std::unique_ptr<KktBackend> backend = analysed_backend(system);
    std::vector<double> shifts(n);
    const auto is_definite = [&](int leading, double share) {
      for (int j = 0; j < n; ++j)
        shifts[j] = shift_for(diagonal[j], j < leading ? share : tuning::pinning_diagonal);
      return backend->factor(shifts);
    };
    if (is_definite(n, tuning::convexity_rounding)) return;
    if (is_definite(n, tuning::convexity_allowance)) return warn();
    // A back end does not say where it broke down, so the later variables are pinned, by bisection.
    int definite = 0, indefinite = n;
    while (indefinite - definite > 1) {
      const int middle = (definite + indefinite) / 2;
      (is_definite(middle, tuning::convexity_allowance) ? definite : indefinite) = middle;
    }
    refuse_at(definite);
  }

  [[noreturn]] void refuse_at(int variable) const {
    throw InputError(fmt::format(
        "the Hessian is not convex: it has a negative eigenvalue, in {} and those before it",
        name(variable)));
  }

  void warn() {
    warnings = {fmt::format(
        "the Hessian is not quite convex: it is accepted as rounded data, since raising its "
        "diagonal by {:g}% makes it so. If its entries are exact, a solution may not be the "
        "minimum",
        100 * tuning::convexity_allowance)};
  }

  const Options& options_;
};

}  // namespace

std::vector<std::string> check_convex(const SparseMatrix& full_hessian,
                                      const std::vector<DenseTerm>& dense_terms,
                                      const Options& options) {
  ConvexityCheck check(options);
  check.check_sparse(full_hessian);
  // Of the terms that share a matrix, the largest stands for all.
  std::map<const SymmetricMatrix*, const DenseTerm*> largest;
  for (const DenseTerm& term : dense_terms) {
    const DenseTerm*& kept = largest[term.matrix.get()];
    if (!kept || term.size > kept->size) kept = &term;
  }
  for (const DenseTerm& term : dense_terms) {
    if (largest[term.matrix.get()] == &term) check.check_dense(term);
  }
  return check.warnings;
}

}  // namespace powereq::qp
