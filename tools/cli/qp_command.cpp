#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/shared_flags.hpp"
#include "cli/terminal.hpp"
#include "common/files/staged_output.hpp"
#include "powereq/qp/files.hpp"

namespace powereq::cli {
namespace {

namespace fs = std::filesystem;
using qp::Status;

struct QpFlags {
  std::string file;
  std::string dec;
  std::string solution;
  bool json = false;
  SolverFlags solver;

  std::vector<fs::path> inputs() const {
    return dec.empty() ? std::vector<fs::path>{file} : std::vector<fs::path>{file, dec};
  }
};

bool has_solution(const qp::Result& result) {
  return result.status == Status::optimal || result.status == Status::inaccurate;
}

bool has_certificate(const qp::Result& result) {
  return result.status == Status::infeasible || result.status == Status::unbounded;
}

qp::Result solve_file(const qp::NamedProblem& named, const QpFlags& flags) {
  qp::Options options = flags.solver.options_with_progress();
  if (named.maximise && options.on_iteration) {
    options.on_iteration = [print = options.on_iteration](qp::Iteration iteration) {
      iteration.objective = 0 - iteration.objective;
      return print(iteration);
    };
  }
  try {
    return qp::solve(named.problem, std::move(options));
  } catch (const InputError& error) {
    const char* note = named.maximise ? " (the file maximises, so its objective was negated)" : "";
    throw InputError(fmt::format("{}: {}{}", flags.file, error.what(), note));
  }
}

void save_solution(const qp::NamedProblem& named, const qp::Result& result, const QpFlags& flags) {
  if (!has_solution(result) && !has_certificate(result)) {
    return print_warnings({fmt::format("there is nothing to write to {}", flags.solution)});
  }
  const fs::path file = fs::absolute(flags.solution);
  StagedOutput output(file.parent_path(), flags.inputs());
  qp::write_solution(output.open(file.filename()), named, result);
  output.commit();
}

void print_json(const qp::Result& result, double objective) {
  using Json = nlohmann::ordered_json;
  const auto& [primal, dual, gap] = result.residuals;
  const qp::Timings& timings = result.timings;
  const Json json = {{"status", qp::to_string(result.status)},
                     {"objective", has_solution(result) ? Json(objective) : Json()},
                     {"iterations", result.iterations},
                     {"solve_seconds", timings.total},
                     {"kkt", result.kkt},
                     {"residuals", {{"primal", primal}, {"dual", dual}, {"gap", gap}}},
                     {"phase_seconds",
                      {{"setup", timings.setup},
                       {"factor", timings.factor},
                       {"solve", timings.solve},
                       {"vectors", timings.vectors}}},
                     {"format", 1}};
  fmt::print("{}\n", json.dump(2));
}

void print_result(const qp::NamedProblem& named, const qp::Result& result, double objective) {
  const qp::Problem& problem = named.problem;
  fmt::print("problem     {} variables, {} rows, {} matrix entries, {} Hessian entries\n",
             problem.cost.size(), problem.row_lower.size(), problem.constraints.values.size(),
             problem.hessian.values.size());
  fmt::print("status      {}{}\n", qp::to_string(result.status),
             has_certificate(result) ? ", with a checked certificate" : "");
  if (has_solution(result)) {
    fmt::print("objective   {:.10g}{}\n", objective, named.maximise ? " (a maximum)" : "");
  }
  if (!has_certificate(result)) {
    const auto& [primal, dual, gap] = result.residuals;
    fmt::print("residuals   primal {:.1e}, dual {:.1e}, gap {:.1e}\n", primal, dual, gap);
  }
  fmt::print("iterations  {} in {:.3g} s, on the {} back end\n", result.iterations,
             result.timings.total, result.kkt);
}

int run_qp(const QpFlags& flags) {
  if (!flags.solution.empty()) check_not_an_input(flags.solution, flags.inputs());
  qp::NamedProblem named = qp::read_mps(flags.file);
  print_warnings(named.warnings);
  if (!flags.dec.empty()) named.problem.blocks = qp::read_dec(flags.dec, named);

  const qp::Result result = solve_file(named, flags);
  if (result.status == Status::interrupted) return exit_interrupted;
  if (!flags.solution.empty()) save_solution(named, result, flags);
  const double objective = named.maximise ? 0 - result.objective : result.objective;
  if (flags.json) {
    print_json(result, objective);
  } else {
    print_result(named, result, objective);
  }
  return exit_status(result.status);
}

}  // namespace

void add_qp_command(Commands& commands) {
  Command& command = commands.emplace_back("qp", "Solve a convex QP or LP from an MPS or QPS file");
  auto& flags = command.storage<QpFlags>();
  command.add("FILE", flags.file, "MPS or QPS, fixed or free, gzipped or not").required();
  command.add("--dec", flags.dec, "Blocks for the Schur back end, as GCG and SCIP write them")
      .label("FILE");
  command.add("--solution", flags.solution, "Write the solution and its duals, or the certificate")
      .label("FILE");
  command.add("--json", flags.json, "Print the summary as one JSON object");
  flags.solver.add_to(command);
  command.examples = {"powereq qp QAFIRO.qps.gz --json --quiet",
                      "powereq qp market.qps --dec market.dec --solution market.sol"};
  command.run = [&flags] { return run_qp(flags); };
}

}  // namespace powereq::cli
