// The product of two dense matrices, each by columns.
#pragma once

#include <cstddef>
#include <span>

#include "common/front_matrix.hpp"

namespace powereq {

template <class Value>
struct Columns {
  Value* values;
  std::ptrdiff_t stride;

  Value* operator[](int column) const { return values + column * stride; }
};

/// Adds A times column j of B to column `targets[j]` of C, in `rows`, which are whole strips. A has
/// `depth` columns, and the targets are distinct.
void add_product(Columns<const double> a, Columns<const double> b, int depth, Range rows,
                 std::span<const int> targets, Columns<double> c);

}  // namespace powereq
