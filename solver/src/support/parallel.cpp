#include "support/parallel.hpp"

#include <omp.h>

#include <exception>
#include <mutex>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "support/blas.hpp"

namespace powereq::qp {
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

std::mutex blas_mutex;
int blas_users = 0;
int blas_threads_before = 1;

}  // namespace

int resolve_threads(int requested) {
  return std::min(requested > 0 ? requested : omp_get_num_procs(), max_threads);
}

void run_tasks(int threads, int count, const void* context, void (*task)(const void*, int)) {
  if (threads <= 1 || count <= 1) {
    [[maybe_unused]] const FlushDenormals flush;
    for (int i = 0; i < count; ++i) task(context, i);
    return;
  }
  std::exception_ptr failure;
  const auto run = [&](int i) {
    [[maybe_unused]] const FlushDenormals flush;
    try {
      task(context, i);
    } catch (...) {
#pragma omp critical(powereq_failure)
      failure = std::current_exception();
    }
  };
  // With a task for each thread, a fixed assignment keeps each one's data in its own cache.
#pragma omp parallel num_threads(threads)
  if (count <= threads) {
#pragma omp for schedule(static, 1) nowait
    for (int i = 0; i < count; ++i) run(i);
  } else {
#pragma omp for schedule(dynamic) nowait
    for (int i = 0; i < count; ++i) run(i);
  }
  if (failure) std::rethrow_exception(failure);
}

void end_blas_threads() {
  openblas_set_num_threads(1);
  if (blas_thread_shutdown_) blas_thread_shutdown_();
}

// Setting the count, even to 1, would start the threads that `end_blas_threads` has ended.
SerialBlas::SerialBlas() {
  const std::lock_guard lock(blas_mutex);
  if (blas_users++ > 0) return;
  blas_threads_before = openblas_get_num_threads();
  if (blas_threads_before != 1) openblas_set_num_threads(1);
}

SerialBlas::~SerialBlas() {
  const std::lock_guard lock(blas_mutex);
  if (--blas_users == 0 && blas_threads_before != 1) openblas_set_num_threads(blas_threads_before);
}

}  // namespace powereq::qp
