// What the commands sweep, backtest, fit and reproduce share.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/interrupt.hpp"
#include "cli/shared_flags.hpp"
#include "cli/terminal.hpp"
#include "jobs/study_files.hpp"
#include "powereq/study.hpp"

namespace powereq::cli {

struct StudyFlags {
  std::string out;
  SolverFlags solver;

  void add_to(Command& command) {
    command.add("--out", out, "The folder for the results").label("DIR").required();
    solver.add_to(command);
  }

  /// Calls `study` with options that show a progress bar. After Ctrl-C it does not return.
  template <class Study>
  auto run(const std::string& label, const Study& study) const {
    ProgressBar bar(label, solver.quiet);
    auto result = study(StudyOptions{solver.options(), [&](int n, int all) { bar.show(n, all); }});
    if (interrupted()) exit_after_interrupt();
    return result;
  }

  void write(const std::vector<TextFile>& files, std::vector<std::filesystem::path> inputs) const {
    jobs::write_study(files, out, std::move(inputs));
  }

  std::string path_of(const std::string& name) const {
    return (std::filesystem::path(out) / name).string();
  }
};

}  // namespace powereq::cli
