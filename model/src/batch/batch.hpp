// Solves many markets side by side.
#pragma once

#include <functional>
#include <vector>

#include "powereq/study.hpp"
#include "solving/market_solver.hpp"

namespace powereq::studies {

class Wire;

/// The functions are called from several threads at once, each time with another index.
struct Batch {
  int size = 0;
  /// An InputError from here becomes the outcome of that index.
  std::function<Market(int index)> market;
  /// Called for each market that has a solution.
  std::function<void(int index, const Market&, const Equilibrium&)> on_solved;
  /// If set, it does the solve, with a solver that the thread keeps from one market to the next.
  std::function<Equilibrium(int index, const Market&, MarketSolver&)> solve;
  /// Otherwise each market is taken as valid. In runs of so many, each starts from the solution of
  /// the one before. A run stays on one thread, so its results do not depend on the others' pace.
  int run_length = 1;
  /// No solve takes threads that are to spare, as they would change its rounding.
  bool has_one_thread_each = false;

  // The rest lets an executor have it solved elsewhere; see tasks.hpp.

  /// Writes the kind of study, and what another process needs to make the same batch.
  std::function<void(Wire&)> recipe;
  /// Carry what one index's solve reads besides that, if anything, and all that it writes.
  std::function<void(int index, Wire&)> given, found;
};

/// The length of the runs, such that every worker gets as many.
int even_run_length(int size, int workers, int longest);

/// On this machine's threads.
std::vector<Outcome> solve_batch(const Batch& batch, const StudyOptions& options);

}  // namespace powereq::studies
