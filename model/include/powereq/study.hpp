// What sweeps, backtests and the reproduction have in common: many solves, any of which may fail.
#pragma once

#include <functional>
#include <string>

#include "powereq/executor.hpp"
#include "powereq/qp/solver.hpp"

namespace powereq {

struct StudyOptions {
  /// For each solve, except that `threads` and `memory_limit` are shared among those that run at
  /// once, `interrupted` stops the whole study, and `on_iteration` is not called.
  qp::Options solver;
  /// Called on the calling thread as solves end.
  std::function<void(int done, int total)> on_progress;
  /// If it has a `run`, that does the solves, and shows their progress. `threads` is then for each
  /// task, where 0 is one. The scenario of a sweep or a fit must be given as texts.
  Executor executor;
};

/// How one solve of a study ended.
struct Outcome {
  std::string status = "interrupted";  ///< The name of a `qp::Status`, or "bad_input".
  bool solved = false;                 ///< `optimal` or `inaccurate`.
  std::string message;                 ///< The first cause of a failure, or else any warnings.
  int iterations = 0;
};

struct TextFile {
  std::string name;  ///< A relative path.
  std::string text;
};

}  // namespace powereq
