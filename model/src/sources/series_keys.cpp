#include "sources/series_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/number.hpp"
#include "base/time.hpp"
#include "tables/units.hpp"

namespace powereq::input {
namespace {

std::vector<double> scaled(std::vector<double> values, double scale) {
  for (double& value : values) value *= scale;
  return values;
}

void warn_if_coarse(const TimeTable& series, Sources& sources) {
  if (series.step() <= sources.horizon().length()) return;
  sources.warn(fmt::format(
      "{}: has a row every {} minutes, so each value is repeated over the {}-minute periods",
      series.table().name(), series.step().count() / 60, sources.horizon().period_minutes));
}

void warn_if_ended(const TimeTable& series, Gaps gaps, Sources& sources) {
  if (gaps != Gaps::previous || series.end() >= sources.horizon().end()) return;
  sources.warn(fmt::format("{}: its last row, of {}, is held to the end of the horizon",
                           series.table().name(), format_time(series.times().back())));
}

// The header to offer as an example: the first with numbers under it and one of `words` in it.
std::string likely_header(const TimeTable& series, const std::vector<std::string>& words) {
  const Table& table = series.table();
  const int row = series.row_at(series.times().front());
  std::vector<std::string> numeric;
  for (const int column : series.value_columns()) {
    const std::string_view cell = table.text(row, column);
    if (!parse_number(cell, '.') && !parse_number(cell, ',')) continue;
    numeric.push_back(table.headers()[column]);
  }
  for (const std::string& word : words) {
    for (const std::string& header : numeric) {
      const std::string folded = '_' + fold_header(header) + '_';
      if (folded.find(word) != folded.npos && folded.find("forecast") == folded.npos) return header;
    }
  }
  return numeric.size() == 1 ? numeric.front() : "...";
}

const std::vector<std::string> demand_words = {"demand", "load",   "last_", "_nd_",
                                               "total",  "consum", "_mw_"};
const std::vector<std::string> price_words = {"price", "total_lmp", "lmp", "rrp", "preis"};

int value_column(const TimeTable& series, const std::string& header, std::string_view option,
                 const std::vector<std::string>& words) {
  const Table& table = series.table();
  if (const auto found = table.find(header)) return *found;
  const std::string example =
      fmt::format("{} = {}", toml_key(option), toml_text(likely_header(series, words)));
  return table.column(header,
                      "to name the one to read, " + table.conventions().advice(example, ""));
}

// The column's cells above the first row with a time, where a row of units would be.
std::vector<std::string_view> cells_under_header(const TimeTable& series, int column) {
  std::vector<std::string_view> cells;
  const int first_timed = std::ranges::min(series.timeline().rows);
  for (int row = 0; row < first_timed; ++row) cells.push_back(series.table().text(row, column));
  return cells;
}

// The unit in the header or under it, or that of a column of units. Doubt about it matters only
// if it is `used`.
Unit written_unit(const TimeTable& series, int column, bool used, Sources& sources) {
  const Table& table = series.table();
  const auto advice = [&](const Unit& unit) {
    return table.conventions().advice("unit = " + toml_text(unit.name), "");
  };
  const std::optional<Unit> in_header = power_unit_in(table.headers()[column]);
  for (const std::string_view cell : cells_under_header(series, column)) {
    const std::optional<Unit> below = power_unit_in(cell);
    if (!below) continue;
    if (used && in_header &&
        (in_header->factor != below->factor || in_header->energy != below->energy)) {
      throw InputError(
          fmt::format("{}: the header says {} and the row under it {}; for the second, {}",
                      table.column_place(column), in_header->name, below->name, advice(*below)));
    }
    return *below;
  }
  if (in_header) return *in_header;
  for (const char* header : {"unit", "units", "value_units", "einheit", "uom", "unit_of_measure",
                             "units_of_measure", "unit_of_measurement", "measurement_unit"}) {
    const auto found = table.find(header);
    if (!found) continue;
    const std::string_view cell = table.text(series.row_at(sources.horizon().start), *found);
    if (const auto unit = power_unit_in(fmt::format("({})", cell))) return *unit;
  }
  if (const auto possible = possible_unit_in(table.headers()[column]); possible && used) {
    sources.warn(fmt::format("{}: is read in MW; if it is in {}, {}", table.column_place(column),
                             possible->name, advice(*possible)));
  }
  return {};
}

double written_price_factor(const TimeTable& series, int column) {
  double factor = price_factor_in(series.table().headers()[column]);
  for (const std::string_view cell : cells_under_header(series, column)) {
    if (factor == 1) factor = price_factor_in(cell);
  }
  return factor;
}

Unit stated_unit(const Node& node) {
  const std::vector<std::string> names = {"MW", "GW", "kW", "MWh", "GWh", "kWh", "TWh"};
  return *power_unit_in(names[node.choice(names)]);
}

std::string with_scale(const std::string& unit, double scale) {
  return scale == 1 ? unit : fmt::format("{}{}times {:g}", unit, unit.empty() ? "" : ", ", scale);
}

std::string unit_in_words(const Unit& unit) {
  return unit.energy ? unit.name + " in each row's interval" : unit.name;
}

// `scale` is the option that takes the unit's place, if one does.
std::string unit_warning(const Table& table, int column, const Unit& unit,
                         const std::string& scale) {
  std::string warning =
      fmt::format("{}: is in {}, {}", table.column_place(column), unit_in_words(unit),
                  scale.empty() ? "and is converted to MW" : "which " + scale + " replaces");
  const bool can_be_stated = unit.name.find('/') == std::string::npos;
  if (!can_be_stated) return warning;
  return warning + (scale.empty() ? "; to confirm, " : "; to apply both, ") +
         table.conventions().advice("unit = " + toml_text(unit.name), "");
}

// In MW, before the scale. A scale takes the place of the header's unit, but not of a stated one.
std::vector<double> read_megawatts(const TimeTable& series, int column, const std::string& meaning,
                                   const FileKey& key, std::string_view scale_option, Gaps gaps,
                                   Sources& sources) {
  const Table& table = series.table();
  const Horizon horizon = sources.horizon();
  const Node* stated = key.option("unit");
  const bool converts = stated != nullptr || key.option(scale_option) == nullptr;
  const Unit unit =
      stated != nullptr ? stated_unit(*stated) : written_unit(series, column, converts, sources);
  const std::vector<double> written = series.on(horizon, column, gaps);
  const std::vector<double> converted =
      scaled(unit.energy ? series.hourly_on(horizon, column, gaps) : written, unit.factor);
  const auto agree = [&](double factor) {
    return std::ranges::equal(written, converted, [factor](double a, double b) {
      return !(std::abs(a * factor - b) > 1e-9 * std::abs(b));
    });
  };
  const double scale = key.number_or(scale_option, 1);
  if (stated == nullptr && !agree(1) && (converts || !agree(scale))) {
    const std::string replaced = fmt::format("{} = {}", scale_option, scale);
    sources.warn(unit_warning(table, column, unit, converts ? "" : replaced));
  }
  const std::vector<double>& values = converts ? converted : written;
  const std::string shown = unit_in_words(unit) + (agree(1) ? "" : ", to MW");
  sources.note_series(meaning, table.headers()[column], with_scale(converts ? shown : "", scale),
                      scaled(values, scale));
  return values;
}

}  // namespace

ByProduct read_numbers(const Node& table) {
  ByProduct numbers;
  for (const Node& entry : table.entries()) numbers[entry.name] = entry.number();
  return numbers;
}

std::vector<double> read_power(const Node& node, const char* usual_header, Sources& sources) {
  const Horizon horizon = sources.horizon();
  if (node.is(Node::Kind::number)) return std::vector<double>(horizon.periods, node.number());

  const FileKey key = FileKey::series(node, {"column", "subtract", "scale", "unit", "fill"});
  const std::string header = key.text_or("column", usual_header);
  const TimeTable series = sources.time_table(key, {header});
  std::vector<int> used = {value_column(series, header, "column", demand_words)};
  const auto read = [&](const char* meaning) {
    return read_megawatts(series, used.back(), meaning, key, "scale", key.gaps(), sources);
  };
  std::vector<double> net = read(usual_header);
  if (const Node* subtract = key.option("subtract")) {
    for (const std::string& other : subtract->texts()) {
      const int column = series.table().column(other);
      if (std::ranges::count(used, column) > 0) subtract->fail(quote(other) + " is used twice");
      used.push_back(column);
      const std::vector<double> supply = read("subtracted");
      std::ranges::transform(net, supply, net.begin(), std::minus());
    }
  }
  warn_if_coarse(series, sources);
  warn_if_ended(series, key.gaps(), sources);
  return scaled(std::move(net), key.number_or("scale", 1));
}

PriceCurve read_price(const Node& price, const std::string& commodity, Sources& sources) {
  if (price.is(Node::Kind::number)) return price.number();
  if (price.is(Node::Kind::table)) {
    const Node* file = price.find("file");
    const bool names_file =
        file != nullptr
            ? file->may_be_file()
            : !price.children.empty() && std::ranges::all_of(price.children, &Node::may_be_file);
    if (!names_file) return read_numbers(price);
  }

  const FileKey key = FileKey::series(price, {"column", "scale", "shift", "fill"});
  const std::string header = key.text_or("column", commodity);
  const TimeTable series = sources.time_table(key, {header});
  const int column = value_column(series, header, "column", price_words);
  warn_if_ended(series, key.gaps(), sources);
  try {
    const double scale = key.number_or("scale", 1);
    std::vector<double> prices = scaled(series.on(sources.horizon(), column, key.gaps()), scale);
    const double shift = key.number_or("shift", 0);
    for (double& value : prices) value += shift;
    sources.note_series(commodity + " price", series.table().headers()[column],
                        with_scale("", scale), prices);
    return prices;
  } catch (const GapError& gap) {
    throw InputError(fmt::format(
        R"({}. To hold the last price over gaps, add fill = "previous" to {} = {{ file = {} }})",
        gap.what(), price.key, key.written_file()));
  }
}

Observed read_observed(const Node& observed, Sources& sources) {
  std::vector<std::string> headers = {"price"};
  for (const Fuel& fuel : sources.market().fuels) headers.push_back(fuel.name + "_mw");
  std::vector<std::string> options = headers;
  options.insert(options.end(), {"mw_scale", "unit"});
  const FileKey key = FileKey::series(observed, options);
  std::vector<std::string> expected;
  for (const std::string& header : headers) expected.push_back(key.text_or(header, header));
  const TimeTable series = sources.time_table(key, expected);
  const Table& table = series.table();

  bool any_value = false;
  const auto keep = [&](std::vector<double> values, double scale) {
    any_value = any_value || std::ranges::any_of(values, [](double v) { return !std::isnan(v); });
    return scaled(std::move(values), scale);
  };
  Observed result;
  for (std::size_t i = 1; i < headers.size(); ++i) {
    if (key.option(headers[i]) == nullptr && !table.find(expected[i])) continue;
    result.fuel_mw[sources.market().fuels[i - 1].name] =
        keep(read_megawatts(series, table.column(expected[i]), headers[i], key, "mw_scale",
                            Gaps::keep, sources),
             key.number_or("mw_scale", 1));
  }
  if (key.option("price") != nullptr || table.find("price") || result.fuel_mw.empty()) {
    const int column = value_column(series, expected.front(), "price", price_words);
    const double factor = written_price_factor(series, column);
    if (factor != 1) {
      sources.warn(fmt::format("{}: is per kWh, and is multiplied by {}",
                               table.column_place(column), factor));
    }
    result.price = keep(series.on(sources.horizon(), column, Gaps::keep), factor);
    sources.note_series("price", table.headers()[column], with_scale("", factor), result.price);
  } else {
    sources.warn(fmt::format(
        R"({}: has no column 'price', so prices are not compared; name it with {}.price = "...")",
        table.name(), observed.key));
  }
  if (!any_value) sources.warn(table.name() + ": has no value within the horizon");
  return result;
}

}  // namespace powereq::input
