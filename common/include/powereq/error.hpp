#pragma once

#include <stdexcept>

namespace powereq {

/// Input that is malformed, inconsistent or past a stated limit. The message names the place and
/// the cause. A problem that merely has no solution is a status, not an error.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace powereq
