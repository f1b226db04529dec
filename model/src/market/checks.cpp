#include "market/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/names.hpp"

namespace powereq::checks {

void refuse(std::string_view place, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", place, cause));
}

void number(double value, Interval range, std::string_view owner, std::string_view key) {
  if (range.holds(value)) return;
  const std::string place = fmt::format("{}{}", owner, key);
  if (std::isnan(value)) refuse(place, "must be a number, not NaN");
  if (value > range.high) {
    refuse(place, fmt::format("must be at most {:.10g}, not {:.10g}", range.high, value));
  }
  refuse(place, fmt::format("must be {} {:.10g}, not {:.10g}",
                            range.open_below ? "more than" : "at least", range.low, value));
}

void count(std::int64_t count, std::int64_t limit, std::string_view place, std::string_view what) {
  if (count > limit)
    refuse(place, fmt::format("{} {} are past the limit of {}", count, what, limit));
}

void known(const std::string& name, const std::vector<std::string>& names, std::string_view place,
           std::string_view what) {
  if (std::find(names.begin(), names.end(), name) != names.end()) return;
  refuse(place, fmt::format("unknown {} {}{}", what, input::quote(name),
                            names.empty() ? "" : input::suggestion(name, names)));
}

void distinct(std::vector<std::string> names, std::string_view place) {
  const auto blank = [](const std::string& name) { return input::trim(name).empty(); };
  if (std::any_of(names.begin(), names.end(), blank)) refuse(place, "a name is empty");
  std::sort(names.begin(), names.end());
  const auto twice = std::adjacent_find(names.begin(), names.end());
  if (twice != names.end()) refuse(place, "the name " + input::quote(*twice) + " is used twice");
}

}  // namespace powereq::checks
