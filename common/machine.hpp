// How much of the machine this process may use.
#pragma once

#include "common/control_groups.hpp"

namespace powereq {

/// Those of this process, as they were when first asked for.
const GroupLimits& own_group_limits();

/// Bytes for problems and their solvers: the least that the machine, the control groups,
/// `ulimit -v` and `ulimit -d` allow.
double usable_memory(const GroupLimits& groups = own_group_limits());

/// The cores that the process may run on, or its quota of processor time, rounded up, if less.
int usable_processors(const GroupLimits& groups = own_group_limits());

}  // namespace powereq
