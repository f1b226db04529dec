// The limits that Linux's control groups put on this process. Containers, systemd's units and batch
// schedulers all use them, and usually set them on a group in the middle of the hierarchy.
#pragma once

#include <filesystem>
#include <limits>

namespace powereq {

/// Infinite where there is none.
struct GroupLimits {
  double bytes = std::numeric_limits<double>::infinity();
  double processors = std::numeric_limits<double>::infinity();  ///< A quota may be a fraction.
};

/// The tightest limits of the process's own groups and of all above them, in versions 1 and 2.
/// `root` holds proc/ and the mounts. What cannot be read sets no limit.
GroupLimits read_group_limits(const std::filesystem::path& root = "/");

}  // namespace powereq
