// The one routine of BLAS that is in use.
#pragma once

namespace powereq::blas {

/// C (m by n) = op(A) B, or C plus that if `add`. `op` is 'N', or 'T' to transpose. Matrices are by
/// columns. Any threads may call it at once while a `SerialBlas` lives, with any build of OpenBLAS.
void gemm(char op, int m, int n, int k, const double* a, int lda, const double* b, int ldb,
          bool add, double* c, int ldc);

}  // namespace powereq::blas
