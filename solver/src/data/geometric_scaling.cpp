#include "data/geometric_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/sparse.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {
namespace {

enum class DatumKind : signed char { matrix_entry, bound, other };

/// One number of the problem. If v holds the binary logarithms of the factors, that of the scaled
/// number is log + power * v[first] + v[second].
struct Datum {
  int first, second;
  float log, weight;
  signed char power;
  DatumKind kind;

  double change(const std::vector<double>& v) const { return power * v[first] + v[second]; }
};

/// The factors are numbered: columns, rows, the objective, and one that stays at 1.
class LogarithmFit {
 public:
  LogarithmFit(const Problem& problem, const std::vector<double>& diagonal, const Scaling& start) {
    const int n = variable_count(problem), objective = n + row_count(problem), one = objective + 1;
    for (double factor : start.column) v_.push_back(std::log2(factor));
    for (double factor : start.row) v_.push_back(std::log2(factor));
    v_.insert(v_.end(), {std::log2(start.objective), 0});
    data_.reserve(problem.constraints.values.size() + 2 * v_.size());
    for (int j = 0; j < n; ++j) {
      for_column(problem.constraints, j,
                 [&](int i, double value) { add(value, j, 1, n + i, DatumKind::matrix_entry); });
      add(problem.cost[j], j, 1, objective, DatumKind::other);
      add(diagonal[j], j, 2, objective, DatumKind::other);
      add(telling_bound(problem.lower[j], problem.upper[j]), j, -1, one, DatumKind::bound);
    }
    for (int i = 0; i < row_count(problem); ++i) {
      const double lower = problem.row_lower[i], upper = problem.row_upper[i];
      add(telling_bound(lower, upper), n + i, 1, one,
          is_range(lower, upper) ? DatumKind::bound : DatumKind::other);
    }
  }

  void discount_outliers() {
    for (Datum& datum : data_) datum.weight = weight_of(datum.kind, datum.log + datum.change(v_));
  }

  /// Weighted least squares, by conjugate gradients with a diagonal preconditioner.
  void minimise() {
    const size_t size = v_.size();
    std::vector<double> residual(size), inverse(size), direction(size), image(size);
    for (const Datum& datum : data_) {
      spread(datum, -(datum.log + datum.change(v_)), residual);
      inverse[datum.first] += 1.0 * datum.weight * datum.power * datum.power;
      inverse[datum.second] += datum.weight;
    }
    for (double& entry : inverse) entry = entry > 0 ? 1 / entry : 0;
    inverse.back() = 0;
    double norm = infinity;
    for (int step = 0; step < tuning::geometric_steps; ++step) {
      const double norm_before = std::exchange(norm, 0);
      for (size_t k = 0; k < size; ++k) norm += residual[k] * residual[k] * inverse[k];
      if (norm < tuning::geometric_tolerance) return;
      const double kept = norm / norm_before;
      for (size_t k = 0; k < size; ++k)
        direction[k] = residual[k] * inverse[k] + kept * direction[k];
      std::ranges::fill(image, 0);
      for (const Datum& datum : data_) spread(datum, datum.change(direction), image);
      const double length =
          norm / std::inner_product(direction.begin(), direction.end(), image.begin(), 0.0);
      for (size_t k = 0; k < size; ++k) {
        v_[k] += length * direction[k];
        residual[k] -= length * image[k];
      }
    }
  }

  void read(Scaling& scaling) const {
    auto next = v_.begin();
    const auto factor = [&] {
      return std::exp2(std::clamp(*next++, -tuning::most_scaling_bits, tuning::most_scaling_bits));
    };
    std::ranges::generate(scaling.column, factor);
    std::ranges::generate(scaling.row, factor);
    scaling.objective = factor();
  }

 private:
  /// Huber's weights limit the pull of an outlier, such as a 1e-16 that stands for zero. A large
  /// entry of A is always believed, since it dominates its row. A large bound may stand for
  /// infinity, and there may be many, so its pull fades.
  static float weight_of(DatumKind kind, double log) {
    const double excess = kind == DatumKind::matrix_entry ? -log : std::abs(log);
    const auto huber = static_cast<float>(1 / std::max(1.0, excess / tuning::outlier_bits));
    if (kind != DatumKind::bound) return huber;
    return tuning::weight_of_bounds * (log > 0 ? huber * huber * huber : huber);
  }

  static void spread(const Datum& datum, double amount, std::vector<double>& sums) {
    sums[datum.first] += datum.weight * amount * datum.power;
    sums[datum.second] += datum.weight * amount;
  }

  void add(double value, int first, signed char power, int second, DatumKind kind) {
    if (value == 0) return;
    const auto log = static_cast<float>(std::log2(std::abs(value)));
    data_.push_back({first, second, log,
                     kind == DatumKind::bound ? tuning::first_weight_of_bounds : 1, power, kind});
  }

  std::vector<Datum> data_;
  std::vector<double> v_;
};

}  // namespace

void fit_logarithms(const Problem& problem, const std::vector<double>& diagonal, Scaling& scaling) {
  LogarithmFit fit(problem, diagonal, scaling);
  fit.minimise();
  for (int round = 0; round < tuning::reweighting_rounds; ++round) {
    fit.discount_outliers();
    fit.minimise();
  }
  fit.read(scaling);
}

}  // namespace powereq::qp
