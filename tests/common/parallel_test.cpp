#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <mutex>
#include <set>
#include <thread>

#include "common/parallel.hpp"

namespace powereq {
namespace {

using namespace std::chrono_literals;

TEST(ParallelFor, RunsEachTaskOnceHoweverLoopsFollowEachOther) {
  for (int round = 0; round < 20000; ++round) {
    if (round % 1000 == 0) std::this_thread::sleep_for(2ms);  // The helpers fall asleep.
    const int count = round % 11;
    std::vector<std::atomic<int>> runs(count);
    parallel_for(1 + round % 4, count, [&](int i) { parallel_for(2, 2, [&](int) { ++runs[i]; }); });
    for (const std::atomic<int>& times : runs) ASSERT_EQ(times, 2) << round;
  }
}

TEST(ParallelFor, UsesAsManyThreadsAsAskedAndNoMore) {
  for (int threads : {4, 2, 3}) {
    std::mutex mutex;
    std::set<std::thread::id> seen;
    std::atomic<int> started = 0;
    parallel_for(threads, 40, [&](int) {
      // No task ends until as many have started as there should be threads.
      for (++started; started < threads;) std::this_thread::yield();
      std::this_thread::sleep_for(100us);
      const std::lock_guard lock(mutex);
      seen.insert(std::this_thread::get_id());
    });
    EXPECT_EQ(seen.size(), threads);
  }
}

TEST(ParallelFor, PassesOnAnExceptionFromAnyTask) {
  for (int failing : {0, 5}) {
    const auto task = [&](int i) {
      if (i == failing) throw std::range_error("failed");
    };
    EXPECT_THROW(parallel_for(2, 6, task), std::range_error);
  }
}

TEST(ParallelFor, WorksInAForkedProcess) {
  const auto sum = [] {
    std::atomic<int> total = 0;
    for (int round = 0; round < 10; ++round) parallel_for(2, 5, [&](int i) { total += i; });
    return total.load();
  };
  ASSERT_EQ(sum(), 100);
  std::this_thread::sleep_for(20ms);
  const pid_t child = fork();
  if (child == 0) _exit(sum());
  int status = 0;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(WEXITSTATUS(status), 100);
}

}  // namespace
}  // namespace powereq
