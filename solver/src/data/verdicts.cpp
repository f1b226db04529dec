#include "data/verdicts.hpp"

#include <algorithm>

#include "support/sparse.hpp"

namespace powereq::qp {
namespace {

struct Sum {
  double value = 0;
  double magnitudes = 0;

  void add(double term) {
    value += term;
    magnitudes += std::abs(term);
  }
  bool vanishes() const { return std::abs(value) <= tuning::certificate_tolerance * magnitudes; }
};

Sum column_product(const SparseMatrix& matrix, int column, const std::vector<double>& vector) {
  Sum sum;
  for_column(matrix, column, [&](int i, double value) { sum.add(value * vector[i]); });
  return sum;
}

std::vector<Sum> product(const SparseMatrix& matrix, const std::vector<double>& x) {
  std::vector<Sum> sums(matrix.rows);
  for (int j = 0; j < matrix.cols; ++j) {
    for_column(matrix, j, [&](int i, double value) { sums[i].add(value * x[j]); });
  }
  return sums;
}

std::vector<Sum> hessian_product(const Problem& problem, const std::vector<double>& x) {
  std::vector<Sum> sums = product(problem.hessian, x);
  for (const DenseTerm& term : problem.dense_terms) {
    for (int j = 0; j < term.size; ++j) {
      const double* column = dense_column(term, j);
      const double factor = term.weight * x[term.first + j];
      for (int i = 0; i < term.size; ++i) sums[term.first + i].add(column[i] * factor);
    }
  }
  return sums;
}

/// A multiplier times the distance from the bound that its sign points to.
double complementarity(double multiplier, double value, double lower, double upper) {
  return multiplier == 0 ? 0 : multiplier * (value - (multiplier > 0 ? lower : upper));
}

double violation(double value, double lower, double upper) {
  return std::max({lower - value, value - upper, 0.0});
}

bool blocked(double move, double lower, double upper) {
  return (move < 0 && lower > -infinity) || (move > 0 && upper < infinity);
}

bool proves_infeasible(const Problem& problem, const std::vector<double>& weights) {
  Sum margin;
  for (int i = 0; i < row_count(problem); ++i) {
    const double w = weights[i];
    if (w != 0) margin.add(w * (w > 0 ? problem.row_lower[i] : problem.row_upper[i]));
  }
  for (int j = 0; j < variable_count(problem); ++j) {
    const Sum slope = column_product(problem.constraints, j, weights);
    const double best = slope.value > 0 ? problem.upper[j] : problem.lower[j];
    if (std::isfinite(best)) {
      margin.add(-slope.value * best);
    } else if (!slope.vanishes()) {
      return false;
    }
  }
  return margin.value > 0 && !margin.vanishes();
}

bool proves_ray(const Problem& problem, const std::vector<double>& direction) {
  Sum slope;
  for (int j = 0; j < variable_count(problem); ++j) slope.add(problem.cost[j] * direction[j]);
  if (!(slope.value < 0) || slope.vanishes()) return false;
  const std::vector<Sum> moves = product(problem.constraints, direction);
  for (int i = 0; i < row_count(problem); ++i) {
    if (blocked(moves[i].value, problem.row_lower[i], problem.row_upper[i]) &&
        !moves[i].vanishes()) {
      return false;
    }
  }
  const std::vector<Sum> hd = hessian_product(problem, direction);
  return std::all_of(hd.begin(), hd.end(), [](const Sum& sum) { return sum.vanishes(); });
}

/// Scales the vector to a largest entry of 1, and tests it with more and more of its small
/// entries dropped.
template <class Test>
bool passes_once_cleaned(std::vector<double>& vector, const Test& test) {
  double largest = 0;
  for (double entry : vector) {
    if (!std::isfinite(entry)) return false;
    largest = std::max(largest, std::abs(entry));
  }
  if (largest == 0) return false;
  for (double& entry : vector) entry /= largest;
  for (double noise : tuning::certificate_noise_levels) {
    for (double& entry : vector) entry = std::abs(entry) < noise ? 0 : entry;
    if (test()) return true;
  }
  return false;
}

}  // namespace

double worst(const Residuals& residuals) {
  if (std::isnan(residuals.primal + residuals.dual + residuals.gap)) return infinity;
  return std::max({residuals.primal, residuals.dual, residuals.gap});
}

void measure_solution(const Problem& problem, Result& result) {
  const std::vector<double>&x = result.x, &y = result.y, &z = result.z;
  Residuals errors;
  double objective = problem.constant, gap = 0;
  const std::vector<Sum> activity = product(problem.constraints, x);
  for (int i = 0; i < row_count(problem); ++i) {
    const auto [value, magnitudes] = activity[i];
    const double lower = problem.row_lower[i], upper = problem.row_upper[i];
    errors.primal =
        std::max(errors.primal, violation(value, lower, upper) / error_scale(1, value, magnitudes));
    gap += complementarity(y[i], value, lower, upper);
  }
  const std::vector<Sum> hx = hessian_product(problem, x);
  for (int j = 0; j < variable_count(problem); ++j) {
    const Sum aty = column_product(problem.constraints, j, y);
    const double gradient = hx[j].value + problem.cost[j];
    const double error = gradient - aty.value - z[j];
    const double scale =
        error_scale(1, std::abs(gradient) + std::abs(z[j]), aty.magnitudes + hx[j].magnitudes);
    errors.dual = std::max(errors.dual, std::abs(error) / scale);
    errors.primal = std::max(errors.primal, violation(x[j], problem.lower[j], problem.upper[j]));
    gap += x[j] * error + complementarity(z[j], x[j], problem.lower[j], problem.upper[j]);
    objective += x[j] * (problem.cost[j] + hx[j].value / 2);
  }
  errors.gap = std::abs(gap) / gap_scale(objective, problem.constant);
  result.objective = objective;
  result.residuals = errors;
}

bool certify_infeasible(const Problem& problem, std::vector<double>& weights) {
  for (int i = 0; i < row_count(problem); ++i) {
    if (std::isinf(weights[i] > 0 ? problem.row_lower[i] : problem.row_upper[i])) weights[i] = 0;
  }
  return passes_once_cleaned(weights, [&] { return proves_infeasible(problem, weights); });
}

bool certify_ray(const Problem& problem, std::vector<double>& direction) {
  for (int j = 0; j < variable_count(problem); ++j) {
    if (blocked(direction[j], problem.lower[j], problem.upper[j])) direction[j] = 0;
  }
  return passes_once_cleaned(direction, [&] { return proves_ray(problem, direction); });
}

}  // namespace powereq::qp
