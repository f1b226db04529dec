// Users' text as a terminal can show it without obeying it.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

namespace powereq {

/// Spells out each control character that is not in `kept`, as `\u001b`. JSON stays valid, and
/// keeps its meaning.
inline std::string printable(std::string_view text, std::string_view kept = "") {
  std::string shown;
  int bytes_to_come = 0;  // Of a character of UTF-8, among which 0x80 to 0x9F are no controls.
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool continues = bytes_to_come > 0 && (byte & 0xC0) == 0x80;
    bool is_control = byte < ' ' || (byte >= 0x7F && byte < 0xA0 && !continues);
    if (continues && byte < 0xA0 && shown.back() == '\xC2') shown.pop_back(), is_control = true;
    if (continues) {
      --bytes_to_come;
    } else {
      bytes_to_come = (byte >= 0xC2) + (byte >= 0xE0) + (byte >= 0xF0);
    }
    if (is_control && kept.find(c) == std::string_view::npos) {
      shown += fmt::format("\\u{:04x}", byte);
    } else {
      shown += c;
    }
  }
  return shown;
}

}  // namespace powereq
