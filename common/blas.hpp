// The few OpenBLAS routines in use, through the Fortran interface that every build of it has.
#pragma once

extern "C" {
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
            const double*, const int*, const double*, const int*, const double*, double*,
            const int*);
int openblas_get_num_threads();
void openblas_set_num_threads(int);
[[gnu::weak]] int blas_thread_shutdown_();  // Absent from builds with no threads.
}

namespace powereq::blas {

/// C (m by n) = alpha op(A) op(B) + beta C, where op is 'N' or 'T'.
inline void gemm(char op_a, char op_b, int m, int n, int k, double alpha, const double* a, int lda,
                 const double* b, int ldb, double beta, double* c, int ldc) {
  dgemm_(&op_a, &op_b, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
}

}  // namespace powereq::blas
