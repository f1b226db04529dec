// When a time zone's clocks change, from the system's zone files (RFC 8536).
#pragma once

#include <chrono>
#include <memory>
#include <string_view>
#include <vector>

namespace powereq::input {

class ZoneRules {
 public:
  struct Change {
    std::chrono::sys_seconds time;
    std::chrono::seconds offset;  ///< Ahead of UTC, from then on.
  };

  /// The rules of an IANA name, from the folder that TZDIR names or else the system's. Throws
  /// InputError, with no place, for an unknown name or a damaged file.
  static std::shared_ptr<const ZoneRules> load(std::string_view name);

  /// `changes` ascend, and the first is at the start of time.
  explicit ZoneRules(std::vector<Change> changes) : changes_(std::move(changes)) {}

  /// The last change at or before `time`.
  Change in_force(std::chrono::sys_seconds time) const;

 private:
  std::vector<Change> changes_;
};

}  // namespace powereq::input
