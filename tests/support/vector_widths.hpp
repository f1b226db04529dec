// A fixture for kernels, whose parameter is the vector width.
#pragma once

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "common/simd.hpp"

namespace powereq::testing {

class AtEachWidth : public ::testing::TestWithParam<int> {
 protected:
  AtEachWidth() { limit_vector_width(GetParam()); }
  ~AtEachWidth() override { limit_vector_width(widest_vector); }

  /// From -1 to 1.
  double random_number() { return static_cast<double>(engine_()) / 2147483648.0 - 1; }

  std::vector<double> random_vector(int size) {
    std::vector<double> values(size);
    for (double& value : values) value = random_number();
    return values;
  }

 private:
  std::mt19937 engine_{1};
};

}  // namespace powereq::testing
