// What a fit aims at in each window.
#pragma once

#include <vector>

#include "history/scores.hpp"
#include "history/windows.hpp"
#include "powereq/fit.hpp"

namespace powereq::fitting {

/// One observed number.
struct Target {
  double observed = 0;
  double per_mwh = 1;  ///< Turns its error into one of price.
  double weight = 1;   ///< The periods that it stands for.
  int quantity = -1;   ///< An index into the observed quantities, or -1 for a forward price.
  int period = 0;      ///< In the history; of a contract, its first.
  int contract = -1;   ///< An index into the contracts of the whole market's equilibrium.
  int forward = -1;    ///< An index into `FitOptions::forwards`.
};

class Targets {
 public:
  /// Those of the windows `used`. Throws InputError for a forward contract that the market lacks.
  Targets(const Market& history, const studies::Windows& windows, const std::vector<int>& used,
          const FitOptions& options);

  int windows() const { return static_cast<int>(targets_.size()); }
  const std::vector<Target>& of(int window) const { return targets_[window]; }
  /// The mean magnitude of the observed prices.
  double typical_price() const { return typical_price_; }

  /// The model's value for each of a window's targets, from the solution of the piece that starts
  /// at `first_period`. It is linear, so it takes rates too.
  std::vector<double> values(int window, int first_period, const std::vector<Observed>& by_zone,
                             const Equilibrium& result) const;

 private:
  void add_forwards(const Market& history, const studies::Windows& windows,
                    const studies::Piece& piece, const std::vector<ForwardPrice>& forwards);

  std::vector<studies::Quantity> quantities_;
  std::vector<std::vector<Target>> targets_;
  double typical_price_ = 1;
};

}  // namespace powereq::fitting
