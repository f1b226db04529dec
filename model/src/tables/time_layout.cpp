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

/// A publisher whose times are in a zone of its own, and mostly ends, though no header says so.
struct Publisher {
  const char* name;
  std::string_view times;  ///< Headers are exactly as published. Empty for any column.
  std::array<std::string_view, 2> marks;  ///< Each is a choice of headers, with bars between.
  const char* zone;
  bool ends = true;
};

constexpr std::array<Publisher, 9> publishers = {{
    {"AEMO", "SETTLEMENTDATE", {"REGION|REGIONID|DUID|RRP|TOTALDEMAND"}, "UTC+10"},
    {"AEMO", "settlementdate", {"regionid|duid|rrp|totaldemand"}, "UTC+10"},
    {"AEMO", "INTERVAL_DATETIME", {"REGIONID"}, "UTC+10"},
    {"AEMO", "Settlement Date", {"Scheduled Demand (MW)"}, "UTC+10"},
    {"EIA-930", "UTC time", {"Local time", "BA|Region"}, "UTC"},
    {"EIA-930", "period", {"respondent|subba|fromba"}, "UTC"},
    {"IESO", "Date", {"Hour", "Ontario Demand"}, "UTC-5"},
    {"ENTSO-E", "DateTime", {"ResolutionCode", "MapCode|OutMapCode"}, "UTC", false},
    {"NESO", "DATETIME", {"CARBON_INTENSITY", "GENERATION|GAS|WIND"}, "UTC", false},
}};

/// A publisher who writes the local time of its own zone, and the headers that show it.
struct HomeZone {
  const char* publisher;
  std::array<std::string_view, 2> marks;
  const char* zone;
  bool in_part = false;  ///< The mark follows the name of a series.
};

constexpr std::array<HomeZone, 4> home_zones = {{
    {"SMARD",
     {"Originalauflösung|Berechnete Auflösung|Original resolution|Calculated resolution"},
     "Europe/Berlin",
     true},
    {"Nord Pool", {"Kr.sand", "Oslo|Bergen|Molde|Tr.heim|SYS"}, "Europe/Oslo"},
    {"ERCOT",
     {"DSTFlag|Repeated Hour Flag",
      "COAST|OperDay|HourEnding|Hour Ending|DeliveryDate|Delivery Date|DeliveryHour|Delivery Hour"},
     "America/Chicago"},
    {"ERCOT", {"NCENT|NORTH_C", "COAST|ERCOT"}, "America/Chicago"},
}};

// An empty choice asks for nothing.
bool has_one_of(const Table& table, std::string_view choice, bool in_part = false) {
  for (std::size_t start = 0, end = 0; start < choice.size(); start = end + 1) {
    end = std::min(choice.find('|', start), choice.size());
    const std::string_view mark = choice.substr(start, end - start);
    const auto matches = [&](const std::string& header) {
      return in_part ? header.find(mark) != header.npos : header == mark;
    };
    if (std::ranges::any_of(table.headers(), matches)) return true;
  }
  return choice.empty();
}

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
    return has_one_of(table, home.marks[0], home.in_part) && has_one_of(table, home.marks[1]);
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

// The four cells that open each row of one of AEMO's reports have no headers.
bool came_from_report(const Table& table) {
  return table.columns() > 4 && table.text(0, 0) == "D" &&
         std::all_of(table.headers().begin(), table.headers().begin() + 4,
                     [](const std::string& header) { return header.empty(); });
}

std::optional<Publisher> find_publisher(const Table& table, const TimeOptions& options) {
  if (came_from_report(table)) {
    for (const char* times : {"INTERVAL_DATETIME", "SETTLEMENTDATE", "DATETIME"}) {
      if (options.time_column.empty() && has_one_of(table, times)) {
        return Publisher{"AEMO", times, {}, "UTC+10"};
      }
    }
    return Publisher{"AEMO", "", {}, "UTC+10"};
  }
  const auto* found = std::ranges::find_if(publishers, [&](const Publisher& p) {
    return has_one_of(table, p.times) && has_one_of(table, p.marks[0]) &&
           has_one_of(table, p.marks[1]);
  });
  if (found != publishers.end()) return *found;
  // British files have this header too.
  const std::string& zone = options.time_zone;
  const bool may_be_australian =
      zone.starts_with("Australia/") || zone == "UTC" || zone == "UTC+10";
  if (may_be_australian && has_one_of(table, "SETTLEMENTDATE")) return publishers.front();
  return std::nullopt;
}

// A publisher's daily files, and another's file that happens to share its headers, follow no rule.
bool follows_publisher(const Table& table, const TimeColumns& columns, const Publisher& publisher) {
  const std::string& header = table.headers()[columns.date.front()];
  if (!publisher.times.empty() && header != publisher.times) return false;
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
  // A row of units may have the zone under the header of the times.
  if (!scan_cell(columns.text(table, 0))) labels.emplace_back(table.text(0, columns.finest()));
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
  if (publisher.ends && options.marks == TimeMarks::detect) {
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
  std::optional<Publisher> publisher = find_publisher(table, options);
  TimeLayout layout{.zone = Zone::of_file(options.time_zone), .marks = options.marks};
  if (publisher && options.time_column.empty()) {
    layout.columns = find_time_columns(table, {.time_column = std::string(publisher->times)});
    if (!follows_publisher(table, layout.columns, *publisher)) publisher.reset();
  }
  if (!publisher || !options.time_column.empty()) {
    layout.columns = find_time_columns(table, options);
  }
  const TimeColumns& columns = layout.columns;
  const bool zone_is_named = settle_zone(table, options, layout);

  const TimeHeader header(table.headers()[columns.hour.value_or(columns.finest())]);
  layout.hourly = header.hour;
  if (layout.marks == TimeMarks::detect && header.start) layout.marks = TimeMarks::start;
  if (layout.marks == TimeMarks::detect && header.end) layout.marks = TimeMarks::end;
  // Of a publisher of starts only the zone is assumed, and it may be settled already.
  if (publisher && !publisher->ends &&
      (zone_is_named || has_offsets(table, columns) || layout.zone.name() == publisher->zone)) {
    publisher.reset();
  }
  if (publisher && follows_publisher(table, columns, *publisher)) {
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
