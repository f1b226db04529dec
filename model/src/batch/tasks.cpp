#include "batch/tasks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "batch/build_digest.hpp"
#include "batch/carried.hpp"

namespace powereq::studies {
namespace {

/// Each task reads the scenario anew, so there are few. But a longer one would be much to lose with
/// a worker, and could not be cancelled for long.
constexpr int most_solves_in_task = 48;

/// Another build may lay out the bytes otherwise, or find other numbers, under the same version.
std::string signature() {
  return fmt::format("powereq {} build {}", POWEREQ_VERSION, build_digest());
}

std::string_view after_signature(std::string_view bytes) {
  const std::string_view theirs = bytes.substr(0, bytes.find('\n'));
  if (theirs == signature() && theirs != bytes) return bytes.substr(theirs.size() + 1);
  throw InputError(
      fmt::format("a worker has {}, and the study came from another build ({:.60}); install the "
                  "same wheel on all",
                  signature(), theirs));
}

int solves_in_task(const Batch& batch, int workers) {
  // With runs, a task is one, so each solve starts from what it would on so many threads.
  return even_run_length(batch.size, workers,
                         batch.run_length > 1 ? batch.run_length : most_solves_in_task);
}

std::vector<StudyTask> make_tasks(const Batch& batch, const StudyOptions& options) {
  const int length = solves_in_task(batch, std::clamp(options.executor.workers, 1, batch.size));
  qp::Options solver = options.solver;
  if (solver.threads == 0) solver.threads = 1;
  std::vector<StudyTask> tasks;
  for (int first = 0; first < batch.size; first += length) {
    const int count = std::min(length, batch.size - first);
    Wire task;
    task(solver, first, count);
    for (int i = first; i < first + count && batch.given; ++i) batch.given(i, task);
    tasks.push_back({count, task.take_written()});
  }
  return tasks;
}

std::vector<Outcome> solve_elsewhere(const Batch& batch, const StudyOptions& options) {
  std::vector<Outcome> outcomes(batch.size);
  const auto& interrupted = options.solver.interrupted;
  if (batch.size == 0 || (interrupted && interrupted())) return outcomes;
  Wire recipe;
  batch.recipe(recipe);
  const std::vector<StudyTask> tasks = make_tasks(batch, options);
  const std::vector<std::string> replies =
      options.executor.run(signature() + '\n' + recipe.take_written(), tasks);
  if (replies.empty()) return outcomes;
  if (replies.size() != tasks.size()) {
    throw InputError(
        fmt::format("the executor gave {} replies to {} tasks", replies.size(), tasks.size()));
  }
  for (int t = 0, i = 0; t < tasks.size(); ++t) {
    Wire reply(replies[t]);
    if (const auto fault = reply.read<std::optional<std::string>>()) throw InputError(*fault);
    if (reply.read<int>() != i) throw InputError("the executor's replies are out of order");
    for (const int end = i + tasks[t].solves; i < end; ++i) {
      reply(outcomes[i]);
      batch.found(i, reply);
    }
  }
  return outcomes;
}

Batch part_of_batch(const Batch& whole, int first, int count) {
  Batch part{.size = count,
             .run_length = whole.run_length,
             .has_one_thread_each = whole.has_one_thread_each};
  part.market = [&whole, first](int i) { return whole.market(first + i); };
  part.on_solved = [&whole, first](int i, const Market& market, const Equilibrium& equilibrium) {
    whole.on_solved(first + i, market, equilibrium);
  };
  if (!whole.solve) return part;
  part.solve = [&whole, first](int i, const Market& market, MarketSolver& solver) {
    return whole.solve(first + i, market, solver);
  };
  return part;
}

}  // namespace

SolveBatch solver_of_batches(const StudyOptions& options) {
  return [&options](const Batch& batch) {
    return options.executor.run ? solve_elsewhere(batch, options) : solve_batch(batch, options);
  };
}

std::string reply_to_task(std::string_view study, std::string_view task,
                          const std::function<bool()>& interrupted,
                          const std::function<void(Wire& recipe, const SolveBatch&)>& make_batch) {
  Wire recipe(after_signature(study)), asked(task), reply;
  StudyOptions options;
  int first = 0, count = 0;
  asked(options.solver, first, count);
  options.solver.interrupted = interrupted;
  const auto solve = [&](const Batch& batch) {
    if (first < 0 || count < 1 || count > batch.size - first)
      throw InputError("a task is not one of this study's");
    for (int i = first; i < first + count && batch.given; ++i) batch.given(i, asked);
    std::vector<Outcome> outcomes(batch.size);
    std::ranges::move(solve_batch(part_of_batch(batch, first, count), options),
                      outcomes.begin() + first);
    reply(std::optional<std::string>(), first);
    for (int i = first; i < first + count; ++i) {
      reply(outcomes[i]);
      batch.found(i, reply);
    }
    return outcomes;
  };
  try {
    make_batch(recipe, solve);
  } catch (const InputError& error) {
    // It is thrown again where the study runs: a fit takes it for a step too far, and goes on.
    reply = {};
    reply(std::optional<std::string>(error.what()));
  }
  return reply.take_written();
}

}  // namespace powereq::studies
