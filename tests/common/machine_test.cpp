#include "common/machine.hpp"
#include <gtest/gtest.h>
#include <cmath>
#include <map>
#include "common/memory.hpp"
#include "common/parallel.hpp"
#include "support/address_space.hpp"
#include "support/files.hpp"
#include "support/refusal.hpp"

namespace powereq {
namespace {

using Files = std::map<std::string, std::string>;

GroupLimits limits_with(const std::string& groups, const std::string& mounts, const Files& files) {
  const testing::ScratchFolder root;
  if (!groups.empty()) root.write("proc/self/cgroup", groups);
  if (!mounts.empty())
    root.write("proc/self/mountinfo", "1 0 8:1 / / rw - ext4 /dev/a rw\n" + mounts);
  for (const auto& [name, text] : files) root.write("sys/fs/cgroup/" + name, text + "\n");
  return read_group_limits(root.path());
}

const std::string version_2 =
    "2 1 0:2 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

std::string version_1(const std::string& controllers, const std::string& group = "/") {
  return "3 1 0:3 " + group + " /sys/fs/cgroup/" + controllers + " rw - cgroup cgroup rw," +
         controllers + "\n";
}

TEST(ControlGroups, TheTightestOnTheWayUpCounts) {
  for (const std::string tightest : {"", "a/", "a/b:1/", "a/b:1/c/"}) {
    Files files = {{"a/memory.max", "9000"},    {"a/cpu.max", "800000 100000"},
                   {"a/b:1/memory.max", "max"}, {"a/b:1/cpu.max", "max 100000"},
                   {"a/other/memory.max", "1"}, {"a/b:1/c/below/cpu.max", "1000 100000"}};
    files[tightest + "memory.max"] = "5000";
    files[tightest + "cpu.max"] = "75000 50000";
    const GroupLimits limits = limits_with("0::/a/b:1/c\n", version_2, files);
    EXPECT_EQ(limits.bytes, 5000) << tightest;
    EXPECT_EQ(limits.processors, 1.5) << tightest;
  }
}

TEST(ControlGroups, VersionOneHasAGroupForEachController) {
  const std::string groups = "5:cpuset:/x\n4:memory:/job/step\n3:cpu,cpuacct:/user/7\n0::/\n";
  const std::string mounts = version_1("cpuset") + version_1("memory") + version_1("cpu,cpuacct");
  Files files = {{"memory/job/memory.limit_in_bytes", "4000"},
                 {"memory/job/step/memory.limit_in_bytes", "9223372036854771712"},
                 {"cpu,cpuacct/user/cpu.cfs_quota_us", "300000"},
                 {"cpu,cpuacct/user/cpu.cfs_period_us", "100000"},
                 {"cpu,cpuacct/user/7/cpu.cfs_quota_us", "-1"},
                 {"cpu,cpuacct/user/7/cpu.cfs_period_us", "100000"}};
  EXPECT_EQ(limits_with(groups, mounts, files).bytes, 4000);
  EXPECT_EQ(limits_with(groups, mounts, files).processors, 3);
  files["memory/job/memory.use_hierarchy"] = "0";
  EXPECT_GT(limits_with(groups, mounts, files).bytes, 1e18);
}

TEST(ControlGroups, AContainerMountsOnlyItsOwnPart) {
  const std::string groups = "4:memory:/pods/p 1/app\n",
                    mounts = version_1("memory", "/pods/p\\0401");
  Files files = {{"memory/app/memory.limit_in_bytes", "3000"}};
  EXPECT_EQ(limits_with(groups, mounts, files).bytes, 3000);
  files["memory/app/memory.stat"] = "cache 7\nhierarchical_memory_limit 2000\ntotal_rss 5";
  EXPECT_EQ(limits_with(groups, mounts, files).bytes, 2000);
}

TEST(ControlGroups, AMountOfAnotherGroupDoesNotCount) {
  const std::string other = "4 1 0:2 /other /sys/fs/cgroup/view rw - cgroup2 cgroup2 rw\n";
  const Files files = {{"view/memory.max", "1"}, {"own/memory.max", "6000"}};
  EXPECT_EQ(limits_with("0::/own\n", other + version_2, files).bytes, 6000);
}

TEST(ControlGroups, WithoutProcTheUsualPlacesCount) {
  EXPECT_EQ(limits_with("", "", {{"memory.max", "7000"}}).bytes, 7000);
  EXPECT_EQ(limits_with("", "", {{"memory/memory.limit_in_bytes", "8000"}}).bytes, 8000);
}

TEST(ControlGroups, WhatCannotBeReadSetsNoLimit) {
  for (const char* text : {"", "max", "nonsense", "0 0", "-1 -1"}) {
    const GroupLimits limits =
        limits_with("0::/a\n", "torn\n" + version_2, {{"a/memory.max", text}, {"a/cpu.max", text}});
    EXPECT_TRUE(std::isinf(limits.bytes) && std::isinf(limits.processors)) << text;
  }
}

TEST(Machine, KeepsWithinItsGroups) {
  EXPECT_EQ(usable_memory({.bytes = 1e6}), 1e6);
  EXPECT_TRUE(std::isfinite(usable_memory({})));
  const int cores = usable_processors({});
  EXPECT_EQ(usable_processors({.processors = 0.2}), 1);
  EXPECT_EQ(usable_processors({.processors = 1.5}), std::min(cores, 2));
  EXPECT_EQ(usable_processors({.processors = 1e6}), cores);
}

TEST(Machine, KeepsWithinUlimit) {
  SKIP_UNDER_SANITIZER();
  end_blas_threads();  // One that is slow to start would map its buffer in mid-test.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    const testing::TightAddressSpace limit(resource, 200e6);
    EXPECT_NO_THROW(require_memory(190e6, 0));
    EXPECT_REFUSAL(require_memory(600e6, 0), "0.6 GB of memory");
    // What a problem already holds is part of its estimate.
    const double before = usable_memory();
    const std::vector<char> held(50'000'000, 1);
    EXPECT_NEAR(usable_memory(), before, 10e6);
  }
}

}  // namespace
}  // namespace powereq
