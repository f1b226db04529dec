// Seeded draws that are the same on every platform.
#pragma once

#include <random>

namespace powereq::testing {

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double between(double low, double high) { return low + (high - low) * engine_() * 0x1p-32; }
  int from(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool one_in(int count) { return from(1, count) == 1; }

 private:
  std::mt19937 engine_;
};

}  // namespace powereq::testing
