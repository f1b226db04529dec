// All that knows OpenBLAS, which comes in three builds: with its own threads, with OpenMP's, and
// with none. A system may swap one for another after the program is linked.
#include "common/blas.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "common/machine.hpp"
#include "common/parallel.hpp"

extern "C" {
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
            const double*, const int*, const double*, const int*, const double*, double*,
            const int*);
int openblas_get_parallel();
int openblas_get_num_threads();
void openblas_set_num_threads(int);
// These come only with some builds.
[[gnu::weak]] int blas_thread_shutdown_();
[[gnu::weak]] int omp_get_max_threads();
[[gnu::weak]] void omp_set_num_threads(int);
}

namespace powereq {
namespace {

enum class BlasBuild { no_threads, own_threads, openmp };

BlasBuild blas_build() { return static_cast<BlasBuild>(openblas_get_parallel()); }

/// What OpenBLAS may map for each call that is under way: 128 MiB, and a little more.
constexpr double blas_buffer_bytes = 136e6;

std::mutex blas_users_mutex;
int blas_users = 0;
int blas_threads_before = 1;

void plain_gemm(char op, int m, int n, int k, const double* a, std::ptrdiff_t lda, const double* b,
                std::ptrdiff_t ldb, bool add, double* c, std::ptrdiff_t ldc) {
  for (int j = 0; j < n; ++j, b += ldb, c += ldc) {
    if (!add) std::fill_n(c, m, 0);
    if (op == 'N') {
      for (int p = 0; p < k; ++p) {
        for (int i = 0; i < m; ++i) c[i] += a[p * lda + i] * b[p];
      }
      continue;
    }
    for (int i = 0; i < m; ++i) {
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int p = 0; p < k; ++p) sum += a[i * lda + p] * b[p];
      c[i] += sum;
    }
  }
}

}  // namespace

void blas::gemm(char op, int m, int n, int k, const double* a, int lda, const double* b, int ldb,
                bool add, double* c, int ldc) {
  // A build with no threads usually has no locks, and would give two callers one buffer.
  static std::mutex one_caller;
  std::unique_lock lock(one_caller, std::defer_lock);
  if (blas_build() == BlasBuild::no_threads) lock.lock();

  // OpenBLAS tries for ever to map its buffer, so close to `ulimit -v` it would never return.
  static std::atomic<int> under_way = 0;
  if (++under_way * blas_buffer_bytes > unmapped_address_space()) {
    plain_gemm(op, m, n, k, a, lda, b, ldb, add, c, ldc);
  } else {
    const SerialOpenMp this_thread;
    const double alpha = 1, beta = add ? 1 : 0;
    dgemm_(&op, "N", &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
  }
  --under_way;
}

void end_blas_threads() {
  openblas_set_num_threads(1);
  if (blas_thread_shutdown_) blas_thread_shutdown_();
}

SerialOpenMp::SerialOpenMp() {
  if (blas_build() != BlasBuild::openmp || !omp_set_num_threads) return;
  threads_before_ = omp_get_max_threads();
  omp_set_num_threads(1);
}

SerialOpenMp::~SerialOpenMp() {
  if (threads_before_ > 0) omp_set_num_threads(threads_before_);
}

// Setting the count, even to 1, would start the threads that `end_blas_threads` has ended.
SerialBlas::SerialBlas() {
  const std::lock_guard lock(blas_users_mutex);
  if (blas_users++ > 0) return;
  blas_threads_before = openblas_get_num_threads();
  if (blas_threads_before != 1) openblas_set_num_threads(1);
}

SerialBlas::~SerialBlas() {
  const std::lock_guard lock(blas_users_mutex);
  if (--blas_users == 0 && blas_threads_before != 1) openblas_set_num_threads(blas_threads_before);
}

}  // namespace powereq
