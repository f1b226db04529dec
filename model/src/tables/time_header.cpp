#include "tables/time_header.hpp"

#include <algorithm>
#include <array>
#include <unordered_set>
#include <vector>

#include "base/names.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono_literals;

// Lists of words, each of which has a space on both sides.
constexpr std::string_view start_words =
    " start starting begin beginning from hb von anfang beginn ";
constexpr std::string_view end_words = " end ending ended to until he bis ende ";
constexpr std::string_view hour_words = " hour hours hr he hb stunde hora heure ora ";
constexpr std::string_view period_words = " period interval sp mtu isp quarter periodo ";
constexpr std::string_view date_words = " date day dt time stamp datum zeit uhrzeit fecha ";
constexpr std::string_view filler_words =
    " local prevailing of at the half number no id delivery settlement sett data oper opr "
    "operating trading market forecast valid ";
// These name a zone only at the end, unlike in "Date et heure" or "Eastern European Time".
constexpr std::string_view closing_words = " et ct mt eastern central mountain pacific ";
constexpr std::string_view record_words =
    " publish published update updated created issued evaluated generated changed modified ";

struct ZoneWord {
  std::string_view words;
  const char* zone;
  enum Kind { plain, standard, either } kind = plain;
  bool american = false;
};

// Daylight-saving names come first, so that "EST/EDT" is Eastern time. European operators write
// CET all year and mean the time on the clock.
constexpr std::array<ZoneWord, 28> zone_words = {{
    {" cest mesz ", "Europe/Brussels"},
    {" eest ", "Europe/Athens"},
    {" bst ", "Europe/London"},
    {" aedt ", "Australia/Sydney"},
    {" acdt ", "Australia/Adelaide"},
    {" nzdt nzt ", "Pacific/Auckland"},
    {" edt ept et eastern ", "America/New_York", ZoneWord::plain, true},
    {" cdt cpt ct central ", "America/Chicago", ZoneWord::plain, true},
    {" mdt mpt mt mountain ", "America/Denver", ZoneWord::plain, true},
    {" pdt ppt pacific ", "America/Los_Angeles", ZoneWord::plain, true},
    {" cet mez ", "Europe/Brussels", ZoneWord::standard},
    {" eet ", "Europe/Athens", ZoneWord::standard},
    {" wet ", "Europe/Lisbon"},
    {" est ", "America/New_York", ZoneWord::either, true},
    {" cst ", "America/Chicago", ZoneWord::either, true},
    {" mst ", "America/Denver", ZoneWord::either, true},
    {" pst ", "America/Los_Angeles", ZoneWord::either, true},
    {" nzst ", "Pacific/Auckland", ZoneWord::either},
    {" aest nem ", "UTC+10"},
    {" acst ", "UTC+9:30"},
    {" awst ", "UTC+8"},
    {" jst ", "UTC+9"},
    {" kst ", "UTC+9"},
    {" sgt ", "UTC+8"},
    {" hkt ", "UTC+8"},
    {" pkt ", "UTC+5"},
    {" sast ", "UTC+2"},
    {" msk ", "Europe/Moscow"},
}};
constexpr std::string_view utc_words = " utc gmt ";

bool is_listed(std::string_view word, std::string_view list) {
  for (std::size_t at = list.find(word, 1); at != list.npos; at = list.find(word, at + 1)) {
    if (list[at - 1] == ' ' && list.substr(at + word.size()).starts_with(' ')) return true;
  }
  return false;
}

constexpr std::array main_words = {start_words,  end_words,  hour_words,
                                   period_words, date_words, utc_words};

bool is_main_word(std::string_view word) {
  return std::ranges::any_of(main_words,
                             [&](std::string_view list) { return is_listed(word, list); });
}

// This is asked of every part of every header, and a table may have thousands.
bool is_time_word(std::string_view word) {
  static const auto all = [] {
    std::unordered_set<std::string_view> words;
    const auto add = [&words](std::string_view list) {
      for (std::size_t at = 1; at < list.size(); at = list.find(' ', at) + 1) {
        words.insert(list.substr(at, list.find(' ', at) - at));
      }
    };
    std::ranges::for_each(main_words, add);
    std::ranges::for_each(zone_words, add, &ZoneWord::words);
    add(filler_words);
    return words;
  }();
  return all.contains(word);
}

// "hourending" is two words. Empty unless it is wholly made of words of time.
std::vector<std::string> split_run(std::string_view run) {
  constexpr std::size_t shortest = 3;
  constexpr std::size_t longest = 30;
  if (is_time_word(run)) return {std::string(run)};
  for (std::size_t size = shortest; size < run.size() && run.size() <= longest; ++size) {
    if (!is_time_word(run.substr(0, size))) continue;
    if (run.size() - size < shortest && run.substr(size) != "id") continue;
    std::vector<std::string> words = split_run(run.substr(size));
    if (words.empty()) continue;
    words.emplace(words.begin(), run.substr(0, size));
    return words;
  }
  return {};
}

std::vector<std::string> header_words(std::string_view header) {
  std::vector<std::string> words;
  const std::string folded = fold_words(header);
  for (std::size_t start = 0, end = 0; start < folded.size(); start = end + 1) {
    end = std::min(folded.find('_', start), folded.size());
    const std::string run = folded.substr(start, end - start);
    const std::vector<std::string> parts = split_run(run);
    words.insert(words.end(), parts.begin(), parts.end());
    if (parts.empty()) words.push_back(run);
  }
  return words;
}

bool any_listed(const std::vector<std::string>& words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& w) { return is_listed(w, list); });
}

// "Time (Europe/Berlin)"
std::optional<Zone> iana_zone_in(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == text.npos) return std::nullopt;
  const std::size_t start = text.find_last_of(" ([,_", slash) + 1;
  const std::string_view name = text.substr(start, text.find_first_of(" )],", slash) - start);
  const bool area =
      is_listed(name.substr(0, slash - start),
                " Africa America Asia Atlantic Australia Canada Etc Europe Pacific US ");
  try {
    return area ? std::optional(Zone(name)) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// "UTC+10", "GMT -5" and "(+09:30)"
std::optional<Zone> fixed_zone_in(std::string_view text) {
  std::string tight = fold_name(text);
  std::erase(tight, ' ');
  if (const std::size_t minus = tight.find("\u2212"); minus != tight.npos)
    tight.replace(minus, 3, "-");
  for (const std::string_view lead : {"utc+", "utc-", "gmt+", "gmt-", "(+", "(-"}) {
    const std::size_t at = tight.find(lead);
    if (at == tight.npos) continue;
    const std::size_t sign = at + lead.size() - 1;
    const std::size_t end = tight.find_first_not_of("0123456789:", sign + 1);
    if (const auto offset = scan_offset(tight.substr(sign, end - sign))) return Zone(*offset);
  }
  return std::nullopt;
}

std::vector<std::string> possible_zone_words(std::string_view text) {
  std::vector<std::string> words = header_words(text);
  while (!words.empty() && is_listed(words.back(), " time prevailing ")) words.pop_back();
  const std::string last = words.empty() ? "" : words.back();
  std::erase_if(words,
                [&](const std::string& w) { return w != last && is_listed(w, closing_words); });
  return words;
}

// "UTC+1/+2" gives both of a zone's offsets, but not when its clocks change.
bool has_two_offsets(std::string_view text) {
  const std::size_t first = text.find_first_of("+-", fold_name(text).find("utc"));
  return first != text.npos && text.find(text[first], first + 1) != text.npos;
}

constexpr Time a_recent_time = std::chrono::sys_days(std::chrono::year(2020) / 1 / 1);

bool is_fixed_at(const Zone& zone, std::chrono::seconds offset) {
  return zone.offset(a_recent_time) == offset &&
         zone.offset(a_recent_time + std::chrono::days(182)) == offset;
}

// "Time (Berlin)". Other cities draw a warning, as many share their names.
std::optional<Zone> city_zone_in(const std::vector<std::string>& words) {
  constexpr std::array<std::string_view, 22> zones = {
      "Europe/Amsterdam", "Europe/Berlin",    "Europe/Brussels", "Europe/Copenhagen",
      "Europe/Dublin",    "Europe/Helsinki",  "Europe/Lisbon",   "Europe/London",
      "Europe/Madrid",    "Europe/Oslo",      "Europe/Paris",    "Europe/Prague",
      "Europe/Rome",      "Europe/Stockholm", "Europe/Vienna",   "Europe/Warsaw",
      "Europe/Zurich",    "Asia/Singapore",   "Asia/Tokyo",      "Australia/Brisbane",
      "Australia/Sydney", "America/Chicago"};
  for (const std::string_view zone : zones) {
    const std::string city = fold_name(zone.substr(zone.find('/') + 1));
    if (std::ranges::count(words, city) > 0) return Zone(zone);
  }
  return std::nullopt;
}

// Arizona keeps Mountain time with no daylight saving, and Bangladesh and Cuba have their own BST
// and CST.
bool is_own_name(const Zone& assumed, const Zone& named, const std::vector<std::string>& words) {
  if (any_listed(words, " bst ")) return is_fixed_at(assumed, 6h);
  if (any_listed(words, " cst cdt ")) return assumed.name() == "America/Havana";
  return any_listed(words, closing_words) &&
         is_fixed_at(assumed, named.standard_offset(a_recent_time));
}

// Most zones are three or four letters that end in T.
bool looks_like_abbreviation(const std::string& word) {
  if (is_listed(word, " pt wib wita msd hoa hne hae cst cdt est edt mst mdt pst pdt ")) return true;
  return word.size() >= 3 && word.size() <= 4 && word.back() == 't' && !is_time_word(word) &&
         !is_listed(word, " last next past slot unit set sort list cost test text part dat int ");
}

// Of a word in brackets, which may also give the format or the step.
bool may_be_place(const std::string& word) {
  return word.size() >= 3 && !is_time_word(word) && word.find_first_of("0123456789") == word.npos &&
         word.find_first_not_of("ymdhstj") != word.npos &&
         !is_listed(word,
                    " iso unix epoch excel serial format min mins minute minutes sec seconds days "
                    "week month year hourly daily weekly monthly lokal ortszeit ");
}

}  // namespace

TimeHeader::TimeHeader(std::string_view header) {
  const std::vector<std::string> words = header_words(header);
  const bool starts = any_listed(words, start_words);
  const bool ends = any_listed(words, end_words);
  start = starts && !ends;
  end = ends && !starts;
  hour = any_listed(words, hour_words) && !any_listed(words, " half quarter ");
  period = any_listed(words, period_words) || (!hour && any_listed(words, hour_words));
  utc = any_listed(words, utc_words);
  of_record = any_listed(words, record_words);
}

bool has_only_time_words(std::string_view header) {
  const auto outside = header_words(header.substr(0, header.find_first_of("([+")));
  return std::ranges::all_of(outside, is_time_word) && std::ranges::any_of(outside, is_main_word);
}

bool knows_american_zones(const Zone& assumed) { return assumed.offset(a_recent_time) < 4h; }

std::optional<NamedZone> zone_named_in(std::string_view text, const Zone& assumed) {
  if (const auto zone = iana_zone_in(text)) return NamedZone{*zone};
  const std::vector<std::string> words = possible_zone_words(text);
  const std::optional<Zone> fixed = fixed_zone_in(text);
  for (const ZoneWord& entry : zone_words) {
    if (!any_listed(words, entry.words)) continue;
    if (entry.american && !knows_american_zones(assumed)) continue;
    if (entry.kind != ZoneWord::plain && fixed) break;
    const Zone zone = Zone::of_file(entry.zone);
    const bool prevailing = fold_name(text).find("prevailing") != std::string::npos;
    if (!prevailing && is_own_name(assumed, zone, words)) return NamedZone{assumed};
    if (entry.kind == ZoneWord::plain) return NamedZone{zone};
    const std::chrono::seconds standard = zone.standard_offset(a_recent_time);
    if (standard != 0h && is_fixed_at(assumed, standard)) return NamedZone{assumed};
    return entry.kind == ZoneWord::either ? NamedZone{zone, Zone(standard)} : NamedZone{zone};
  }
  if (fixed && has_two_offsets(text)) {
    const std::chrono::seconds winter = assumed.standard_offset(a_recent_time);
    const bool fits = !is_fixed_at(assumed, winter) && fixed->offset({}) - winter >= 0h &&
                      fixed->offset({}) - winter <= 1h;
    return fits ? std::optional(NamedZone{assumed}) : std::nullopt;
  }
  if (fixed) return NamedZone{*fixed};
  if (any_listed(words, utc_words)) return NamedZone{Zone("UTC")};
  if (const auto zone = city_zone_in(words)) return NamedZone{*zone};
  return std::nullopt;
}

bool has_zone_like_word(std::string_view text) {
  if (fixed_zone_in(text)) return true;
  if (std::ranges::any_of(header_words(text), looks_like_abbreviation)) return true;
  const std::string_view bracketed = text.substr(std::min(text.find_first_of("(["), text.size()));
  if (std::ranges::any_of(header_words(bracketed), may_be_place)) return true;
  const std::size_t close = text.find("T)");
  const std::size_t open = close == text.npos ? close : text.rfind('(', close);
  if (open == text.npos || close - open > 4) return false;
  return std::ranges::all_of(text.substr(open + 1, close - open),
                             [](char c) { return c >= 'A' && c <= 'Z'; });
}

}  // namespace powereq::input
