// What the header of a column of times says: "UTC Time at End of Hour", "MTU (CET/CEST)".
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/time.hpp"

namespace powereq::input {

struct TimeHeader {
  explicit TimeHeader(std::string_view header);

  bool start = false;  ///< Never with `end`.
  bool end = false;
  bool hour = false;
  bool period = false;
  bool utc = false;
  bool of_record = false;  ///< It is when a row was published or changed, not what it describes.
};

/// Whether every word outside brackets is one that headers of times use, unlike in "PublishTime".
bool has_only_time_words(std::string_view header);

struct NamedZone {
  Zone zone;
  /// "EST" is Eastern time to some publishers, and UTC-5 all year to others. This is the second.
  std::optional<Zone> rival;
};

/// The zone that the text names. It is `assumed` itself if the name fits that zone.
std::optional<NamedZone> zone_named_in(std::string_view text, const Zone& assumed);

/// Whether the text has something like "(IST)".
bool has_zone_like_word(std::string_view text);

/// East of the Gulf, CST and PST are not the American zones.
bool knows_american_zones(const Zone& assumed);

}  // namespace powereq::input
