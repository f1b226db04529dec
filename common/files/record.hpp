// The hidden file beside a result that says which files powereq wrote, and what they held.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "common/files/result_kind.hpp"

namespace powereq {

struct Fingerprint {
  std::uint64_t bytes = 0;
  std::uint32_t crc = 0;
  bool operator==(const Fingerprint&) const = default;
};

/// By the name of the file.
using Record = std::map<std::string, Fingerprint>;

/// None unless it is a plain file that can be read: a link is never powereq's.
std::optional<Fingerprint> fingerprint_of(const std::filesystem::path& file);

/// The name of the record that lists `file`. Empty for a kind that is no result.
std::string record_name(ResultKind kind, const std::string& file);

/// None if the file is absent, or is no record.
std::optional<Record> read_record(const std::filesystem::path& file);
std::string record_text(const Record& record);

}  // namespace powereq
