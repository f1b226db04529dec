// What the parts of `validate` share.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "market/limits.hpp"
#include "powereq/market.hpp"

namespace powereq::checks {

/// Throws InputError. `place` is a scenario key, or an asset and its column.
[[noreturn]] void refuse(std::string_view place, std::string_view cause);

struct Interval {
  double low = -max_magnitude;
  double high = max_magnitude;
  bool open_below = false;

  bool holds(double value) const {
    return (open_below ? value > low : value >= low) && value <= high;
  }
};

inline constexpr Interval any_number;
inline constexpr Interval not_negative = {.low = 0};
inline constexpr Interval positive = {.low = 0, .open_below = true};
inline constexpr Interval fraction = {.low = 0, .high = 1};

/// The place is `owner` followed by `key`, and is put together only for a failure.
void number(double value, Interval range, std::string_view owner, std::string_view key = "");
/// Likewise, where the limit is the value of the field `other`.
void at_most(double value, double limit, std::string_view other, std::string_view owner,
             std::string_view key);
/// A value for each period. With `allow_gaps` it may be NaN.
void series(const Market& market, const std::vector<double>& values, Interval range,
            std::string_view place, bool allow_gaps = false);
/// An asset's owner, which matters only with several producers.
void owner(const std::string& name, const std::vector<std::string>& producers,
           std::string_view place);
/// An asset's zone, which is empty if and only if the market has none.
void zone(const Market& market, const std::string& name, std::string_view place);
void count(std::int64_t count, std::int64_t limit, std::string_view place, std::string_view what);
/// `name` must be one of `names`, which are each a `what`.
void known(const std::string& name, const std::vector<std::string>& names, std::string_view place,
           std::string_view what);
/// No name is empty or repeated once it is trimmed, as every cell of a table is.
void distinct(std::vector<std::string> names, std::string_view place);

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& items) {
  std::vector<std::string> names;
  for (const Named& item : items) names.push_back(item.name);
  return names;
}

/// Trading times, demand, expected prices and the players.
void trade(const Market& market, const std::vector<Contract>& all);
void risk(const Market& market, const std::vector<Contract>& contracts);

}  // namespace powereq::checks
