#include "sources/time_options.hpp"

#include <algorithm>

#include "tables/presets.hpp"

namespace powereq::input {
namespace {

std::string one_of(const std::string& value, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, squeezed(value), squeezed);
  if (found == choices.end())
    throw InputError("cannot be " + quote(value) + suggestion(value, choices));
  return *found;
}

std::vector<std::string> publisher_names() {
  std::vector<std::string> names;
  for (const DataRow& preset : presets()) {
    for (const std::string& name : split(preset.at("name"), '|')) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
  return names;
}

}  // namespace

const std::vector<std::string>& time_option_names() {
  static const std::vector<std::string> names = {"publisher", "time_column", "time_zone",
                                                 "times",     "dates",       "period_minutes"};
  return names;
}

void set_time_option(TimeOptions& options, const std::string& name,
                     const std::vector<std::string>& values) {
  if (name == "time_column") {
    if (values.empty() || values.size() > 2)
      throw InputError("must name one column, or one of dates and one of times, hours or periods");
    options.time_column = values;
  } else if (values.size() != 1) {
    throw InputError("must have one value");
  } else if (name == "publisher") {
    options.publisher = one_of(values[0], publisher_names());
  } else if (name == "time_zone") {
    options.time_zone = Zone::of_file(values[0]).name();
  } else if (name == "times") {
    options.times = one_of(values[0], {"start", "end"});
  } else if (name == "dates") {
    options.dates = one_of(values[0], {"day-first", "month-first"});
  } else if (name == "period_minutes") {
    options.period_minutes = scan_ordinal(values[0]).value_or(0);
    if (options.period_minutes < 1 || options.period_minutes > 24 * 60)
      throw InputError("must be from 1 to 1440");
  } else {
    throw InputError("unknown option " + quote(name) + suggestion(name, time_option_names()));
  }
}

}  // namespace powereq::input
