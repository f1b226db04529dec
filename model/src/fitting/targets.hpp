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
  int place = 0;       ///< Its period or its contract, in the window's market.
  int forward = -1;    ///< An index into `FitOptions::forwards`.
};

class Targets {
 public:
  /// Throws InputError for a forward contract that its window does not hold whole.
  Targets(const Market& history, const std::vector<BacktestWindow>& windows,
          const FitOptions& options);

  const std::vector<Target>& of(int window) const { return targets_[window]; }
  /// The mean magnitude of the observed prices.
  double typical_price() const { return typical_price_; }

  /// The model's value for each of a window's targets. It is linear, so it takes rates too.
  std::vector<double> values(int window, const Market& market, const Equilibrium& result) const;

 private:
  void add_forwards(const Market& history, const studies::WindowCutter& cutter,
                    const std::vector<BacktestWindow>& windows, const FitOptions& options);

  std::vector<studies::Quantity> quantities_;
  std::vector<std::vector<Target>> targets_;
  double typical_price_ = 1;
};

}  // namespace powereq::fitting
