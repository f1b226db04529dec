// Has the solves of a sweep, a backtest or a fit done by other processes or machines.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace powereq {

/// Some of a study's solves. The bytes mean something only to this build of powereq.
struct StudyTask {
  int solves = 0;
  std::string bytes;
};

struct Executor {
  int workers = 1;  ///< How many tasks can run at once.
  /// Returns what `run_task` gives for each task, in order; or nothing, to interrupt the study.
  std::function<std::vector<std::string>(const std::string& study,
                                         const std::vector<StudyTask>& tasks)>
      run;
};

/// It needs no file and keeps nothing, so a task can be run anywhere, and again if a worker is
/// lost. Throws InputError if the bytes are not those of this build.
std::string run_task(std::string_view study, std::string_view task,
                     const std::function<bool()>& interrupted = {});

}  // namespace powereq
