#include "common/machine.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <thread>

namespace powereq {
namespace {

double page_bytes() { return static_cast<double>(sysconf(_SC_PAGESIZE)); }

double soft_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  const bool set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return set ? static_cast<double>(limit.rlim_cur) : HUGE_VAL;
}

struct AddressSpace {
  double unmapped = HUGE_VAL;
  double filled = 0;  ///< Of what is mapped, the bytes that hold the process's own data.
};

AddressSpace address_space() {
  const double all = soft_limit(RLIMIT_AS), writable = soft_limit(RLIMIT_DATA);
  if (std::isinf(all) && std::isinf(writable)) return {};
  char text[256] = {};
  if (const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC); file >= 0) {
    if (read(file, text, sizeof text - 1) < 0) text[0] = 0;
    close(file);
  }
  double fields[6];
  char* next = text;
  for (double& field : fields)
    field = page_bytes() * static_cast<double>(std::strtoll(next, &next, 10));
  const auto [mapped, resident, from_files, code, unused, data] = fields;
  return {std::max(0.0, std::min(all - mapped, writable - data)), resident - from_files};
}

int allowed_cores() {
#ifdef CPU_COUNT
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

}  // namespace

const GroupLimits& own_group_limits() {
  static const GroupLimits limits = read_group_limits();
  return limits;
}

double usable_memory(const GroupLimits& groups) {
  static const double physical = page_bytes() * static_cast<double>(sysconf(_SC_PHYS_PAGES));
  // Libraries and their stacks and buffers take hundreds of megabytes of addresses. The data is
  // not taken off, since an estimate includes the part of a problem that is already held.
  const AddressSpace space = address_space();
  return std::min({physical, groups.bytes, space.unmapped + space.filled});
}

int usable_processors(const GroupLimits& groups) {
  return static_cast<int>(std::min<double>(allowed_cores(), std::ceil(groups.processors)));
}

}  // namespace powereq
