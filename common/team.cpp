#include "common/team.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>

namespace powereq {

/// A place for one thread to wait: awake at first, as most waits are short, and then asleep.
class Seat {
 public:
  template <class Ready>
  void wait_until(const Ready& ready) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
    do {
      for (int i = 0; i < 16; ++i) {
        if (ready()) return;
#if defined(__x86_64__)
        __builtin_ia32_pause();
#endif
      }
      std::this_thread::yield();
    } while (std::chrono::steady_clock::now() < end);
    std::unique_lock lock(mutex_);
    for (asleep_ = true; !ready(); asleep_ = true) bell_.wait(lock);
    asleep_ = false;
  }

  /// Call after making the waiter's condition true.
  void wake() {
    if (!asleep_ || !asleep_.exchange(false)) return;
    // Once the lock is free, the waiter has either seen its condition or is listening.
    mutex_.lock();
    mutex_.unlock();
    bell_.notify_one();
  }

 private:
  std::atomic<bool> asleep_ = false;
  std::mutex mutex_;
  std::condition_variable bell_;
};

/// Both change in one step, so that a late helper cannot join a loop that has no room for it.
struct alignas(8) Offer {
  int tasks = 0;
  int helpers = 0;
};

struct Team::State {
  /// Runs tasks while there are any for this helper; the caller is helper -1.
  void work(int helper) {
    for (Offer seen = offer; seen.tasks > 0 && helper < seen.helpers;) {
      if (!offer.compare_exchange_weak(seen, {seen.tasks - 1, seen.helpers})) continue;
      task(context, count - seen.tasks);
      if (--unfinished == 0) callers_seat.wake();
      seen = offer;
    }
  }

  void help(int helper, Seat& seat) {
    while (!dismissed) {
      seat.wait_until([&] {
        const Offer seen = offer;
        return (seen.tasks > 0 && helper < seen.helpers) || dismissed;
      });
      work(helper);
    }
  }

  // These three stay as they are until every task is finished.
  const void* context = nullptr;
  Task task = nullptr;
  int count = 0;

  std::atomic<Offer> offer = Offer{};
  std::atomic<int> unfinished = 0;  ///< Of the tasks offered.
  std::atomic<bool> dismissed = false;
  Seat callers_seat;
  std::deque<Seat> seats;
};

Team::Team() : state_(std::make_shared<State>()) {}

// Joining would hang in a forked process, where the helpers do not exist.
Team::~Team() {
  state_->dismissed = true;
  for (Seat& seat : state_->seats) seat.wake();
}

void Team::run(int threads, int count, const void* context, Task task) {
  State& state = *state_;
  const int helpers = std::min(threads, count) - 1;
  for (int helper = static_cast<int>(state.seats.size()); helper < helpers; ++helper) {
    try {
      std::thread(&State::help, state_, helper, std::ref(state.seats.emplace_back())).detach();
    } catch (const std::system_error&) {  // The others will do its share.
    }
  }
  state.context = context;
  state.task = task;
  state.count = count;
  state.unfinished = count - 1;
  state.offer = {count - 1, helpers};
  for (int helper = 0; helper < helpers; ++helper) state.seats[helper].wake();
  task(context, 0);
  state.work(-1);
  state.callers_seat.wait_until([&] { return state.unfinished == 0; });
}

}  // namespace powereq
