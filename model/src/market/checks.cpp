#include "market/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/names.hpp"
#include "market/wording.hpp"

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

void at_most(double value, double limit, std::string_view other, std::string_view owner,
             std::string_view key) {
  if (value <= limit) return;
  refuse(fmt::format("{}{}", owner, key),
         fmt::format("{} is more than the {} of {}", value, other, limit));
}

void series(const Market& market, const std::vector<double>& values, Interval range,
            std::string_view place, bool allow_gaps) {
  if (values.size() != market.delivery.periods) {
    refuse(place,
           fmt::format("has {} values for {} periods", values.size(), market.delivery.periods));
  }
  for (int j = 0; j < values.size(); ++j) {
    if (range.holds(values[j]) || (allow_gaps && std::isnan(values[j]))) continue;
    number(values[j], range, place, " at " + period_name(market, j));
  }
}

void owner(const std::string& name, const std::vector<std::string>& producers,
           std::string_view place) {
  if (producers.size() == 1) return;
  if (name.empty()) refuse(place, "is needed with more than one producer");
  known(name, producers, place, "owner");
}

void zone(const Market& market, const std::string& name, std::string_view place) {
  if (market.zones.empty() && name.empty()) return;
  if (market.zones.empty()) refuse(place, "the market has no zones; add a [zone.NAME] for each");
  if (name.empty()) refuse(place, "is needed in a market with zones");
  known(name, names_of(market.zones), place, "zone");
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
  for (std::string& name : names) name = std::string(input::trim(name));
  if (std::ranges::any_of(names, &std::string::empty)) refuse(place, "a name is empty");
  std::sort(names.begin(), names.end());
  const auto twice = std::adjacent_find(names.begin(), names.end());
  if (twice == names.end()) return;
  refuse(place, "the name " + input::quote(*twice) +
                    " is used twice, counting no spaces at its ends; rename one");
}

}  // namespace powereq::checks
