#include "common/parallel.hpp"

#include <exception>
#include <mutex>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "common/machine.hpp"
#include "common/team.hpp"

namespace powereq {
namespace {

/// Entries of an inverse decay away from its diagonal, and denormal ones cost a hundred cycles
/// each on x86. The caller's mode is restored on leaving.
class FlushDenormals {
#if defined(__x86_64__)
 public:
  FlushDenormals() { _mm_setcsr(saved_ | flush_inputs_and_results); }
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_inputs_and_results = 0x8040;
  unsigned saved_ = _mm_getcsr();
#endif
};

/// A loop inside a task that is already one of several runs on that task's thread.
thread_local bool in_shared_loop = false;

}  // namespace

int resolve_threads(int requested) {
  return std::min(requested > 0 ? requested : usable_processors(), max_threads);
}

void run_tasks(int threads, int count, const void* context, void (*task)(const void*, int)) {
  if (threads <= 1 || count <= 1 || in_shared_loop) {
    [[maybe_unused]] const FlushDenormals flush;
    for (int i = 0; i < count; ++i) task(context, i);
    return;
  }
  std::exception_ptr failure;
  std::mutex failure_mutex;
  const auto run = [&](int i) {
    [[maybe_unused]] const FlushDenormals flush;
    in_shared_loop = true;
    try {
      task(context, i);
    } catch (...) {
      const std::lock_guard lock(failure_mutex);
      failure = std::current_exception();
    }
    in_shared_loop = false;
  };
  thread_local Team team;
  team.run(threads, count, &run,
           [](const void* self, int i) { (*static_cast<decltype(&run)>(self))(i); });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace powereq
