// One pass of a fit solves pieces of the history side by side, at one value for each key.
#pragma once

#include <map>
#include <vector>

#include "batch/tasks.hpp"
#include "fitting/plan.hpp"

namespace powereq::fitting {

/// All but `outcome` are empty unless it was solved.
struct SolvedWindow {
  Outcome outcome;
  std::vector<double> values;               ///< By target.
  std::vector<std::vector<double>> slopes;  ///< [key][target], if they were asked for.
  std::vector<Observed> series;             ///< By zone, over its own periods, for a report.
};

/// By window. One that a pass leaves out is not solved.
using Pass = std::vector<SolvedWindow>;

/// Whether `pass` solved every window that `other` did.
bool solves_as_much(const Pass& pass, const Pass& other);
bool solves_all(const Pass& pass, const std::vector<int>& windows);

class Passes {
 public:
  /// `plan` and `options` must outlive it.
  Passes(const Plan& plan, const StudyOptions& options, studies::SolveBatch solve);

  enum class Aim {
    values,  ///< Quickly, from the last solutions.
    slopes,  ///< Likewise, with derivatives.
    report,  ///< Afresh, as `solve` would, and with the series.
  };

  /// Throws InputError if the values give no valid market.
  Pass run(const std::vector<double>& values, const studies::Pieces& pieces, Aim aim);

  bool are_interrupted() const {
    return options_.solver.interrupted && options_.solver.interrupted();
  }

 private:
  void write_recipe(studies::Wire& wire) const;

  const Plan& plan_;
  const StudyOptions& options_;
  studies::SolveBatch solve_;
  double memory_;  ///< In bytes, of the process that keeps the solutions.
  /// One set for all windows and passes, so that a thread's analysis serves its next window too.
  Units units_;
  /// By a piece's first period and its length, to start warm from.
  std::map<std::pair<int, int>, Solution> last_solutions_;
};

/// Makes a pass's batch again from its recipe, on a worker.
void serve_fit(studies::Wire& recipe, const studies::SolveBatch& solve);

}  // namespace powereq::fitting
