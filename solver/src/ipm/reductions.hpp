// Single numbers for `parallel_reduce` to merge.
#pragma once

#include <algorithm>

namespace powereq::qp {

struct Total {
  double value = 0;
  void merge(const Total& other) { value += other.value; }
};

struct Largest {
  double value = 0;
  void merge(const Largest& other) { value = std::max(value, other.value); }
};

}  // namespace powereq::qp
