#include "data/scaling.hpp"

#include <algorithm>
#include <cmath>

#include "support/sparse.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {
namespace {

double nearest_power_of_two(double value) { return std::exp2(std::round(std::log2(value))); }

double largest_entry(const DenseTerm& term) {
  double largest = 0;
  for (int j = 0; j < term.size; ++j) largest = std::max(largest, dense_column(term, j)[j]);
  return term.weight * largest;
}

/// One pass of Ruiz's method. Returns the largest factor by which a row or column was off.
double balance(const Problem& problem, Scaling& scaling) {
  std::vector<double> column_norm(scaling.column.size()), row_norm(scaling.row.size());
  for (int j = 0; j < variable_count(problem); ++j) {
    double& norm = column_norm[j];
    for_column(problem.constraints, j, [&](int i, double value) {
      const double size = std::abs(value) * scaling.row[i] * scaling.column[j];
      norm = std::max(norm, size);
      row_norm[i] = std::max(row_norm[i], size);
    });
    for_column(problem.hessian, j, [&](int i, double value) {
      norm = std::max(norm, std::abs(value) * scaling.column[i] * scaling.column[j]);
    });
  }
  // A dense term's matrix may be shared, so its variables take one factor.
  for (const DenseTerm& term : problem.dense_terms) {
    const auto first = column_norm.begin() + term.first;
    const double own = largest_entry(term) * std::pow(scaling.column[term.first], 2);
    std::fill_n(first, term.size, std::max(own, *std::max_element(first, first + term.size)));
  }
  double worst = 1;
  const auto divide = [&](std::vector<double>& factors, const std::vector<double>& norms) {
    for (size_t k = 0; k < factors.size(); ++k) {
      if (norms[k] == 0) continue;
      factors[k] /= std::sqrt(norms[k]);
      worst = std::max({worst, norms[k], 1 / norms[k]});
    }
  };
  divide(scaling.column, column_norm);
  divide(scaling.row, row_norm);
  return worst;
}

/// The geometric mean of the magnitudes that it is given, leaving out zeros and any that reach
/// the limit.
class TypicalSize {
 public:
  explicit TypicalSize(double limit = infinity) : limit_(limit) {}

  void add(double value) {
    if (value == 0 || std::abs(value) >= limit_) return;
    exponents_ += std::ilogb(value);
    ++count_;
  }
  double value() const { return count_ == 0 ? 1 : std::exp2(std::round(exponents_ / count_)); }
  bool empty() const { return count_ == 0; }

 private:
  double limit_;
  double exponents_ = 0;
  int count_ = 0;
};

double typical_bound(const Problem& problem, const Scaling& scaling) {
  TypicalSize bound(scaling.far);
  for (int i = 0; i < row_count(problem); ++i) {
    bound.add(std::min(std::abs(problem.row_lower[i]), std::abs(problem.row_upper[i])) *
              scaling.row[i]);
  }
  if (!bound.empty()) return bound.value();
  for (int j = 0; j < variable_count(problem); ++j) {
    bound.add(problem.lower[j] / scaling.column[j]);
    bound.add(problem.upper[j] / scaling.column[j]);
  }
  return bound.value();
}

double typical_gradient(const Problem& problem, const Scaling& scaling) {
  TypicalSize gradient;
  for (int j = 0; j < variable_count(problem); ++j) {
    double size = std::abs(problem.cost[j]);
    for_column(problem.hessian, j, [&](int i, double value) {
      size = std::max(size, std::abs(value) * scaling.column[i]);
    });
    gradient.add(size * scaling.column[j]);
  }
  for (const DenseTerm& term : problem.dense_terms) {
    const double size = largest_entry(term) * std::pow(scaling.column[term.first], 2);
    for (int j = 0; j < term.size; ++j) gradient.add(size);
  }
  return gradient.value();
}

void balance_matrix(const Problem& problem, Scaling& scaling) {
  for (int pass = 0;
       pass < tuning::ruiz_passes && balance(problem, scaling) > tuning::ruiz_tolerance; ++pass) {
  }
  for (double& factor : scaling.column) factor = nearest_power_of_two(factor);
  for (double& factor : scaling.row) factor = nearest_power_of_two(factor);
}

}  // namespace

Scaling unit_scaling(const Problem& problem) {
  return {std::vector<double>(variable_count(problem), 1),
          std::vector<double>(row_count(problem), 1)};
}

Scaling equilibrate(const Problem& problem) {
  Scaling scaling = unit_scaling(problem);
  scaling.far = tuning::far_bound;
  balance_matrix(problem, scaling);
  // Regularisation is absolute, so the unknowns should be near 1 as well as the matrix.
  const double unit = std::clamp(typical_bound(problem, scaling), 1.0, tuning::largest_unit);
  for (double& factor : scaling.column) factor *= unit;
  for (double& factor : scaling.row) factor /= unit;
  scaling.objective = 1 / typical_gradient(problem, scaling);
  return scaling;
}

Scaling scaling_around(const Problem& problem, const std::vector<double>& x, Scaling scaling) {
  for (int j = 0; j < variable_count(problem); ++j) {
    if (!std::isfinite(x[j]) || dense_term_of(problem, j)) continue;
    scaling.column[j] *= nearest_power_of_two(
        std::clamp(std::abs(x[j]) / scaling.column[j], 1.0, tuning::largest_rescaling));
  }
  scaling.far = infinity;
  std::vector<double> largest(scaling.row.size());
  for (int j = 0; j < variable_count(problem); ++j) {
    for_column(problem.constraints, j, [&](int i, double value) {
      largest[i] = std::max(largest[i], std::abs(value) * scaling.column[j]);
    });
  }
  for (size_t i = 0; i < largest.size(); ++i) {
    if (largest[i] > 0) scaling.row[i] = nearest_power_of_two(1 / largest[i]);
  }
  scaling.objective = 1 / typical_gradient(problem, scaling);
  return scaling;
}

void apply_scaling(const Scaling& scaling, const Problem& problem, Problem& scaled) {
  const SparseMatrix &a = problem.constraints, &h = problem.hessian;
  const auto lower = [&](double bound) { return bound < -scaling.far ? -infinity : bound; };
  const auto upper = [&](double bound) { return bound > scaling.far ? infinity : bound; };
  for (int j = 0; j < variable_count(problem); ++j) {
    const double column = scaling.column[j];
    scaled.cost[j] = problem.cost[j] * column * scaling.objective;
    scaled.lower[j] = lower(problem.lower[j] / column);
    scaled.upper[j] = upper(problem.upper[j] / column);
    for (int k = a.starts[j]; k < a.starts[j + 1]; ++k) {
      scaled.constraints.values[k] = a.values[k] * column * scaling.row[a.indices[k]];
    }
    for (int k = h.starts[j]; k < h.starts[j + 1]; ++k) {
      scaled.hessian.values[k] =
          h.values[k] * column * scaling.column[h.indices[k]] * scaling.objective;
    }
  }
  for (int i = 0; i < row_count(problem); ++i) {
    scaled.row_lower[i] = lower(problem.row_lower[i] * scaling.row[i]);
    scaled.row_upper[i] = upper(problem.row_upper[i] * scaling.row[i]);
  }
  for (size_t t = 0; t < problem.dense_terms.size(); ++t) {
    const DenseTerm& term = problem.dense_terms[t];
    const double column = scaling.column[term.first];
    scaled.dense_terms[t].weight = term.weight * column * column * scaling.objective;
  }
  scaled.constant = problem.constant * scaling.objective;
}

}  // namespace powereq::qp
