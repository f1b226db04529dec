#include "data/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "common/symmetric.hpp"
#include "data/entries.hpp"
#include "support/sparse.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {
namespace {

constexpr double infinite_bound = 1e20;

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> format, Args&&... args) {
  throw InputError(fmt::format(format, std::forward<Args>(args)...));
}

bool nearly_equal(double a, double b) {
  return std::abs(a - b) <= tuning::symmetry_tolerance * std::max(std::abs(a), std::abs(b));
}

SparseMatrix zero_matrix(int rows, int cols) { return {rows, cols, std::vector<int>(cols + 1L)}; }

bool omitted(const SparseMatrix& m) { return m.rows == 0 && m.cols == 0 && m.values.empty(); }

void check_matrix(const SparseMatrix& m, int rows, int cols, const char* name) {
  if (m.rows != rows || m.cols != cols) {
    refuse("{} is {} by {}, but the costs and bounds call for {} by {}", name, m.rows, m.cols, rows,
           cols);
  }
  if (m.starts.size() != cols + 1L || m.starts.front() != 0 ||
      !std::is_sorted(m.starts.begin(), m.starts.end()) || m.indices.size() != m.starts.back() ||
      m.values.size() != m.indices.size()) {
    refuse("{} has column starts that do not fit its {} columns, {} indices and {} values", name,
           cols, m.indices.size(), m.values.size());
  }
  for (int j = 0; j < cols; ++j) {
    int previous = -1;
    for_column(m, j, [&](int i, double value) {
      if (i < 0 || i >= rows) refuse("{} has an entry at ({}, {}), outside it", name, i, j);
      if (i <= previous) refuse("{} has entry ({}, {}) repeated or out of order", name, i, j);
      if (!std::isfinite(value)) refuse("{} has the value {} at ({}, {})", name, value, i, j);
      previous = i;
    });
  }
}

void check_form(const SparseMatrix& h, HessianForm form, int i, int j, double value) {
  if (form == HessianForm::full) {
    const double mirror = entry_at(h, j, i);
    if (nearly_equal(value, mirror)) return;
    refuse(
        "the Hessian is not symmetric: entry ({}, {}) is {} and entry ({}, {}) is {}. If it holds "
        "one triangle, set hessian_form to upper or lower",
        i, j, value, j, i, mirror);
  }
  if (value != 0 && (form == HessianForm::upper) != (i < j)) {
    refuse(
        "the Hessian is stated to be its {} triangle, but has entry ({}, {}). If it is the whole "
        "matrix, set hessian_form to full",
        form == HessianForm::upper ? "upper" : "lower", i, j);
  }
}

void check_symmetric(const SymmetricMatrix& matrix, size_t term) {
  const size_t n = matrix.size;
  for_lower_triangle(n, [&](size_t i, size_t j) {
    const double value = matrix.values[j * n + i], mirror = matrix.values[i * n + j];
    if (std::isfinite(value) && std::isfinite(mirror) && nearly_equal(value, mirror)) return;
    refuse("dense term {} is not finite and symmetric: entry ({}, {}) is {} and its mirror {}",
           term, i, j, value, mirror);
  });
}

void normalise_dense_terms(std::vector<DenseTerm>& terms, int n) {
  std::set<const SymmetricMatrix*> checked;
  for (size_t t = 0; t < terms.size(); ++t) {
    const DenseTerm& term = terms[t];
    if (!term.matrix || term.size < 1 || term.size > term.matrix->size ||
        term.matrix->values.size() != static_cast<size_t>(term.matrix->size) * term.matrix->size) {
      refuse("dense term {} needs a square matrix with at least its {} rows", t, term.size);
    }
    if (term.first < 0 || term.first > n - term.size) {
      refuse("dense term {} runs outside the {} variables", t, n);
    }
    if (!std::isfinite(term.weight) || term.weight < 0) {
      refuse("dense term {} has the weight {}", t, term.weight);
    }
    if (checked.insert(term.matrix.get()).second) check_symmetric(*term.matrix, t);
  }
  std::ranges::sort(terms, {}, &DenseTerm::first);
  for (size_t t = 1; t < terms.size(); ++t) {
    if (terms[t].first < terms[t - 1].first + terms[t - 1].size)
      refuse("two dense terms share variable {}", terms[t].first);
  }
}

}  // namespace

void check_options(const Options& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    refuse("the tolerance is {}; it must lie between 0 and 1", options.tolerance);
  }
  if (options.max_iterations < 0) refuse("the iteration limit is {}", options.max_iterations);
  if (!(options.time_limit >= 0)) refuse("the time limit is {}", options.time_limit);
  if (options.threads < 0) refuse("the number of threads is {}", options.threads);
  if (!(options.memory_limit >= 0)) refuse("the memory limit is {}", options.memory_limit);
}

void check_cost(const std::vector<double>& cost, int size) {
  if (cost.size() != size) refuse("there are {} costs for {} variables", cost.size(), size);
  for (int j = 0; j < size; ++j) {
    if (!std::isfinite(cost[j])) refuse("the cost of variable {} is {}", j, cost[j]);
  }
}

void normalise_bounds(std::vector<double>& lower, std::vector<double>& upper, int size,
                      const char* what) {
  if (lower.empty()) lower.assign(size, -infinity);
  if (upper.empty()) upper.assign(size, infinity);
  if (lower.size() != size || upper.size() != size) {
    refuse("there are {} lower and {} upper bounds for {} {}s", lower.size(), upper.size(), size,
           what);
  }
  for (int k = 0; k < size; ++k) {
    if (!(lower[k] < infinite_bound && upper[k] > -infinite_bound)) {
      refuse("{} {} has the bounds {} and {}, which no number lies between", what, k, lower[k],
             upper[k]);
    }
    if (lower[k] <= -infinite_bound) lower[k] = -infinity;
    if (upper[k] >= infinite_bound) upper[k] = infinity;
  }
}

SparseMatrix full_hessian(const SparseMatrix& given, HessianForm form, int size) {
  if (omitted(given)) return zero_matrix(size, size);
  check_matrix(given, size, size, "the Hessian");
  // Mirroring every entry gives a symmetric pattern that does not depend on the values.
  const double share = form == HessianForm::full ? 0.5 : 1;
  std::vector<Triplet> entries;
  for (int j = 0; j < size; ++j) {
    for_column(given, j, [&](int i, double value) {
      if (i == j) return entries.push_back({i, j, value});
      check_form(given, form, i, j, value);
      entries.push_back({i, j, share * value});
      entries.push_back({j, i, share * value});
    });
  }
  if (entries.size() == given.values.size()) return given;
  return SparseMatrix::from_triplets(size, size, entries);
}

void normalise(Problem& problem) {
  const int n = variable_count(problem);
  const int m = omitted(problem.constraints) ? 0 : problem.constraints.rows;
  if (m < 0 || problem.cost.size() + m > std::numeric_limits<int>::max() / 2) {
    refuse("{} variables and {} rows cannot be held", problem.cost.size(), m);
  }
  check_cost(problem.cost, n);
  if (!std::isfinite(problem.constant)) refuse("the objective constant is {}", problem.constant);
  if (omitted(problem.constraints)) problem.constraints = zero_matrix(0, n);
  check_matrix(problem.constraints, m, n, "the constraint matrix");
  if (m > 0 && problem.row_lower.empty() && problem.row_upper.empty()) {
    refuse("the constraint matrix has {} rows, and there are no row bounds", m);
  }
  normalise_bounds(problem.lower, problem.upper, n, "variable");
  normalise_bounds(problem.row_lower, problem.row_upper, m, "row");
  problem.hessian = full_hessian(problem.hessian, problem.hessian_form, n);
  problem.hessian_form = HessianForm::full;
  normalise_dense_terms(problem.dense_terms, n);
}

}  // namespace powereq::qp
