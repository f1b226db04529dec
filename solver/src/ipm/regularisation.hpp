// How much is added to the two diagonal blocks before factoring.
//
// Too much biases the step, and too little lets rounding spoil the factors, which are computed
// without pivoting. No constant suits every problem. But the residual of a solve shows both
// errors apart, so each amount is moved toward the point where they balance.
#pragma once

#include <algorithm>
#include <cmath>

#include "common/simd.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {

/// The errors of one solve, in units of what is acceptable.
struct SolveErrors {
  double variable_bias = 0;
  double row_bias = 0;
  double variable_rounding = 0;
  double row_rounding = 0;
  double total = 0;

  void merge(const SolveErrors& other) {
    variable_bias = std::max(variable_bias, other.variable_bias);
    row_bias = std::max(row_bias, other.row_bias);
    variable_rounding = std::max(variable_rounding, other.variable_rounding);
    row_rounding = std::max(row_rounding, other.row_rounding);
    total = std::max(total, other.total);
  }
};

class Regularisation {
 public:
  double of_variables() const { return variables_.amount; }
  double of_rows() const { return rows_.amount; }
  /// A large multiplier shows a row whose own unit is small: that of a tiny plant, or one that
  /// leaves no room. It gets the amount in that unit, so that the others need not go without.
  /// Around a dense term it moves `in_steps`, since a back end keeps the factors there for as long
  /// as their diagonal stays the same.
  static double of_row(double amount, double multiplier, bool in_steps) {
    double size = larger(std::abs(multiplier) / tuning::large_multiplier, 1);
    if (in_steps && size > 1) size = std::exp2(std::round(std::log2(size)));
    return larger(amount / (size * size), tuning::least_regularisation);
  }
  /// This one changes only if it must, which lets a back end keep its factors of a dense term
  /// and of the rows that meet nothing else.
  double of_dense_terms() const { return dense_terms_; }

  /// `left` is the error after refinement. Rounding that it failed to remove counts in full.
  void observe(SolveErrors errors, double left) {
    const auto weigh = [&](double& rounding, double bias) {
      const double lasting = left > 1 && rounding > bias ? std::min(left, rounding) : 0;
      rounding += lasting / tuning::rounding_weight;
    };
    weigh(errors.variable_rounding, errors.variable_bias);
    weigh(errors.row_rounding, errors.row_bias);
    seen_.merge(errors);
  }

  /// Call once before each factorisation.
  void rebalance() {
    // Dividing by a small pivot of one kind leaves large terms in the equations of the other.
    variables_.balance(seen_.variable_bias, seen_.row_rounding);
    rows_.balance(seen_.row_bias, seen_.variable_rounding);
    seen_ = {};
  }

  /// After a breakdown. False if there is no room left.
  bool raise() {
    const double smaller = std::min(variables_.amount, rows_.amount);
    if (smaller > tuning::greatest_regularisation) return false;
    for (Part* part : {&variables_, &rows_}) {
      if (part->amount < tuning::lopsided_regularisation * smaller ||
          part->bias < tuning::harmless_solve_error)
        part->raise();
    }
    const double ratio =
        std::min(tuning::dense_regularisation_growth * smaller, tuning::dense_regularisation_ratio);
    dense_terms_ = std::max(dense_terms_, smaller * ratio);
    return true;
  }

 private:
  /// The amount on one of the two diagonal blocks.
  struct Part {
    double amount = tuning::initial_regularisation;
    double least = 0;  ///< As recent breakdowns have shown.
    double bias = 0;

    void raise() { least = amount *= tuning::breakdown_growth; }

    void balance(double new_bias, double rounding) {
      bias = new_bias;
      least /= tuning::breakdown_floor_decay;
      if (std::max(bias, rounding) < tuning::harmless_solve_error) return;
      // Bias grows with the amount and rounding falls with it, so this would make them equal.
      const double negligible = tuning::negligible_solve_error;
      const double factor =
          std::sqrt((tuning::rounding_weight * rounding + negligible) / (bias + negligible));
      if (std::isnan(factor)) return;
      const double change = std::clamp(factor, tuning::fastest_regularisation_fall,
                                       tuning::fastest_regularisation_rise);
      amount = std::clamp(amount * change, std::max(least, tuning::least_regularisation),
                          std::max(amount, tuning::greatest_balanced_regularisation));
    }
  };

  Part variables_;
  Part rows_;
  double dense_terms_ = tuning::initial_dense_regularisation;
  SolveErrors seen_;
};

}  // namespace powereq::qp
