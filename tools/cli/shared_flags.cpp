#include "cli/shared_flags.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "cli/interrupt.hpp"
#include "cli/terminal.hpp"

namespace powereq::cli {
namespace {

bool print_iteration(const qp::Iteration& iteration) {
  if (iteration.number == 0) {
    fmt::print(stderr, "{:>4} {:>17} {:>8} {:>8} {:>8} {:>6} {:>8}\n", "iter", "objective",
               "primal", "dual", "gap", "step", "seconds");
  }
  const qp::Residuals& residuals = iteration.residuals;
  fmt::print(stderr, "{:4} {:17.9e} {:8.1e} {:8.1e} {:8.1e} {:6.3f} {:8.3f}{}{}\n",
             iteration.number, iteration.objective, residuals.primal, residuals.dual, residuals.gap,
             iteration.step, iteration.seconds, iteration.stage.empty() ? "" : "  ",
             iteration.stage);
  return true;
}

}  // namespace

void SolverFlags::add_to(Command& command) {
  command.add("--kkt", kkt, "How the Newton system is factored")
      .choices({"auto", "schur", "sparse"});
  command.add("--threads", threads, "Threads; 0 is one for each core").range(0, 1024);
  command.add("--tolerance", tolerance, "Relative error allowed in the optimality conditions")
      .range(1e-16, 0.1);
  command.add("--max-iterations", max_iterations, "Stop a solve after this many iterations in all")
      .range(0, 1000000);
  command.add("--time-limit", time_limit, "Stop a solve after this many seconds")
      .label("S")
      .range(0, qp::infinity);
  command.add("--quiet", quiet, "Show no progress");
}

qp::Options SolverFlags::options() const {
  qp::Options options{.tolerance = tolerance,
                      .max_iterations = max_iterations,
                      .time_limit = time_limit,
                      .threads = threads};
  if (kkt == "schur") options.kkt = qp::Kkt::schur;
  if (kkt == "sparse") options.kkt = qp::Kkt::sparse;
  options.interrupted = interrupted;
  return options;
}

qp::Options SolverFlags::options_with_progress() const {
  qp::Options with_progress = options();
  if (!quiet) with_progress.on_iteration = print_iteration;
  return with_progress;
}

void ScenarioFlags::add_to(Command& command) {
  command.add("SCENARIO", file, "A scenario file, or a folder that holds scenario.toml").required();
  command.add("--set", settings, "Override a scenario key; * stands for every name. Repeatable")
      .label("KEY=VALUE");
}

std::filesystem::path scenario_file(const std::filesystem::path& path) {
  std::error_code absent;
  return std::filesystem::is_directory(path, absent) ? path / "scenario.toml" : path;
}

std::filesystem::path ScenarioFlags::path() const { return scenario_file(file); }

Scenario ScenarioFlags::read() const {
  Scenario scenario = read_scenario(path(), settings);
  print_warnings(scenario.warnings);
  return scenario;
}

int exit_status(qp::Status status) {
  if (status == qp::Status::optimal) return exit_success;
  return status == qp::Status::interrupted ? exit_interrupted : exit_no_solution;
}

}  // namespace powereq::cli
