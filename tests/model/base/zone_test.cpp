#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <ctime>

#include "base/time.hpp"
#include "support/files.hpp"
#include "support/refusal.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono_literals;

/// Sets a variable of the environment until the end of the scope.
class Variable {
 public:
  Variable(const char* name, const std::string& value) : name_(name) {
    if (const char* old = std::getenv(name)) old_ = old;
    setenv(name, value.c_str(), 1);
    tzset();
  }
  ~Variable() {
    old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_);
    tzset();
  }

 private:
  const char* name_;
  std::optional<std::string> old_;
};

// Among them are winter time as the exception, a shift of half an hour, changes at negative and
// late hours, the southern hemisphere, and daylight saving that has ended.
const std::vector<std::string> awkward_zones = {
    "Europe/London",     "Europe/Dublin",    "Europe/Berlin",    "America/Chicago",
    "America/Sao_Paulo", "America/Santiago", "Europe/Lisbon",    "America/Nuuk",
    "Asia/Jerusalem",    "Asia/Kolkata",     "Australia/Sydney", "Australia/Lord_Howe",
    "Africa/Casablanca"};

void expect_as_the_c_library(const std::string& name, const Zone& zone) {
  const Variable chosen("TZ", name);
  for (const auto& [first, last] : {std::pair("1994-01-01", "1998-01-01"),
                                    {"2023-01-01", "2026-01-01"},
                                    {"2037-01-01", "2040-01-01"},
                                    {"2099-06-01", "2101-01-01"}}) {
    const Time end = parse_time(last);
    for (Time time = parse_time(first); time < end; time += 1h) {
      const std::time_t count = time.time_since_epoch().count();
      std::tm local{};
      localtime_r(&count, &local);
      if (local.tm_wday > 0 && local.tm_wday < 5) time += 18h;  // Clocks change at weekends.
      const Time probe{std::chrono::seconds(count)};
      ASSERT_EQ(zone.offset(probe).count(), local.tm_gmtoff) << name << ' ' << format_time(probe);
      const Zone::Instants back = zone.instants(zone.wall(probe));
      ASSERT_TRUE(back.count > 0 && (back.first == probe || back.last == probe)) << name;
    }
  }
}

TEST(Zone, AgreesWithTheCLibrary) {
  for (const std::string& name : awkward_zones) expect_as_the_c_library(name, Zone(name));
}

TEST(Zone, SlimFilesKeepSummerTime) {
  const testing::ScratchFolder folder;
  const std::string command =
      fmt::format("PATH=$PATH:/usr/sbin zic -b slim -d '{}' /usr/share/zoneinfo/tzdata.zi",
                  folder.path().string());
  if (std::system(command.c_str()) != 0) GTEST_SKIP() << "zic or the zones' source is absent";
  for (const std::string& name : awkward_zones) {
    // cctz misreads these two when they are slim, so they must come from elsewhere.
    const bool misread = name == "Europe/Lisbon" || name == "America/Nuuk";
    set_fallback_time_zones(misread ? "/usr/share/zoneinfo" : "");
    const Zone slim = [&] {
      const Variable chosen("TZDIR", folder.path());
      return Zone(name);
    }();
    expect_as_the_c_library(name, slim);
  }
  const Variable chosen("TZDIR", folder.path());
  EXPECT_EQ(format_time(parse_time("2024-07-01 07:00", "Europe/London")), "2024-07-01T06:00:00Z");
  const std::string whole = testing::read_text(folder.path() / "Europe/London");
  for (const std::size_t size : {std::size_t{3}, whole.size() / 2, whole.size() - 9}) {
    folder.write(fmt::format("Cut{}", size), whole.substr(0, size));
    EXPECT_REFUSAL(Zone(fmt::format("Cut{}", size)), "damaged");
  }
}

TEST(Zone, ComesFromTheFallbackWhereTheSystemLacksIt) {
  const testing::ScratchFolder system, carried;
  const Variable chosen("TZDIR", system.path());
  const auto file_of = [](const char* zone) {
    return testing::read_text(std::filesystem::path("/usr/share/zoneinfo") / zone);
  };
  system.write("Both", file_of("Asia/Tokyo"));
  carried.write("Both", file_of("Asia/Kolkata"));
  carried.write("Carried", file_of("Asia/Kolkata"));
  EXPECT_REFUSAL(Zone("Carried"), "unknown time zone");
  set_fallback_time_zones(carried.path());
  EXPECT_EQ(format_time(parse_time("2024-07-01 12:00", "Both")), "2024-07-01T03:00:00Z");
  EXPECT_EQ(format_time(parse_time("2024-07-01 12:00", "Carried")), "2024-07-01T06:30:00Z");
  set_fallback_time_zones("");
}

TEST(Zone, OnlyAFileMayHaveAFixedOffset) {
  EXPECT_EQ(Zone::of_file("UTC+09:30").offset({}), 9h + 30min);
  EXPECT_EQ(Zone::of_file("-05:00").name(), "UTC-5");
  for (const char* name : {"UTC+10", "", "Europe", "../zoneinfo/UTC", "localtime"}) {
    EXPECT_REFUSAL(Zone{name}, "unknown time zone") << name;
  }
}

}  // namespace
}  // namespace powereq::input
