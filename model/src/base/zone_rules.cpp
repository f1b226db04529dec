// A zone file lists past changes of the clocks, and ends with a rule for those to come. A "slim"
// file lists only what the rule cannot give: London's list ends in 1996.
#include "base/zone_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <mutex>

#include "base/names.hpp"
#include "base/text_file.hpp"
#include "powereq/error.hpp"
#include "powereq/time.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono;
using Changes = std::vector<ZoneRules::Change>;

constexpr std::size_t max_zone_bytes = std::size_t{1} << 20;
// The rule is written out up to this year. The calendar repeats, so earlier years serve after it.
constexpr year last_listed_year{2500};
constexpr days calendar_cycle{146'097};

/// The rest of a zone file. Reading past its end or its grammar is an InputError.
class ZoneBytes {
 public:
  ZoneBytes(std::string_view bytes, std::string file) : rest_(bytes), file_(std::move(file)) {}

  void require(bool holds) const {
    if (!holds) throw InputError("the time zone's file is damaged, or is none: " + file_);
  }

  std::string_view bytes(std::size_t size) {
    require(size <= rest_.size());
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  bool take(char c) { return rest_.starts_with(c) && !bytes(1).empty(); }
  bool at(std::string_view any) const { return rest_.find_first_of(any) == 0; }
  void skip_to(std::string_view any) { bytes(rest_.find_first_of(any)); }

  int decimal(int least, int most) {
    int value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    require(error == std::errc() && value >= least && value <= most);
    bytes(end - rest_.data());
    return value;
  }

 private:
  std::string_view rest_;
  std::string file_;
};

std::int64_t big_endian(std::string_view bytes) {
  const bool negative = static_cast<unsigned char>(bytes.front()) >= 0x80;
  std::uint64_t value = negative ? ~std::uint64_t{0} : 0;
  for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
  return static_cast<std::int64_t>(value);
}

// A header and its data, in which a time takes `width` bytes.
Changes read_listed(ZoneBytes& in, std::size_t width) {
  in.require(in.bytes(20).starts_with("TZif"));
  std::array<std::size_t, 6> counts{};
  for (std::size_t& count : counts) count = static_cast<std::uint32_t>(big_endian(in.bytes(4)));
  const auto [universal_flags, standard_flags, leaps, times, types, letters] = counts;
  in.require(types > 0 && leaps == 0);
  const std::string_view time_bytes = in.bytes(times * width);
  const std::string_view type_of_time = in.bytes(times);
  const std::string_view type_bytes = in.bytes(types * 6);
  in.bytes(letters + standard_flags + universal_flags);

  const auto offset_of = [&](std::size_t type) {
    in.require(6 * type < type_bytes.size());
    return seconds(big_endian(type_bytes.substr(6 * type, 4)));
  };
  Changes changes = {{sys_seconds::min(), offset_of(0)}};
  for (std::size_t i = 0; i < times; ++i) {
    const sys_seconds time(seconds(big_endian(time_bytes.substr(i * width, width))));
    in.require(time >= changes.back().time);
    changes.push_back({time, offset_of(static_cast<unsigned char>(type_of_time[i]))});
  }
  return changes;
}

// 2, -3:30 or 26:00:00
seconds read_rule_clock(ZoneBytes& in) {
  const bool negative = !in.take('+') && in.take('-');
  seconds clock = hours(in.decimal(0, 167));
  if (in.take(':')) clock += minutes(in.decimal(0, 59));
  if (in.take(':')) clock += seconds(in.decimal(0, 59));
  return negative ? -clock : clock;
}

// CET or <+03>
void skip_abbreviation(ZoneBytes& in) {
  in.skip_to(in.at("<") ? ">" : "0123456789+-,\n");
  in.take('>');
}

/// ",M3.5.0/2" is 02:00 on the last Sunday of March, and ",J60" is 02:00 on 1 March.
class YearlyChange {
 public:
  explicit YearlyChange(ZoneBytes& in) {
    in.require(in.take(','));
    if (in.take('M')) {
      month_ = in.decimal(1, 12);
      in.require(in.take('.'));
      week_ = in.decimal(1, 5);
      in.require(in.take('.'));
      day_ = in.decimal(0, 6);
    } else {
      skips_leap_day_ = in.take('J');
      day_ = in.decimal(0, 365) - (skips_leap_day_ ? 1 : 0);
    }
    if (in.take('/')) clock_ = read_rule_clock(in);
  }

  sys_seconds time_in(year y, seconds offset_before) const {
    return date_in(y) + clock_ - offset_before;
  }

 private:
  sys_days date_in(year y) const {
    if (week_ == 5) return y / month_ / weekday(day_)[last];
    if (week_ > 0) return y / month_ / weekday(day_)[week_];
    const bool after_leap_day = skips_leap_day_ && y.is_leap() && day_ >= 31 + 28;
    return sys_days(y / January / 1) + days(day_ + (after_leap_day ? 1 : 0));
  }

  int month_ = 0;
  int week_ = 0;
  int day_ = 0;
  bool skips_leap_day_ = false;
  seconds clock_ = hours(2);
};

// The rule is a POSIX TZ string, such as GMT0BST,M3.5.0/1,M10.5.0, whose offsets count westward.
void add_ruled(ZoneBytes& in, Changes& changes) {
  in.require(in.take('\n'));
  if (in.at("\n")) return;
  skip_abbreviation(in);
  const seconds standard = -read_rule_clock(in);
  if (in.at("\n")) return;
  skip_abbreviation(in);
  const seconds summer = in.at(",") ? standard + hours(1) : -read_rule_clock(in);
  const YearlyChange to_summer(in);
  const YearlyChange to_standard(in);

  const sys_seconds last_listed = changes.back().time;
  for (year y{1900}; y <= last_listed_year; ++y) {
    std::array<ZoneRules::Change, 2> both = {
        {{to_summer.time_in(y, standard), summer}, {to_standard.time_in(y, summer), standard}}};
    if (both[1].time < both[0].time) std::swap(both[0], both[1]);
    for (const ZoneRules::Change& change : both) {
      if (change.time > last_listed && change.time >= changes.back().time)
        changes.push_back(change);
    }
  }
}

Changes read_zone_file(const std::filesystem::path& file) {
  const std::string bytes = read_bytes(file, max_zone_bytes);
  ZoneBytes in(bytes, file.string());
  Changes changes = read_listed(in, 4);
  const bool first_version = bytes[4] == '\0';
  if (first_version) return changes;
  changes = read_listed(in, 8);
  add_ruled(in, changes);
  return changes;
}

// The folder's other files, such as "localtime" and "right/UTC", start with a small letter.
bool is_zone_name(std::string_view name) {
  return !name.empty() && name[0] >= 'A' && name[0] <= 'Z' &&
         name.find_first_of(std::string_view(".\0", 2)) == std::string_view::npos &&
         name.find("//") == std::string_view::npos;
}

[[noreturn]] void refuse_zone(std::string_view name, const std::filesystem::path& folder) {
  std::vector<std::string> known;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end;
       !error && entry != end; entry.increment(error)) {
    std::string found = entry->path().lexically_relative(folder).string();
    std::error_code broken;
    if (is_zone_name(found) && entry->is_regular_file(broken)) known.push_back(std::move(found));
  }
  if (known.empty()) {
    throw InputError(fmt::format("the time zone {} needs the system's tzdata, which is not in {}",
                                 quote(name), folder.string()));
  }
  std::ranges::sort(known);
  const auto near = nearest(name, known);
  throw InputError(fmt::format(
      "unknown time zone {}; {}", quote(name),
      near ? "did you mean " + quote(*near) + "?" : "use an IANA name, such as 'Europe/London'"));
}

std::mutex zone_files_mutex;
std::string fallback_folder;

}  // namespace

std::shared_ptr<const ZoneRules> ZoneRules::load(std::string_view name) {
  static std::map<std::string, std::shared_ptr<const ZoneRules>> loaded;
  const char* chosen = std::getenv("TZDIR");
  std::vector<std::string> folders = {chosen != nullptr && *chosen != '\0' ? chosen
                                                                           : "/usr/share/zoneinfo"};
  const std::scoped_lock lock(zone_files_mutex);
  if (!fallback_folder.empty()) folders.push_back(fallback_folder);
  for (const std::string& folder : folders) {
    const std::string file = fmt::format("{}/{}", folder, name);
    if (const auto found = loaded.find(file); found != loaded.end()) return found->second;
    if (std::error_code absent;
        is_zone_name(name) && std::filesystem::is_regular_file(file, absent)) {
      auto rules = std::make_shared<const ZoneRules>(read_zone_file(file));
      return loaded[file] = std::move(rules);
    }
  }
  refuse_zone(name, folders.back());
}

ZoneRules::Change ZoneRules::in_force(sys_seconds time) const {
  constexpr sys_seconds last_start = sys_days(last_listed_year / January / 1);
  const days back =
      calendar_cycle * (time < last_start ? 0 : (time - last_start) / calendar_cycle + 1);
  const Change& change =
      *std::prev(std::ranges::upper_bound(changes_, time - back, {}, &Change::time));
  return {change.time + back, change.offset};
}

}  // namespace powereq::input

void powereq::set_fallback_time_zones(const std::string& folder) {
  const std::scoped_lock lock(input::zone_files_mutex);
  input::fallback_folder = folder;
}
