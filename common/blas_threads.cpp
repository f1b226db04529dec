// Nothing here calls BLAS, but CHOLMOD loads whichever the system has, and that may be OpenBLAS.
#include "common/parallel.hpp"

extern "C" {
[[gnu::weak]] void openblas_set_num_threads(int);
[[gnu::weak]] int blas_thread_shutdown_();
}

namespace powereq {

void end_blas_threads() {
  if (openblas_set_num_threads) openblas_set_num_threads(1);
  if (blas_thread_shutdown_) blas_thread_shutdown_();
}

}  // namespace powereq
