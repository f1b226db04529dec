#include "fitting/linear_model.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace powereq::fitting {
namespace {

using Values = std::vector<double>;

/// The loss is a parabola for errors below this share of the price, so that exact data converge as
/// fast as least squares do.
constexpr double corner_share = 0.01;
/// A slope that would move a target by more than so many typical prices belongs to a jump, such as
/// two plants swapping places, and says nothing of a finite step.
constexpr double steepest_slope = 100;
/// A move of a key's whole size must save this share of the usual loss to be worth making.
constexpr double cost_of_moving = 3e-3;
constexpr int reweightings = 25;

double rounded_magnitude(double error, double corner) { return std::hypot(error, corner) - corner; }

double inner(const Values& a, const Values& b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

Values weighted(Values values, const Values& weights) {
  std::ranges::transform(values, weights, values.begin(), std::multiplies());
  return values;
}

/// Calls `visit(window, index, target, error)`. A period with no contract has no price, and no
/// error.
template <class Visit>
void for_each_error(const Pass& pass, const Targets& targets, const Visit& visit) {
  for (int w = 0; w < pass.size(); ++w) {
    for (int t = 0; t < pass[w].values.size(); ++t) {
      const Target& target = targets.of(w)[t];
      const double error = (pass[w].values[t] - target.observed) * target.per_mwh;
      if (!std::isnan(error)) visit(w, t, target, error);
    }
  }
}

}  // namespace

double loss_of(const Pass& pass, const Pass& other, const Targets& targets) {
  double sum = 0, weight = 0;
  for_each_error(pass, targets, [&](int w, int, const Target& target, double error) {
    if (!other[w].outcome.solved) return;
    sum += target.weight * rounded_magnitude(error, corner_share * targets.typical_price());
    weight += target.weight;
  });
  return weight > 0 ? sum / weight : NAN;
}

LinearModel::LinearModel(const Pass& pass, const Targets& targets, const Values& sizes)
    : corner_(corner_share * targets.typical_price()), slopes_(sizes.size()) {
  for_each_error(pass, targets, [&](int w, int t, const Target& target, double error) {
    errors_.push_back(error);
    weights_.push_back(target.weight);
    for (size_t k = 0; k < sizes.size(); ++k) {
      const double slope = pass[w].slopes[k][t] * target.per_mwh * sizes[k];
      slopes_[k].push_back(std::abs(slope) < steepest_slope * targets.typical_price() ? slope : 0);
    }
  });
  const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
  for (double& weight : weights_) weight /= total;

  Values losses = errors_;
  for (double& loss : losses) loss = rounded_magnitude(loss, corner_);
  Values sorted = losses;
  const auto tenth = sorted.begin() + 9 * std::ssize(sorted) / 10;
  std::ranges::nth_element(sorted, tenth);
  for (double& loss : losses) loss = std::min(loss, *tenth);
  usual_loss_ = inner(losses, weights_);
}

Values LinearModel::errors_after(const Values& move) const {
  Values errors = errors_;
  for (size_t k = 0; k < move.size(); ++k) {
    for (size_t t = 0; t < errors.size(); ++t) errors[t] += slopes_[k][t] * move[k];
  }
  return errors;
}

double LinearModel::loss_after(const Values& move) const {
  Values losses = errors_after(move);
  for (double& loss : losses) loss = rounded_magnitude(loss, corner_);
  return inner(losses, weights_);
}

Values LinearModel::normal_matrix(const Values& weights) const {
  const size_t keys = slopes_.size();
  Values normal(keys * keys);
  for (size_t k = 0; k < keys; ++k) {
    const Values column = weighted(slopes_[k], weights);
    for (size_t l = 0; l <= k; ++l)
      normal[k * keys + l] = normal[l * keys + k] = inner(column, slopes_[l]);
  }
  return normal;
}

// Least squares, reweighted toward least absolute error. Each round lowers the loss.
Values LinearModel::best_move(const Values& lower, const Values& upper) const {
  const int keys = static_cast<int>(slopes_.size());
  Values move(keys);
  const double damping = 2 * cost_of_moving * usual_loss_;
  for (int round = 0; round < reweightings; ++round) {
    Values weights = errors_after(move);
    for (size_t t = 0; t < weights.size(); ++t)
      weights[t] = weights_[t] / std::sqrt(weights[t] * weights[t] + corner_ * corner_);
    const Values normal = normal_matrix(weights), pulls = weighted(errors_, weights);
    qp::Problem problem{.lower = lower, .upper = upper};
    std::vector<qp::Triplet> entries;
    for (int k = 0; k < keys; ++k) {
      problem.cost.push_back(inner(slopes_[k], pulls));
      for (int l = 0; l < keys; ++l)
        entries.push_back({l, k, normal[k * keys + l] + (l == k ? damping : 0)});
    }
    problem.hessian = qp::SparseMatrix::from_triplets(keys, keys, entries);
    const qp::Result best = qp::solve(std::move(problem), {.threads = 1, .check_convexity = false});
    if (best.status != qp::Status::optimal && best.status != qp::Status::inaccurate) break;
    move = best.x;
  }
  return move;
}

std::vector<Leverage> LinearModel::leverages() const {
  const int keys = static_cast<int>(slopes_.size());
  Values entries = normal_matrix(weights_);
  Eigen::Map<Eigen::MatrixXd> normal(entries.data(), keys, keys);
  const Eigen::VectorXd effects = normal.diagonal().cwiseSqrt();
  for (int k = 0; k < keys; ++k) {
    for (int l = 0; l < keys; ++l) {
      const double both = effects[k] * effects[l];
      // The excess over 1 lets keys that are exactly alike be inverted.
      normal(l, k) = l == k ? 1 + 1e-12 : (both > 0 ? normal(l, k) / both : 0);
    }
  }
  const Eigen::LDLT<Eigen::MatrixXd> factors(normal);
  std::vector<Leverage> all;
  for (int k = 0; k < keys; ++k) {
    const Eigen::VectorXd column = factors.solve(Eigen::VectorXd::Unit(keys, k));
    Leverage leverage{effects[k], effects[k] / std::sqrt(std::abs(column[k]))};
    for (int l = 0; l < keys; ++l) {
      if (l != k &&
          (leverage.stand_in < 0 || std::abs(column[l]) > std::abs(column[leverage.stand_in])))
        leverage.stand_in = l;
    }
    all.push_back(leverage);
  }
  return all;
}

}  // namespace powereq::fitting
