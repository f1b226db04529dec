// Partial factorisation of a front, K = L S L' with S = diag(1 ... 1, -1 ... -1):
//
//     [ K11  K21' ]   [ L11    ] [ S    ] [ L11'  L21' ]
//     [ K21  K22  ] = [ L21  I ] [    U ] [       I    ],     U = K22 - L21 S L21'.
//
// A quasi-definite matrix needs no pivoting. The diagonal of L11 is stored as its reciprocal.
#pragma once

#include "common/front_matrix.hpp"
#include "common/memory.hpp"

namespace powereq {

/// A front outside any tree, all zero, whose pivots are to be positive.
class OwnedFront : public FrontMatrix {
 public:
  OwnedFront(int pivot_count, int border_count)
      : FrontMatrix{pivot_count, pivot_count, border_count},
        memory_(panel_size() + update_size() + factor_size()) {
    panel = memory_.data();
    update = panel + panel_size();
    factor = update + update_size();
  }

 private:
  Buffer memory_;
};

/// Fills `front.factor`, leaves U in `front.update` and spoils `front.panel`. Returns the number of
/// pivots before the first that does not have its sign, so all of them on success.
int factor_front(const FrontMatrix& front, int threads);

/// Likewise for a positive definite K11 whose border is the identity, which leaves minus its
/// inverse in the update. It skips the zeros of L21, which is triangular, and leaves
/// `front.factor` unfit for solves.
int invert_front(const FrontMatrix& front, int threads);

/// Replaces (b1, b2) by (v, b2 - L21 v), where v = inverse(L11) b1. The vector is indexed as the
/// front is, and padded to a whole strip.
void forward_substitute(const FrontMatrix& front, double* vector, int threads);

/// Replaces (v, x2) by the solution (x1, x2). The padding must be finite.
void back_substitute(const FrontMatrix& front, double* vector, int threads);

}  // namespace powereq
