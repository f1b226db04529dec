#include "tables/time_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "tables/time_cell.hpp"
#include "tables/time_header.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono_literals;

/// A publisher whose times are ends of intervals, in a zone of its own, though no header says so.
struct Publisher {
  const char* name;
  std::array<std::string_view, 3> headers;  ///< Exactly as published. The first holds the times.
  const char* zone;
};

constexpr std::array<Publisher, 8> publishers = {{
    {"AEMO", {"SETTLEMENTDATE"}, "UTC+10"},
    {"AEMO", {"settlementdate", "totaldemand"}, "UTC+10"},
    {"AEMO", {"INTERVAL_DATETIME", "REGIONID"}, "UTC+10"},
    {"AEMO", {"Settlement Date", "Scheduled Demand (MW)"}, "UTC+10"},
    {"EIA-930", {"UTC time", "Local time", "BA"}, "UTC"},
    {"EIA-930", {"UTC time", "Local time", "Region"}, "UTC"},
    {"EIA-930", {"period", "respondent"}, "UTC"},
    {"IESO", {"Date", "Hour", "Ontario Demand"}, "UTC-5"},
}};

/// A publisher who writes the local time of its own zone, and a part of a header that shows it.
struct HomeZone {
  const char* publisher;
  std::string_view mark;
  const char* zone;
};

constexpr std::array<HomeZone, 8> home_zones = {{
    {"SMARD", "Originalauflösung", "Europe/Berlin"},
    {"SMARD", "Berechnete Auflösung", "Europe/Berlin"},
    {"SMARD", "Original resolution", "Europe/Berlin"},
    {"SMARD", "Calculated resolution", "Europe/Berlin"},
    {"Nord Pool", "Kr.sand", "Europe/Oslo"},
    {"ERCOT", "DSTFlag", "America/Chicago"},
    {"ERCOT", "Repeated Hour Flag", "America/Chicago"},
    {"ERCOT", "NCENT", "America/Chicago"},
}};

bool has_offsets(const Table& table, const TimeColumns& columns) {
  const auto cell = scan_cell(columns.text(table, 0));
  return cell && cell->start.offset && !cell->offset_or_end;
}

std::string zone_advice(const Table& table, const Zone& zone) {
  return table.conventions().advice("time_zone = " + toml_text(zone.name()),
                                    "give the times offsets");
}

void apply_home_zone(const Table& table, const TimeOptions& options, TimeLayout& layout) {
  const auto shows = [&](const HomeZone& home) {
    return std::ranges::any_of(table.headers(),
                               [&](const std::string& h) { return h.find(home.mark) != h.npos; });
  };
  const auto* home = std::ranges::find_if(home_zones, shows);
  if (home == home_zones.end() || !options.horizon || has_offsets(table, layout.columns)) return;
  const Zone zone(home->zone);
  const auto agree = [&](Time time) { return zone.offset(time) == layout.zone.offset(time); };
  if (agree(options.horizon->start) && agree(options.horizon->end())) return;
  layout.zone = zone;
  layout.publisher = home->publisher;
  layout.warnings.push_back(
      fmt::format("{}: has the layout of {}, so times are read in {}; to confirm, {}", table.name(),
                  home->publisher, zone.name(), zone_advice(table, zone)));
}

const Publisher* find_publisher(const Table& table) {
  const auto present = [&](std::string_view header) {
    return header.empty() || std::ranges::count(table.headers(), header) > 0;
  };
  const auto* found = std::ranges::find_if(
      publishers, [&](const Publisher& p) { return std::ranges::all_of(p.headers, present); });
  return found == publishers.end() ? nullptr : found;
}

// A publisher's daily files, and another's file that happens to share its headers, follow no rule.
bool follows_publisher(const Table& table, const TimeColumns& columns, const Publisher& publisher) {
  if (table.headers()[columns.date.front()] != publisher.headers[0]) return false;
  if (columns.period || columns.clock) return false;
  for (int row = 0; row < table.rows() && !columns.hour; ++row) {
    const auto cell = scan_cell(columns.text(table, row));
    if (cell && cell->start.has_clock && cell->start.either() % 24h != 0h) return true;
  }
  return columns.hour.has_value();
}

// The places that may name the zone, from the most particular.
std::vector<std::string> zone_labels(const Table& table, const TimeColumns& columns) {
  std::vector<std::string> labels = {table.headers()[columns.finest()],
                                     table.headers()[columns.date.front()]};
  std::set<std::string_view> in_cells;
  constexpr std::size_t enough = 4;
  for (int row = 0; row < table.rows() && in_cells.size() < enough; ++row) {
    const std::string_view mark = trailing_mark(table.text(row, columns.finest()));
    if (mark.starts_with('(')) in_cells.insert(mark);
    if (columns.zone) in_cells.insert(table.text(row, *columns.zone));
  }
  std::string& joined = labels.emplace_back();
  for (const std::string_view label : in_cells) joined += fmt::format(" {}", label);
  return labels;
}

// Returns whether anything names the zone.
bool settle_zone(const Table& table, const TimeOptions& options, TimeLayout& layout) {
  const std::vector<std::string> labels = zone_labels(table, layout.columns);
  for (const std::string& label : labels) {
    const auto named = zone_named_in(label, layout.zone);
    if (!named) continue;
    const bool says_utc = named->zone.name() == "UTC" && fold_name(label).find("utc") != label.npos;
    if (options.zone_is_stated && !says_utc) return true;
    if (options.zone_is_stated && layout.zone.name() != "UTC") {
      layout.warnings.push_back(fmt::format("{}: {} says UTC, so time_zone is not used",
                                            table.name(), quote(trim(label))));
    }
    const bool by_column = layout.columns.zone && &label == &labels.back();
    if (by_column && named->zone.name() != layout.zone.name() &&
        !has_offsets(table, layout.columns)) {
      layout.warnings.push_back(fmt::format("{}: times are read in {}; to confirm, {}",
                                            table.column_place(*layout.columns.zone),
                                            named->zone.name(), zone_advice(table, named->zone)));
    }
    layout.zone = named->zone;
    layout.rival = named->rival;
    return true;
  }
  auto unknown = std::ranges::find_if(labels, has_zone_like_word);
  if (layout.columns.zone) unknown = std::prev(labels.end());
  if (unknown != labels.end() && !options.zone_is_stated && !has_offsets(table, layout.columns)) {
    layout.warnings.push_back(fmt::format(
        "{}: the zone in {} is not known, so times are read in {}; to settle it, {}", table.name(),
        quote(trim(*unknown)), layout.zone.name(), zone_advice(table, layout.zone)));
  }
  return options.zone_is_stated;
}

void apply_publisher(const Table& table, const Publisher& publisher, const TimeOptions& options,
                     TimeLayout& layout) {
  std::string assumed;
  if (options.marks == TimeMarks::detect) {
    layout.marks = TimeMarks::end;
    assumed = R"(times = "end")";
  }
  if (!options.zone_is_stated) {
    layout.zone = Zone::of_file(publisher.zone);
    layout.rival.reset();
    if (layout.zone.name() != "UTC") layout.publisher = publisher.name;
    assumed += fmt::format(R"({}time_zone = "{}")", assumed.empty() ? "" : ", ", publisher.zone);
  }
  if (assumed.empty()) return;
  const std::string advice = table.conventions().advice(assumed, "");
  layout.warnings.push_back(
      fmt::format("{}: has the layout of {}, so times are read as the {} of intervals in {}{}{}",
                  table.name(), publisher.name, layout.marks == TimeMarks::end ? "ends" : "starts",
                  layout.zone.name(), advice.empty() ? "" : "; to confirm, ", advice));
}

}  // namespace

TimeLayout find_time_layout(const Table& table, TimeOptions options) {
  const Publisher* publisher = find_publisher(table);
  TimeLayout layout{.zone = Zone::of_file(options.time_zone), .marks = options.marks};
  if (publisher != nullptr && options.time_column.empty()) {
    layout.columns = find_time_columns(table, {.time_column = std::string(publisher->headers[0])});
    if (!follows_publisher(table, layout.columns, *publisher)) publisher = nullptr;
  }
  if (publisher == nullptr || !options.time_column.empty()) {
    layout.columns = find_time_columns(table, options);
  }
  const TimeColumns& columns = layout.columns;
  const bool zone_is_named = settle_zone(table, options, layout);

  const TimeHeader header(table.headers()[columns.hour.value_or(columns.finest())]);
  layout.hourly = header.hour;
  if (layout.marks == TimeMarks::detect && header.start) layout.marks = TimeMarks::start;
  if (layout.marks == TimeMarks::detect && header.end) layout.marks = TimeMarks::end;
  if (publisher != nullptr && follows_publisher(table, columns, *publisher)) {
    apply_publisher(table, *publisher, options, layout);
  } else if (!zone_is_named) {
    apply_home_zone(table, options, layout);
  }
  if (columns.period && !columns.hour && columns.date.size() == 1) {
    const std::string period = fold_header(table.headers()[*columns.period]);
    layout.settlement = period == "sp" || period.starts_with("sett") ||
                        fold_header(table.headers()[columns.date.front()]).starts_with("sett");
    const bool may_be_british =
        layout.settlement || (period == "period" && options.time_zone == "UTC");
    layout.british = !zone_is_named && may_be_british;
  }
  return layout;
}

}  // namespace powereq::input
