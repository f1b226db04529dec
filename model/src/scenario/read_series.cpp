// Demand, expected prices and what was observed.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/time.hpp"
#include "scenario/parts.hpp"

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

}  // namespace

ByProduct read_numbers(const Node& table) {
  ByProduct numbers;
  for (const Node& entry : table.entries()) numbers[entry.name] = entry.number();
  return numbers;
}

std::vector<double> read_demand(const Node& demand, Sources& sources) {
  const Horizon horizon = sources.horizon();
  if (demand.is(Node::Kind::number)) return std::vector<double>(horizon.periods, demand.number());

  const FileKey key = FileKey::series(demand, {"column", "subtract", "scale", "fill"});
  const std::string header = key.text_or("column", "demand_mw");
  const TimeTable series = sources.time_table(key, {header});
  std::vector<int> used = {series.table().column(header)};
  std::vector<double> net = series.on(horizon, used.front(), key.gaps());
  if (const Node* subtract = key.option("subtract")) {
    for (const std::string& other : subtract->texts()) {
      const int column = series.table().column(other);
      if (std::ranges::count(used, column) > 0) subtract->fail(quote(other) + " is used twice");
      used.push_back(column);
      const std::vector<double> supply = series.on(horizon, column, key.gaps());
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

  const FileKey key = FileKey::series(price, {"column", "scale", "fill"});
  const std::string header = key.text_or("column", commodity);
  const TimeTable series = sources.time_table(key, {header});
  const int column = series.table().column(header);
  warn_if_ended(series, key.gaps(), sources);
  try {
    return scaled(series.on(sources.horizon(), column, key.gaps()), key.number_or("scale", 1));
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
  options.emplace_back("mw_scale");
  const FileKey key = FileKey::series(observed, options);
  std::vector<std::string> expected;
  for (const std::string& header : headers) expected.push_back(key.text_or(header, header));
  const TimeTable series = sources.time_table(key, expected);
  const Table& table = series.table();

  bool any_value = false;
  const auto read = [&](int column) {
    std::vector<double> values = series.on(sources.horizon(), column, Gaps::keep);
    any_value = any_value || std::ranges::any_of(values, [](double v) { return !std::isnan(v); });
    return values;
  };
  Observed result;
  for (std::size_t i = 1; i < headers.size(); ++i) {
    if (key.option(headers[i]) == nullptr && !table.find(expected[i])) continue;
    result.fuel_mw[sources.market().fuels[i - 1].name] =
        scaled(read(table.column(expected[i])), key.number_or("mw_scale", 1));
  }
  if (key.option("price") != nullptr || table.find("price") || result.fuel_mw.empty()) {
    result.price = read(table.column(expected.front()));
  } else {
    sources.warn(fmt::format(
        R"({}: has no column 'price', so prices are not compared; name it with {}.price = "...")",
        table.name(), observed.key));
  }
  if (!any_value) sources.warn(table.name() + ": has no value within the horizon");
  return result;
}

}  // namespace powereq::input
