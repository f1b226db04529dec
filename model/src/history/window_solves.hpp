// A backtest's pieces as one batch.
#pragma once

#include "batch/tasks.hpp"
#include "history/piece.hpp"

namespace powereq::studies {

struct SolvedPiece {
  Outcome outcome;
  std::vector<Observed> series;  ///< By zone, over its own periods. Empty if it has no solution.
};

/// `history` is valid, and has no dropouts.
std::vector<SolvedPiece> solve_pieces(const Market& history, const Pieces& pieces,
                                      const SolveBatch& solve);

/// Makes that batch again from its recipe, on a worker.
void serve_backtest(Wire& recipe, const SolveBatch& solve);

}  // namespace powereq::studies
