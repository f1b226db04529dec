#include "common/simd.hpp"

#include <algorithm>

namespace powereq {
namespace {

int processor_width() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 2;
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  return avx512 ? 8 : 4;
#else
  return 2;
#endif
}

int chosen_width = processor_width();

}  // namespace

int vector_width() { return chosen_width; }

void limit_vector_width(int width) { chosen_width = std::min(width, processor_width()); }

}  // namespace powereq
