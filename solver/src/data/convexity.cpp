#include "data/convexity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "common/dense_factor.hpp"
#include "data/definiteness.hpp"
#include "data/entries.hpp"
#include "tuning/convexity.hpp"

namespace powereq::qp {
namespace {

/// The diagonal of one part of H, and what may be added to it.
class Allowance {
 public:
  explicit Allowance(std::vector<double> diagonal)
      : diagonal_(std::move(diagonal)),
        noise_(tuning::curvature_noise * std::max(std::ranges::max(diagonal_), 0.0)) {}

  double diagonal(int j) const { return diagonal_[j]; }
  /// Valid if no entry `is_stray`: a zero then has nothing in its row.
  double for_arithmetic(int j, int entries) const {
    return diagonal_[j] > 0 ? rounding_of_column(entries) * diagonal_[j] : 1;
  }
  double for_data(int j) const {
    return tuning::convexity_allowance * std::max(diagonal_[j], 0.0) + noise_;
  }
  /// Whether an entry lies in the column of a variable that has no positive curvature.
  bool is_stray(int j, double value) const { return value != 0 && diagonal_[j] <= 0; }

 private:
  std::vector<double> diagonal_;
  double noise_;
};

class ConvexityCheck {
 public:
  explicit ConvexityCheck(const Options& options) : options_(options) {}

  Convexity of_sparse(const SparseMatrix& h) const {
    if (h.values.empty()) return Convexity::convex;
    const int n = h.cols;
    std::vector<double> diagonal(n), shifts(n);
    for (int j = 0; j < n; ++j) diagonal[j] = entry_at(h, j, j);
    const Allowance allowance(std::move(diagonal));
    bool is_dominant = true, has_stray = false;
    for (int j = 0; j < n; ++j) {
      double off_diagonal = 0;
      for_column(h, j, [&](int i, double value) {
        check_entry(allowance, 0, i, j, value);
        has_stray = has_stray || allowance.is_stray(j, value);
        if (i != j) off_diagonal += std::abs(value);
      });
      shifts[j] = allowance.for_arithmetic(j, h.starts[j + 1] - h.starts[j]);
      is_dominant = is_dominant && off_diagonal <= allowance.diagonal(j) + shifts[j];
    }
    if (is_dominant && !has_stray) return Convexity::convex;
    Definiteness definiteness(h, options_);
    if (!has_stray && definiteness.holds_with(shifts)) return Convexity::convex;

    const auto is_nearly_convex = [&](int leading) {
      for (int j = 0; j < n; ++j)
        shifts[j] = allowance.for_data(j) * (j < leading ? 1 : tuning::pinning_diagonal);
      return definiteness.holds_with(shifts);
    };
    if (is_nearly_convex(n)) return Convexity::nearly_convex;
    // A back end does not say where it broke down, so the later variables are pinned, by bisection.
    int definite = 0, indefinite = n;
    while (indefinite - definite > 1) {
      const int middle = (definite + indefinite) / 2;
      (is_nearly_convex(middle) ? definite : indefinite) = middle;
    }
    refuse_at(definite);
  }

  Convexity of_dense(const DenseTerm& term) const {
    const int n = term.size;
    std::vector<double> diagonal(n);
    for (int j = 0; j < n; ++j) diagonal[j] = dense_column(term, j)[j];
    const Allowance allowance(std::move(diagonal));
    bool has_stray = false;
    for (int j = 0; j < n; ++j) {
      const double* column = dense_column(term, j);
      for (int i = 0; i < n; ++i) {
        check_entry(allowance, term.first, i, j, column[i]);
        has_stray = has_stray || allowance.is_stray(j, column[i]);
      }
    }
    const auto positive_pivots = [&](const auto& shift) {
      const OwnedFront front(n, 0);
      for (int j = 0; j < n; ++j) {
        const double* column = dense_column(term, j);
        std::copy(column + j, column + n, front.column(j) + j);
        front.column(j)[j] += shift(j);
      }
      return factor_front(front, options_.threads);
    };
    if (!has_stray && positive_pivots([&](int j) { return allowance.for_arithmetic(j, n); }) == n)
      return Convexity::convex;
    const int pivots = positive_pivots([&](int j) { return allowance.for_data(j); });
    if (pivots < n) refuse_at(term.first + pivots);
    return Convexity::nearly_convex;
  }

 private:
  std::string name(int variable) const {
    return options_.variable_name ? fmt::format("variable '{}'", options_.variable_name(variable))
                                  : fmt::format("variable {}", variable);
  }

  /// The faults that one entry shows, which make for the clearest messages. `i` and `j` count from
  /// the variable `first`.
  void check_entry(const Allowance& allowance, int first, int i, int j, double value) const {
    if (i < j) return;
    const auto raised = [&](int k) { return allowance.diagonal(k) + allowance.for_data(k); };
    if (i == j && raised(i) < 0) {
      throw InputError(fmt::format("the Hessian is not convex: the diagonal entry of {} is {}",
                                   name(first + i), value));
    }
    if (i > j && raised(i) >= 0 && value * value > raised(i) * raised(j)) {
      throw InputError(fmt::format(
          "the Hessian is not convex: the entry of {} and {} is {}, too large for their diagonal "
          "entries {} and {}",
          name(first + i), name(first + j), value, allowance.diagonal(i), allowance.diagonal(j)));
    }
  }

  [[noreturn]] void refuse_at(int variable) const {
    throw InputError(fmt::format(
        "the Hessian is not convex: it has a negative eigenvalue, in {} and those before it",
        name(variable)));
  }

  const Options& options_;
};

}  // namespace

double rounding_of_column(int entries) {
  return tuning::convexity_rounding + tuning::convexity_rounding_per_entry * entries;
}

Convexity check_convex(const SparseMatrix& full_hessian, const std::vector<DenseTerm>& dense_terms,
                       const Options& options) {
  const ConvexityCheck check(options);
  Convexity worst = check.of_sparse(full_hessian);
  // Of the terms that share a matrix, the largest stands for all.
  std::map<const SymmetricMatrix*, const DenseTerm*> largest;
  for (const DenseTerm& term : dense_terms) {
    const DenseTerm*& kept = largest[term.matrix.get()];
    if (!kept || term.size > kept->size) kept = &term;
  }
  for (const DenseTerm& term : dense_terms) {
    if (largest[term.matrix.get()] == &term) worst = std::max(worst, check.of_dense(term));
  }
  return worst;
}

}  // namespace powereq::qp
