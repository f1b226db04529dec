// Flags that several commands take.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "powereq/qp/solver.hpp"
#include "powereq/scenario.hpp"

namespace powereq::cli {

struct SolverFlags {
  std::string kkt = "auto";
  int threads = 0;
  double tolerance = qp::Options{}.tolerance;
  double time_limit = qp::infinity;
  bool quiet = false;
  int max_iterations = qp::Options{}.max_iterations;

  /// --kkt, --threads, --tolerance, --max-iterations, --time-limit and --quiet.
  void add_to(Command& command);
  /// Options that obey Ctrl-C and print nothing.
  qp::Options options() const;
  /// The same, with a line for each iteration on standard error unless --quiet is given.
  qp::Options options_with_progress() const;
};

/// `path`, or the scenario.toml inside it if it is a folder.
std::filesystem::path scenario_file(const std::filesystem::path& path);

struct ScenarioFlags {
  std::string file;
  std::vector<std::string> settings;

  /// SCENARIO and --set.
  void add_to(Command& command);
  /// The scenario file, also where SCENARIO is its folder.
  std::filesystem::path path() const;
  /// Reads the scenario, and prints its warnings.
  Scenario read() const;
};

/// `exit_success` only for `optimal`.
int exit_status(qp::Status status);

}  // namespace powereq::cli
