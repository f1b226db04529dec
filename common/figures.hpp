// Numbers for people to read.
#pragma once

#include <fmt/core.h>

#include <cmath>
#include <string>

namespace powereq {

/// With thousands separators, and a dash for NaN.
inline std::string fixed(double value, int decimals = 0) {
  if (!std::isfinite(value)) return "–";
  std::string text = fmt::format("{:.{}f}", std::abs(value), decimals);
  const bool negative = value < 0 && text.find_first_not_of("0.") != std::string::npos;
  const int whole_digits = text.size() - (decimals > 0 ? decimals + 1 : 0);
  for (int at = whole_digits - 3; at > 0; at -= 3) text.insert(at, 1, ',');
  return negative ? fmt::format("-{}", text) : text;
}

}  // namespace powereq
