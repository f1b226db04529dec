// A part of a history as a market of its own.
#pragma once

#include <vector>

#include "assets/interface/asset_kind.hpp"
#include "batch/carried.hpp"

namespace powereq::studies {

struct Piece {
  int first_period = 0;
  int periods = 0;
  std::vector<int> windows;     ///< Those that take their values from its solution.
  std::vector<StoreEnds> ends;  ///< By store. Empty: they start and end as in the scenario.
};

using Pieces = std::vector<Piece>;

inline void carry_members(Wire& wire, Piece& piece) {
  auto& [first_period, periods, windows, ends] = piece;
  wire(first_period, periods, windows, ends);
}

class PieceCutter {
 public:
  /// `history` must outlive it.
  explicit PieceCutter(const Market& history);

  /// It is seen from as far ahead as the whole was, and has no observations.
  Market market_of(const Piece& piece) const;
  /// The whole horizon, with each series' mean over so many periods as one period.
  Market coarse_market(int merged) const;

 private:
  Market resampled(int first_period, int periods, const Resample& resample) const;

  const Market& history_;
  Market bare_;  ///< With no series, so that a piece is quick to copy from it.
};

}  // namespace powereq::studies
