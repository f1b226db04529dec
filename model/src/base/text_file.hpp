// From a file on disk to UTF-8 text.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace powereq::input {

/// Throws InputError if the file cannot be read or, before reading it, if it is too large.
std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes);

/// Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, and drops a byte-order mark. Throws InputError,
/// starting with `name`, for what is not text, and warns where Windows-1252 is a poor guess.
std::string to_utf8(std::string bytes, std::string_view name, std::vector<std::string>& warnings);

}  // namespace powereq::input
