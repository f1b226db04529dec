#include "batch/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <new>
#include <numeric>
#include <utility>

#include "common/machine.hpp"
#include "common/parallel.hpp"
#include "report/measures.hpp"

namespace powereq::studies {
namespace {

Outcome outcome_of(const Equilibrium& equilibrium) {
  Outcome outcome{.status = std::string(qp::to_string(equilibrium.status)),
                  .solved = report::has_solution(equilibrium),
                  .iterations = equilibrium.iterations};
  if (outcome.solved) {
    outcome.message = fmt::format("{}", fmt::join(equilibrium.warnings, " "));
  } else if (!equilibrium.explanation.empty()) {
    outcome.message = equilibrium.explanation.front();
  }
  return outcome;
}

class Runner {
 public:
  Runner(const Batch& batch, const StudyOptions& options)
      : batch_(batch), options_(options), outcomes_(batch.size) {}

  std::vector<Outcome> run() {
    const int threads = resolve_threads(options_.solver.threads);
    std::vector<int> all(batch_.size);
    std::iota(all.begin(), all.end(), 0);
    if (options_.on_progress) options_.on_progress(0, batch_.size);
    run_side_by_side(all, std::min(threads, batch_.size), threads);
    run_side_by_side(std::exchange(too_large_, {}), 1, threads);
    return std::move(outcomes_);
  }

 private:
  bool stopping() const {
    return failed_ || (options_.solver.interrupted && options_.solver.interrupted());
  }

  void run_side_by_side(const std::vector<int>& indices, int workers, int threads) {
    if (indices.empty()) return;
    qp::Options share = options_.solver;
    share.threads = batch_.has_one_thread_each ? 1 : threads / workers;
    share.on_iteration = nullptr;
    share.interrupted = [this] { return stopping(); };
    if (workers > 1) {
      share.memory_limit =
          (share.memory_limit > 0 ? share.memory_limit : usable_memory()) / workers;
    }
    const int size = static_cast<int>(indices.size());
    const int length = even_run_length(size, workers, batch_.run_length);
    std::atomic<int> next = 0;
    const auto work = [&] {
      MarketSolver solver(share);
      for (int first = next++ * length; first < size; first = next++ * length) {
        bool is_warm = false;
        for (int n = first; n < std::min(first + length, size) && !stopping(); ++n)
          is_warm = attempt(indices[n], solver, is_warm, workers == 1);
      }
    };
    // A future joins its thread when it is destroyed, so none outlives an exception.
    std::vector<std::future<void>> running;
    try {
      for (int w = 0; w < workers; ++w) running.push_back(start(work));
      report_progress(workers);
    } catch (...) {
      failed_ = true;
      throw;
    }
    for (std::future<void>& worker : running) worker.get();
  }

  std::future<void> start(const std::function<void()>& work) {
    return std::async(std::launch::async, [this, work] {
      std::exception_ptr fault;
      try {
        work();
      } catch (...) {
        fault = std::current_exception();
        failed_ = true;
      }
      count(workers_ended_);
      if (fault) std::rethrow_exception(fault);
    });
  }

  /// True if `solver` then holds a solution.
  bool attempt(int index, MarketSolver& solver, bool is_warm, bool alone) {
    bool solving = false;
    const auto refuse = [&](const char* cause) {
      if (solving && !alone) {
        // It may fit once it has all of the memory to itself.
        const std::lock_guard lock(mutex_);
        too_large_.push_back(index);
        return;
      }
      outcomes_[index] = {.status = "bad_input", .message = cause};
      count(done_);
    };
    try {
      const Market market = batch_.market(index);
      solving = true;
      const SolveHints hints{.warm_start = is_warm ? &solver.solution() : nullptr,
                             .is_valid = true};
      const Equilibrium equilibrium =
          batch_.solve ? batch_.solve(index, market, solver) : solver.solve(market, hints);
      outcomes_[index] = outcome_of(equilibrium);
      if (outcomes_[index].solved) batch_.on_solved(index, market, equilibrium);
      count(done_);
      return outcomes_[index].solved;
    } catch (const InputError& error) {
      refuse(error.what());
    } catch (const std::bad_alloc&) {
      refuse("the market does not fit in memory");
    }
    return false;
  }

  void count(int& counter) {
    const std::lock_guard lock(mutex_);
    ++counter;
    changed_.notify_one();
  }

  // Returns when every worker has ended.
  void report_progress(int workers) {
    for (bool ended = false; !ended;) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return done_ > reported_ || workers_ended_ == workers; });
      const bool news = std::exchange(reported_, done_) < done_;
      ended = workers_ended_ == workers;
      if (ended) workers_ended_ = 0;
      lock.unlock();
      if (news && options_.on_progress) options_.on_progress(reported_, batch_.size);
    }
  }

  const Batch& batch_;
  const StudyOptions& options_;
  std::vector<Outcome> outcomes_;
  std::atomic<bool> failed_ = false;
  int reported_ = 0;

  std::mutex mutex_;  // Guards what follows.
  std::condition_variable changed_;
  std::vector<int> too_large_;
  int done_ = 0;
  int workers_ended_ = 0;
};

}  // namespace

int even_run_length(int size, int workers, int longest) {
  const int runs = workers * ((size - 1) / (workers * longest) + 1);
  return (size - 1) / runs + 1;
}

std::vector<Outcome> solve_batch(const Batch& batch, const StudyOptions& options) {
  return Runner(batch, options).run();
}

}  // namespace powereq::studies
