#include "common/team.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>

#include "common/tuning.hpp"

namespace powereq {

/// Makes one thread wait for a condition. It spins at first, as most waits are short, then sleeps.
class Parker {
 public:
  template <class Ready>
  void park_until(const Ready& ready) {
    const auto end = std::chrono::steady_clock::now() + kernel_tuning::spin_time;
    do {
      for (int i = 0; i < kernel_tuning::spins_between_yields; ++i) {
        if (ready()) return;
#if defined(__x86_64__)
        __builtin_ia32_pause();
#endif
      }
      std::this_thread::yield();
    } while (std::chrono::steady_clock::now() < end);
    std::unique_lock lock(mutex_);
    for (asleep_ = true; !ready(); asleep_ = true) condition_.wait(lock);
    asleep_ = false;
  }

  /// Call after making the waiter's condition true.
  void unpark() {
    if (!asleep_ || !asleep_.exchange(false)) return;
    // Once the lock is free, the waiter has either seen its condition or is listening.
    mutex_.lock();
    mutex_.unlock();
    condition_.notify_one();
  }

 private:
  std::atomic<bool> asleep_ = false;
  std::mutex mutex_;
  std::condition_variable condition_;
};

/// The tasks that nobody has taken, and how many helpers may take them. Both change in one step,
/// so that a late helper cannot join a loop that has no room for it.
struct alignas(8) Pending {
  int tasks = 0;
  int helpers = 0;
};

struct Team::State {
  /// Runs tasks while there are any for this helper; the caller is helper -1.
  void work(int helper) {
    for (Pending seen = pending; seen.tasks > 0 && helper < seen.helpers;) {
      if (!pending.compare_exchange_weak(seen, {seen.tasks - 1, seen.helpers})) continue;
      task(context, count - seen.tasks);
      if (--unfinished == 0) callers_parker.unpark();
      seen = pending;
    }
  }

  void help(int helper, Parker& parker) {
    while (!stopping) {
      parker.park_until([&] {
        const Pending seen = pending;
        return (seen.tasks > 0 && helper < seen.helpers) || stopping;
      });
      work(helper);
    }
  }

  // These three stay as they are until every task is finished.
  const void* context = nullptr;
  Task task = nullptr;
  int count = 0;

  std::atomic<Pending> pending = Pending{};
  std::atomic<int> unfinished = 0;  ///< Of all tasks but the caller's first.
  std::atomic<bool> stopping = false;
  Parker callers_parker;
  std::deque<Parker> parkers;
};

Team::Team() : state_(std::make_shared<State>()) {}

// Joining would hang in a forked process, where the helpers do not exist.
Team::~Team() {
  state_->stopping = true;
  for (Parker& parker : state_->parkers) parker.unpark();
}

void Team::run(int threads, int count, const void* context, Task task) {
  State& state = *state_;
  const int helpers = std::min(threads, count) - 1;
  for (int helper = static_cast<int>(state.parkers.size()); helper < helpers; ++helper) {
    try {
      std::thread(&State::help, state_, helper, std::ref(state.parkers.emplace_back())).detach();
    } catch (const std::system_error&) {  // The others will do its share.
    }
  }
  state.context = context;
  state.task = task;
  state.count = count;
  state.unfinished = count - 1;
  state.pending = {count - 1, helpers};
  for (int helper = 0; helper < helpers; ++helper) state.parkers[helper].unpark();
  task(context, 0);
  state.work(-1);
  state.callers_parker.park_until([&] { return state.unfinished == 0; });
}

}  // namespace powereq
