// How much is added to the two diagonal blocks before factoring.
//
// Too much biases the step, and too little lets rounding spoil the factors, which are computed
// without pivoting. No constant suits every problem. But the residual of a solve shows both
// errors apart, so each amount is moved toward the point where they balance.
#pragma once

#include <algorithm>
#include <cmath>

namespace powereq::qp {

/// The errors of one solve, in units of what is acceptable.
struct SolveErrors {
  double variable_bias = 0;
  double row_bias = 0;
  double rounding = 0;
  double total = 0;

  void merge(const SolveErrors& other) {
    variable_bias = std::max(variable_bias, other.variable_bias);
    row_bias = std::max(row_bias, other.row_bias);
    rounding = std::max(rounding, other.rounding);
    total = std::max(total, other.total);
  }
};

/// What a breakdown raises. Raising both amounts is the safer, but can hold back a variable that
/// has far to go.
enum class Remedy { both, less_biased };

class Regularisation {
 public:
  explicit Regularisation(Remedy remedy) : remedy_(remedy) {}

  Remedy remedy() const { return remedy_; }
  double of_variables() const { return variables_.amount; }
  double of_rows() const { return rows_.amount; }
  /// This one changes only if it must, which lets a back end keep its factors of a dense term.
  double of_dense_terms() const { return dense_terms_; }

  void observe(const SolveErrors& errors) { seen_.merge(errors); }

  /// Call once before each factorisation.
  void rebalance() {
    variables_.balance(seen_.variable_bias, seen_.rounding);
    rows_.balance(seen_.row_bias, seen_.rounding);
    seen_ = {};
  }

  /// After a breakdown. False if there is no room left.
  bool raise() {
    const double smaller = std::min(variables_.amount, rows_.amount);
    if (smaller > 1e-3) return false;
    if (Part* alone = part_to_raise_alone()) {
      alone->raise();
    } else {
      for (Part* part : {&variables_, &rows_}) {
        // One that is far the larger, and already biases the step, is not the cure.
        if (part->amount < 1e3 * smaller || part->bias < calm) part->raise();
      }
    }
    // A dense term is spared at first, but ends with enough for one that is barely semidefinite.
    dense_terms_ = std::max(dense_terms_, smaller * std::min(1e6 * smaller, 10.0));
    return true;
  }

 private:
  static constexpr double calm = 0.1;  // An error below this is not worth a change.

  struct Part {
    double amount = 1e-9;
    double least = 0;  ///< As recent breakdowns have shown.
    double bias = 0;

    void raise() { least = amount *= 10; }

    void balance(double new_bias, double rounding) {
      bias = new_bias;
      least /= 3;
      if (std::max(bias, rounding) < calm) return;
      // Refinement removes rounding errors much faster than bias, so they count for less.
      constexpr double rounding_weight = 1e-2, negligible = 1e-4;
      const double factor =
          std::sqrt((rounding_weight * rounding + negligible) / (bias + negligible));
      if (std::isnan(factor)) return;
      amount = std::clamp(amount * std::clamp(factor, 1e-2, 10.0), std::max(least, 1e-18),
                          std::max(amount, 1e-8));
    }
  };

  Part* part_to_raise_alone() {
    if (remedy_ == Remedy::both || std::max(variables_.amount, rows_.amount) >= 1e-4)
      return nullptr;
    Part& less = variables_.bias < rows_.bias ? variables_ : rows_;
    if (std::max(variables_.bias, rows_.bias) <= std::max(1.0, 3 * less.bias)) return nullptr;
    less.bias *= 10;  // As it will be once raised.
    return &less;
  }

  Remedy remedy_;
  Part variables_;
  Part rows_;
  double dense_terms_ = 1e-11;
  SolveErrors seen_;
};

}  // namespace powereq::qp
