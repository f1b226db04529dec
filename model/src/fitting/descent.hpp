// Gauss-Newton steps inside a trust region, which is a box around the keys.
#pragma once

#include "fitting/linear_model.hpp"

namespace powereq::fitting {

/// What a move of each key is measured against.
std::vector<double> sizes_of(const std::vector<NumericKey>& keys,
                             const std::vector<double>& values);

class Descent {
 public:
  /// Its arguments must outlive it. It adds its steps to `steps`.
  Descent(const std::vector<NumericKey>& keys, Passes& passes, const Targets& targets,
          const FitOptions& options, std::vector<FitStep>& steps);

  /// Goes on from `values()`, on these windows, until a step would save less than `tolerance` of
  /// the loss. False if it runs out of steps, or of windows with a solution.
  bool run(std::span<const int> windows, double tolerance);

  const std::vector<double>& values() const { return values_; }
  /// At `values()`, with slopes.
  const Pass& pass() const { return pass_; }

 private:
  std::vector<double> next_move(const LinearModel& model, const std::vector<double>& sizes) const;
  void record(const Pass& pass, bool kept);

  const std::vector<NumericKey>& keys_;
  Passes& passes_;
  const Targets& targets_;
  const FitOptions& options_;
  std::vector<FitStep>& steps_;
  std::vector<double> values_;
  Pass pass_;
  double radius_ = 1;  ///< In units of the keys' sizes.
};

}  // namespace powereq::fitting
