// A pass's errors as linear functions of the keys.
#pragma once

#include <vector>

#include "fitting/passes.hpp"

namespace powereq::fitting {

/// The mean loss of `pass`, on the windows that `other` solved too; NaN if there is none. An
/// error's loss is its magnitude, rounded off near zero, so a spike pulls no harder than any other
/// miss.
double loss_of(const Pass& pass, const Pass& other, const Targets& targets);

/// What one key can do that no other can.
struct Leverage {
  double effect = 0;      ///< The root mean square change in the targets, for a move of its size.
  double own_effect = 0;  ///< What is left of that once the others have undone what they can.
  int stand_in = -1;      ///< The other key whose effect is most like its own.
};

/// Moves are in units of each key's size.
class LinearModel {
 public:
  LinearModel(const Pass& pass, const Targets& targets, const std::vector<double>& sizes);

  /// The loss with its largest tenth of errors cut down to the next. Savings are judged against
  /// this, as spikes would otherwise make every one of them look small.
  double usual_loss() const { return usual_loss_; }
  double loss_after(const std::vector<double>& move) const;
  /// The move within these limits that leaves least loss. Each key pays a little for moving, which
  /// holds still those that the data say nothing of.
  std::vector<double> best_move(const std::vector<double>& lower,
                                const std::vector<double>& upper) const;
  std::vector<Leverage> leverages() const;

 private:
  std::vector<double> errors_after(const std::vector<double>& move) const;
  /// J' diag(weights) J, by columns.
  std::vector<double> normal_matrix(const std::vector<double>& weights) const;

  double corner_;
  double usual_loss_ = 0;
  std::vector<double> errors_;
  std::vector<double> weights_;              ///< They sum to 1.
  std::vector<std::vector<double>> slopes_;  ///< J: [key][target]
};

}  // namespace powereq::fitting
