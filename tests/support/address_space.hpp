// `ulimit -v` and `ulimit -d`, for the length of a test.
#pragma once

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <fstream>
#include <string>

// Present in every sanitizer's runtime.
extern "C" [[gnu::weak]] void __sanitizer_print_stack_trace();

namespace powereq::testing {

class TightAddressSpace {
 public:
  /// Leaves so many bytes beyond what the process has mapped.
  TightAddressSpace(decltype(RLIMIT_AS) resource, double room) : resource_(resource) {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status && word != (resource == RLIMIT_AS ? "VmSize:" : "VmData:")) status >> word;
    double kilobytes = 0;
    status >> kilobytes;
    getrlimit(resource, &before_);
    const rlimit tight{static_cast<rlim_t>(1024 * kilobytes + room), before_.rlim_max};
    EXPECT_EQ(setrlimit(resource, &tight), 0);
  }
  ~TightAddressSpace() { setrlimit(resource_, &before_); }

 private:
  decltype(RLIMIT_AS) resource_;
  rlimit before_{};
};

}  // namespace powereq::testing

#define SKIP_UNDER_SANITIZER() \
  if (__sanitizer_print_stack_trace) GTEST_SKIP() << "a sanitizer needs all the address space"
