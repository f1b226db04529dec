#include "ipm/starting_point.hpp"

#include <cmath>

#include "ipm/reductions.hpp"
#include "support/sparse.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {
namespace {

struct Interval {
  double lower, upper;

  Interval(const ScaledProblem& problem, int k)
      : lower(problem.lower(k)), upper(problem.upper(k)) {}
  bool fixed() const { return is_fixed(lower, upper); }
  bool free() const { return !has_lower() && !has_upper(); }
  bool has_lower() const { return lower > -infinity; }
  bool has_upper() const { return upper < infinity; }
  double width() const { return upper - lower; }

  /// The nearest point at least `margin` inside, or `share` of the width if that is less.
  double inside(double value, double margin, double share) const {
    margin = std::min(margin, share * width());
    return std::min(std::max(value, lower + margin), upper - margin);
  }

  /// Where an iterate may begin. Anywhere but in the middle of a very narrow interval, the
  /// multipliers of its two bounds would be enormous and not cancel.
  double start_near(double value, double margin) const {
    const bool is_narrow = width() < tuning::narrow_start_share * margin;
    return is_narrow ? lower + width() / 2 : inside(value, margin, tuning::deepest_start_share);
  }

  /// The bounds are first replaced by the penalty weight * (v - centre)^2 / 2.
  double centre() const {
    return inside(0, width() < infinity ? tuning::penalty_centre_margin : 0, 0.5);
  }
  double penalty_weight(double cost = 0) const {
    if (free()) return 0;
    return std::max(std::clamp(1 / (width() * width()), 1.0, tuning::largest_penalty_weight),
                    can_hold(cost) ? tuning::penalty_weight_of_cost * std::abs(cost) : 0);
  }
  /// Whether it has the bound to which a multiplier of this sign belongs.
  bool can_hold(double multiplier) const { return multiplier > 0 ? has_lower() : has_upper(); }
};

/// Puts unknown k at `value` with the net multiplier `z`, plus `mu / s` on each of its bounds.
/// Returns the number of its bounds.
int place(const Interval& bounds, int k, int variables, double value, double z, double mu,
          Iterate& point) {
  const auto set = [&](Side& side, bool present, double slack, double multiplier) {
    present = present && !bounds.fixed();
    side.slack[k] =
        present
            ? std::max({slack, tuning::least_relative_slack * std::abs(value), tuning::least_slack})
            : 1;
    side.multiplier[k] = present ? std::max(multiplier, 0.0) + mu / side.slack[k] : 0;
    return present ? 1 : 0;
  };
  point.value[k] = value;
  // A multiplier is not believed where its bound is much further off than the other.
  const double to_lower = value - bounds.lower, to_upper = bounds.upper - value;
  const auto credence = [](double own, double other) {
    return std::min(1.0, tuning::credible_distance_ratio * other / own);
  };
  const int count =
      set(point.lower, bounds.has_lower(), to_lower, z * credence(to_lower, to_upper)) +
      set(point.upper, bounds.has_upper(), to_upper, -z * credence(to_upper, to_lower));
  if (k >= variables) {
    point.y[k - variables] =
        bounds.fixed() ? z : point.lower.multiplier[k] - point.upper.multiplier[k];
  }
  return count;
}

/// How far the penalised problem's solution is outside the bounds, and its largest multiplier that
/// no bound can take.
struct PenaltyEffect {
  double violation = 0;
  double multiplier = 0;

  void merge(const PenaltyEffect& other) {
    violation = std::max(violation, other.violation);
    multiplier = std::max(multiplier, other.multiplier);
  }
};

bool solve_with_penalties(const ScaledProblem& problem, RefinedKkt& kkt, Buffer& solution) {
  const int n = problem.variables();
  Buffer& diagonal = kkt.diagonal();
  parallel_ranges(problem.threads(), 0, problem.unknowns(), [&](int first, int last) {
    for (int k = first; k < last; ++k) {
      const Interval bounds(problem, k);
      if (k < n) {
        const double cost = problem.scaled().cost[k];
        diagonal[k] = bounds.fixed() ? tuning::pinning_diagonal : bounds.penalty_weight(cost);
        solution[k] = diagonal[k] * bounds.centre() - cost;
      } else {
        diagonal[k] =
            bounds.fixed() ? 0 : std::min(1 / bounds.penalty_weight(), tuning::pinning_diagonal);
        solution[k] = bounds.centre();
      }
    }
  });
  if (!kkt.factor()) return false;
  kkt.solve(solution);
  return true;
}

/// Places the point as near to these values and net multipliers as products of `mu` allow.
template <class Multiplier>
void centre_on(const ScaledProblem& problem, double mu, const Buffer& values,
               const Multiplier& multiplier, Iterate& point) {
  const auto part = [&](int first, int last) {
    Total pairs;
    for (int k = first; k < last; ++k) {
      const Interval bounds(problem, k);
      const double z = multiplier(k);
      // An active bound keeps its multiplier and gets a small slack; an inactive one the reverse.
      const double margin = mu / std::max(std::abs(z), std::sqrt(mu));
      const double value = bounds.start_near(values[k], margin);
      const double slack = z > 0 ? value - bounds.lower : bounds.upper - value;
      const double excess =
          bounds.fixed() ? z : std::copysign(std::max(std::abs(z) - mu / slack, 0.0), z);
      pairs.value += place(bounds, k, problem.variables(), value, excess, mu, point);
    }
    return pairs;
  };
  point.pairs = parallel_reduce(problem.threads(), 0, problem.unknowns(), part).value;
}

}  // namespace

bool start_cold(const ScaledProblem& problem, RefinedKkt& kkt, Buffer& work, Iterate& point) {
  if (!solve_with_penalties(problem, kkt, work)) return false;
  const int n = problem.variables();
  // From here on `work` holds the gradients of the penalties, which estimate the multipliers.
  const auto read_estimates = [&](int first, int last) {
    PenaltyEffect effect;
    for (int k = first; k < last; ++k) {
      const Interval bounds(problem, k);
      const double centre = bounds.centre(), diagonal = kkt.diagonal()[k];
      const double value = point.value[k] = k < n ? work[k] : centre + diagonal * work[k];
      work[k] = k < n ? diagonal * (centre - value) : -work[k];
      if (bounds.fixed() || bounds.free()) continue;
      effect.merge({std::max(bounds.lower - value, value - bounds.upper),
                    bounds.can_hold(work[k]) ? 0 : std::abs(work[k])});
    }
    return effect;
  };
  const PenaltyEffect effect =
      parallel_reduce(problem.threads(), 0, problem.unknowns(), read_estimates);
  const double margin = std::max(1.0, tuning::start_margin_share * effect.violation);
  const double mu = margin * std::max(1.0, effect.multiplier) *
                    (problem.units().are_inferred() ? 1 : tuning::start_mu_share_in_stated_units);
  const auto move_inside = [&](int first, int last) {
    Total pairs;
    for (int k = first; k < last; ++k) {
      const Interval bounds(problem, k);
      // A large multiplier gets a small slack, so that all products are near mu.
      const double depth = std::min(margin, mu / std::abs(work[k]));
      const double value = bounds.start_near(point.value[k], depth);
      pairs.value += place(bounds, k, n, value, work[k], mu, point);
    }
    return pairs;
  };
  point.pairs = parallel_reduce(problem.threads(), 0, problem.unknowns(), move_inside).value;
  return true;
}

void start_warm(const ScaledProblem& problem, const Result& earlier, ResidualVectors& residuals,
                Buffer& work, Iterate& point) {
  const int n = problem.variables(), all = problem.unknowns();
  const Scaling& scaling = problem.scaling();
  const auto multiplier = [&](int k) {
    return scaling.objective *
           (k < n ? earlier.z[k] * scaling.column[k] : earlier.y[k - n] / scaling.row[k - n]);
  };
  for (int j = 0; j < n; ++j) work[j] = earlier.x[j] / scaling.column[j];
  for (int k = n; k < all; ++k) work[k] = column_dot(problem.rows(), k - n, work.data()).value;

  centre_on(problem, tuning::warm_probe_mu, work, multiplier, point);
  residuals.evaluate(point);
  const double change = std::max(residuals.relative().primal, residuals.relative().dual);
  const double mu = std::clamp(tuning::warm_mu_share * change, tuning::least_warm_mu, 1.0);
  centre_on(problem, mu, work, multiplier, point);
}

void recentre(const ScaledProblem& problem, double mu, Iterate& point) {
  const auto multiplier = [&, n = problem.variables()](int k) {
    return k < n ? point.lower.multiplier[k] - point.upper.multiplier[k] : point.y[k - n];
  };
  centre_on(problem, mu, point.value, multiplier, point);
}

}  // namespace powereq::qp
