#include "derivatives/linearisation.hpp"

#include <cmath>

#include "support/sparse.hpp"

namespace powereq::qp {

Linearisation::Linearisation(const ScaledProblem& problem, RefinedKkt& kkt, const Result& solution)
    : problem_(problem),
      kkt_(kkt),
      at_{solution.x, solution.y, solution.z},
      weights_(problem.unknowns()),
      rhs_(problem.unknowns()),
      solution_(problem.unknowns()),
      product_(problem.unknowns()) {
  const int n = problem.variables();
  const Scaling& scaling = problem.scaling();
  for (int j = 0; j < n; ++j) solution_[j] = at_.x[j] / scaling.column[j];
  kkt.multiply_off_diagonal(solution_, product_);
  for (int k = 0; k < problem.unknowns(); ++k) {
    const double value = k < n ? solution_[k] : product_[k];
    const double multiplier = scaling.objective * (k < n ? at_.z[k] * scaling.column[k]
                                                         : at_.y[k - n] / scaling.row[k - n]);
    const double slack = multiplier >= 0 ? value - problem.lower(k) : problem.upper(k) - value;
    const double theta = is_fixed(problem.lower(k), problem.upper(k))
                             ? infinity
                             : std::abs(multiplier) / std::max(slack, tuning::least_slack);
    kkt.diagonal()[k] = std::min(k < n ? theta : 1 / theta, tuning::pinning_diagonal);
    // Where the diagonal is large, an error in the equation hardly moves its unknown.
    weights_[k] = 1 / (1 + kkt.diagonal()[k]);
  }
  if (!kkt.factor()) throw InputError("the optimality conditions cannot be factored there");
}

bool Linearisation::is_at(const Result& solution) const {
  return solution.x == at_.x && solution.y == at_.y && solution.z == at_.z;
}

void Linearisation::solve() {
  double size = 0;
  for (int k = 0; k < problem_.unknowns(); ++k) {
    solution_[k] = rhs_[k];
    size = std::max(size, std::abs(rhs_[k]) * weights_[k]);
  }
  if (size == 0) size = 1;
  kkt_.solve(solution_);
  const double allowed = tuning::derivative_accuracy * size;
  kkt_.refine(rhs_, solution_, {weights_, allowed, allowed});
}

SolutionChange Linearisation::forward(const Disturbance& disturbance) {
  const int n = problem_.variables(), m = problem_.unknowns() - n;
  const Scaling& scaling = problem_.scaling();
  const auto gradient = [&](int j) {
    return disturbance.gradient[j] * scaling.column[j] * scaling.objective;
  };
  const auto bound = [&](int j) { return disturbance.bound[j] / scaling.column[j]; };

  // A held variable first moves with its bound, so that no huge theta multiplies that move.
  std::ranges::fill(solution_.span(), 0);
  for (int j = 0; j < n; ++j) solution_[j] = is_held(j) ? bound(j) : 0;
  kkt_.multiply_off_diagonal(solution_, product_);
  for (int j = 0; j < n; ++j)
    rhs_[j] = (is_held(j) ? 0 : kkt_.diagonal()[j] * bound(j)) - gradient(j) - product_[j];
  for (int i = 0; i < m; ++i)
    rhs_[n + i] = disturbance.bound[n + i] * scaling.row[i] - product_[n + i];
  solve();
  for (int j = 0; j < n; ++j) solution_[j] += is_held(j) ? bound(j) : 0;

  kkt_.multiply_off_diagonal(solution_, product_);
  SolutionChange change{std::vector<double>(n), std::vector<double>(m), std::vector<double>(n)};
  for (int j = 0; j < n; ++j) {
    change.x[j] = solution_[j] * scaling.column[j];
    change.z[j] = (product_[j] + gradient(j)) / (scaling.column[j] * scaling.objective);
  }
  for (int i = 0; i < m; ++i) change.y[i] = -solution_[n + i] * scaling.row[i] / scaling.objective;
  return change;
}

Disturbance Linearisation::reverse(const SolutionChange& weights) {
  const int n = problem_.variables(), m = problem_.unknowns() - n;
  const Scaling& scaling = problem_.scaling();
  const auto on_z = [&](int j) { return weights.z[j] / (scaling.column[j] * scaling.objective); };

  // A weight on dz is one on dx, dy and g, from which dz follows.
  std::ranges::fill(solution_.span(), 0);
  for (int j = 0; j < n; ++j) solution_[j] = on_z(j);
  kkt_.multiply_off_diagonal(solution_, product_);
  for (int j = 0; j < n; ++j) rhs_[j] = weights.x[j] * scaling.column[j] + product_[j];
  for (int i = 0; i < m; ++i)
    rhs_[n + i] = product_[n + i] - weights.y[i] * scaling.row[i] / scaling.objective;
  solve();

  kkt_.multiply_off_diagonal(solution_, product_);
  Disturbance gradient{std::vector<double>(n), std::vector<double>(n + m)};
  for (int j = 0; j < n; ++j) {
    gradient.gradient[j] = (on_z(j) - solution_[j]) * scaling.column[j] * scaling.objective;
    // Theta times a held variable's tiny solution is better had from its equation.
    const double pull = is_held(j) ? rhs_[j] - product_[j] : kkt_.diagonal()[j] * solution_[j];
    gradient.bound[j] = pull / scaling.column[j];
  }
  for (int i = 0; i < m; ++i) gradient.bound[n + i] = solution_[n + i] * scaling.row[i];
  return gradient;
}

}  // namespace powereq::qp
