// Numbers as spreadsheets write them.
#pragma once

#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

namespace powereq::input {

/// Whether the text is a finite number as programs write them, and nothing else.
inline bool read_plain_number(std::string_view text, double& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && std::isfinite(value);
}

/// A finite number whose decimal mark is `mark`, '.' or ','. The other of the two, a space or an
/// apostrophe may group its thousands; it may have a currency sign, a per cent sign or, if
/// negative, brackets.
std::optional<double> parse_number(std::string_view text, char mark);

/// With either decimal mark.
inline bool is_number(std::string_view text) {
  return parse_number(text, '.') || parse_number(text, ',');
}

/// Whether a cell is empty or says that it has no value, as "n/a" does.
bool is_missing(std::string_view text);

}  // namespace powereq::input
