#include "cli/interrupt.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "common/files/staged_output.hpp"

namespace powereq::cli {
namespace {

constexpr std::chrono::milliseconds grace(250);

std::atomic<int> received_signal = 0;
sem_t signalled;  // Posting a semaphore is one of the few things that a handler may do.

void on_signal(int signal) {
  received_signal = signal;
  sem_post(&signalled);
}

void watch() {
  while (sem_wait(&signalled) != 0) continue;
  abandon_staged_outputs();
  std::this_thread::sleep_for(grace);
  exit_after_interrupt();
}

}  // namespace

void watch_for_interrupts() {
  sem_init(&signalled, 0, 0);
  std::thread(watch).detach();
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // Under nohup.
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails the write, like a full disk.
}

bool interrupted() { return received_signal != 0; }

void exit_after_interrupt() {
  static std::mutex first_to_arrive;
  first_to_arrive.lock();
  abandon_staged_outputs();
  dprintf(STDERR_FILENO, "powereq: interrupted\n");  // Another thread may be stuck in the streams.
  std::_Exit(128 + received_signal);
}

}  // namespace powereq::cli
