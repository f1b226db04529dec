// tools/test_threads.sh also runs these with the other two builds of OpenBLAS.
#include "common/blas.hpp"
#include <gtest/gtest.h>
#include <atomic>
#include <filesystem>
#include <thread>
#include "common/parallel.hpp"
#include "support/address_space.hpp"

extern "C" {
[[gnu::weak]] int omp_get_max_threads();
[[gnu::weak]] void omp_set_num_threads(int);
}

namespace powereq {
namespace {

/// Too large for the small-matrix kernels, which take no buffer and no threads.
constexpr int m = 150, n = 130, k = 140, stride = 160;

/// Whether A = scale (i + 2p) times B = (p - j), set and then added again and again, gives its
/// closed form.
bool multiplies_right(char op, double scale) {
  std::vector<double> a(stride * stride), b(a.size()), c(a.size(), 7);
  for (int p = 0; p < k; ++p) {
    for (int i = 0; i < m; ++i)
      a[op == 'N' ? p * stride + i : i * stride + p] = scale * (i + 2 * p);
    for (int j = 0; j < n; ++j) b[j * stride + p] = p - j;
  }
  constexpr int times = 40;
  for (int time = 0; time < times; ++time)
    blas::gemm(op, m, n, k, a.data(), stride, b.data(), stride, time > 0, c.data(), stride);
  constexpr int sum = k * (k - 1) / 2, sum_of_squares = sum * (2 * k - 1) / 3;
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < stride; ++i) {
      const double once = scale * ((i - 2 * j) * sum - i * j * k + 2 * sum_of_squares);
      if (c[j * stride + i] != (i < m ? times * once : 7)) return false;
    }
  }
  return true;
}

long running_threads() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

TEST(Blas, IsRightFromSeveralThreadsAndStartsNoMore) {
  const SerialBlas serial;
  constexpr int threads = 3;
  parallel_for(threads, threads, [](int) {});
  const long before = running_threads();
  std::atomic<int> started = 0, wrong = 0;
  parallel_for(threads, threads, [&](int task) {
    for (++started; started < threads;) std::this_thread::yield();
    for (const char op : {'N', 'T'}) wrong += multiplies_right(op, 1 + task) ? 0 : 1;
  });
  EXPECT_EQ(wrong, 0);
  EXPECT_LE(running_threads(), before);
}

TEST(Blas, LeavesTheCallersOpenMpSettingAsItWas) {
  if (!omp_set_num_threads) GTEST_SKIP() << "no OpenMP runtime is loaded";
  omp_set_num_threads(7);
  {
    const SerialBlas serial;
    EXPECT_TRUE(multiplies_right('N', 1));
  }
  EXPECT_EQ(omp_get_max_threads(), 7);
}

TEST(Blas, ReturnsWhenThereIsNoRoomForItsBuffer) {
  SKIP_UNDER_SANITIZER();
  const SerialBlas serial;
  const testing::TightAddressSpace limit(RLIMIT_AS, 20e6);
  EXPECT_TRUE(multiplies_right('N', 1));
  EXPECT_TRUE(multiplies_right('T', 1));
}

}  // namespace
}  // namespace powereq
