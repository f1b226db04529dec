// Numbers as spreadsheets write them.
#pragma once

#include <optional>
#include <string_view>

namespace powereq::input {

/// A finite number whose decimal mark is `mark`, '.' or ','. The other of the two, a space or an
/// apostrophe may group its thousands; it may have a currency sign, a per cent sign or, if
/// negative, brackets.
std::optional<double> parse_number(std::string_view text, char mark);

/// Whether a cell is empty or says that it has no value, as "n/a" does.
bool is_missing(std::string_view text);

}  // namespace powereq::input
