// The options that state a table's times, as a scenario or a flag gives them.
#pragma once

#include <string>
#include <vector>

#include "tables/layout.hpp"

namespace powereq::input {

const std::vector<std::string>& time_option_names();

/// Throws InputError, with no place, unless the option may have these values.
void set_time_option(TimeOptions& options, const std::string& name,
                     const std::vector<std::string>& values);

}  // namespace powereq::input
