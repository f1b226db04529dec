#include "sources/sources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/number.hpp"
#include "base/text_file.hpp"
#include "base/time.hpp"
#include "sources/selection.hpp"
#include "sources/time_options.hpp"

namespace powereq::input {
namespace {

template <typename Action>
void at_node(const Node& node, Action action) {
  try {
    action();
  } catch (const InputError& error) {
    node.fail(error.what());
  }
}

}  // namespace

FileKey::FileKey(const Node& node, std::vector<std::string> options) : node_(node) {
  options.insert(options.begin(), {"file", "encoding", "decimal", "ragged", "sheet", "where"});
  if (node.is(Node::Kind::table)) node.allow(options);
}

FileKey FileKey::series(const Node& node, std::vector<std::string> options) {
  options.insert(options.end(), time_option_names().begin(), time_option_names().end());
  return {node, std::move(options)};
}

std::string FileKey::written_file() const {
  return file().is(Node::Kind::frame) ? "..." : toml_text(file().text());
}

const Node* FileKey::option(std::string_view name) const {
  return node_.is(Node::Kind::table) ? node_.find(name) : nullptr;
}

std::string FileKey::text_or(std::string_view name, std::string_view fallback) const {
  const Node* found = option(name);
  return found != nullptr ? found->text() : std::string(fallback);
}

double FileKey::number_or(std::string_view name, double fallback) const {
  const Node* found = option(name);
  return found != nullptr ? found->number() : fallback;
}

bool FileKey::ignores(std::string_view header) const {
  const Node* ignore = option("ignore");
  return ignore != nullptr && std::ranges::count(ignore->texts(), fold_name(header), fold_name) > 0;
}

std::vector<bool> FileKey::set_aside(const Table& table) const {
  std::vector<bool> aside;
  for (const std::string& header : table.headers())
    aside.push_back(ignores("*") || ignores(header));
  if (const Node* where = option("where")) {
    for (const Node& condition : where->entries()) aside[table.column(condition.name)] = true;
  }
  return aside;
}

std::string FileKey::advice_to_ignore(const Table& table, const std::vector<int>& columns) const {
  std::vector<std::string> headers;
  if (const Node* ignore = option("ignore")) headers = ignore->texts();
  for (const int column : columns) headers.push_back(table.headers()[column]);
  std::ranges::transform(headers, headers.begin(), toml_text);
  constexpr std::size_t most_listed = 20;
  const std::string list =
      headers.size() > most_listed ? R"("*")" : fmt::format("[{}]", fmt::join(headers, ", "));
  return fmt::format("to go without {}, {}", columns.size() > 1 ? "all such columns" : "it",
                     table.conventions().advice("ignore = " + list, ""));
}

Conventions FileKey::conventions() const {
  Conventions conventions;
  conventions.sheet = text_or("sheet", "");
  conventions.encoding = text_or("encoding", "");
  conventions.ragged = option("ragged") != nullptr && option("ragged")->boolean();
  if (node_.is(Node::Kind::table)) {
    conventions.before_option = "add ";
    conventions.after_option = " to " + node_.key;
  } else {
    conventions.before_option = fmt::format("write {} = {{ file = {}, ", node_.key, written_file());
    conventions.after_option = " }";
  }
  if (const Node* decimal = option("decimal")) {
    const bool point = decimal->choice({"point", "comma"}) == 0;
    conventions.decimal = point ? DecimalMark::point : DecimalMark::comma;
  }
  return conventions;
}

TimeOptions FileKey::time_options(const Delivery& delivery) const {
  TimeOptions options{.default_zone = delivery.time_zone};
  for (const std::string& name : time_option_names()) {
    const Node* given = option(name);
    if (given == nullptr) continue;
    const std::vector<std::string> values = name == "period_minutes"
                                                ? std::vector{std::to_string(given->whole_number())}
                                                : given->texts();
    at_node(*given, [&] { set_time_option(options, name, values); });
  }
  if (const Node* where = option("where")) {
    for (const Node& condition : where->entries()) options.picked_by.push_back(condition.name);
  }
  return options;
}

Gaps FileKey::gaps() const {
  const Node* fill = option("fill");
  return fill != nullptr && fill->choice({"none", "previous"}) == 1 ? Gaps::previous : Gaps::refuse;
}

Sources::Sources(std::filesystem::path folder, const std::map<std::string, std::string>* texts,
                 const Node& root, Scenario& scenario, std::vector<FileReading>& readings)
    : folder_(std::move(folder)),
      texts_(texts),
      root_(root),
      currency_(root.text_or("currency", "")),
      scenario_(scenario),
      readings_(readings) {
  locate_keys(root);
}

void Sources::warn(std::string warning) {
  if (std::ranges::count(scenario_.warnings, warning) > 0) return;
  scenario_.warnings.push_back(std::move(warning));
}

std::filesystem::path Sources::path_of(const Node& file) {
  std::string name = file.text();
  std::error_code ignored;
  const std::filesystem::path folder =
      file.from_program ? std::filesystem::current_path(ignored) : folder_;
  if (!std::filesystem::exists(folder / name, ignored)) {
    std::ranges::replace(name, '\\', '/');  // As a scenario from Windows has it.
  }
  std::filesystem::path path = folder / name;
  if (!std::filesystem::is_regular_file(path, ignored)) {
    const bool numeric = parse_number(name, '.') || parse_number(name, ',');
    file.fail(fmt::format("no such file: {} ({})", path.string(),
                          numeric ? "write a number bare and with a decimal point, like 1234.5"
                          : file.from_program ? "paths are relative to the working directory"
                                              : "paths are relative to the scenario"));
  }
  if (std::ranges::count(scenario_.files, path) == 0) scenario_.files.push_back(path);
  return path;
}

Table Sources::open(const FileKey& key, std::vector<std::string> expected, bool is_series) {
  const Node& file = key.file();
  Conventions conventions = key.conventions();
  conventions.is_frame = file.is(Node::Kind::frame);
  conventions.defers_wide_rows = is_series;
  std::string name = key.node().key;
  std::string bytes;
  if (conventions.is_frame) {
    bytes = *file.csv;
  } else if (texts_ != nullptr && !file.from_program) {
    name = file.text();
    if (!texts_->contains(name)) file.fail("no such text: " + name);
    bytes = texts_->at(name);
  } else {
    name = path_of(file).string();
    bytes = read_bytes(name, max_table_bytes);
  }
  locate(key.node().key, conventions.is_frame ? "" : name);
  const Node* where = key.option("where");
  if (where != nullptr) {
    for (const Node& condition : where->entries()) expected.push_back(condition.name);
  }
  Table table = Table::parse(std::move(bytes), name, expected, conventions);
  if (where != nullptr) table = pick_rows(std::move(table), *where);
  readings_.push_back({key.node().key, table.name(), table.form(), table.rows()});
  return table;
}

Table Sources::table(const FileKey& key, const std::vector<std::string>& expected) {
  return open(key, expected, false);
}

TimeTable Sources::time_table(const FileKey& key, const std::vector<std::string>& expected) {
  const TimeOptions options = key.time_options(market().delivery);
  TimeTable series(open(key, series_headers(options, expected), true), options);
  const Layout& layout = series.timeline().layout;
  FileReading& reading = readings_.back();
  if (!layout.publisher.empty()) reading.form += ", as from " + layout.publisher;
  std::vector<std::optional<int>> used(layout.date.begin(), layout.date.end());
  used.insert(used.end(), {layout.clock, layout.minute, layout.hour, layout.period,
                           layout.end_column, layout.length_column, layout.flag_column});
  for (const std::optional<int> column : used) {
    if (column) reading.time_columns.push_back(series.table().headers()[*column]);
  }
  reading.time_zone = series.timeline().has_offsets ? "" : layout.zone.name();
  reading.times_are_ends = layout.ends;
  reading.step = series.step();
  reading.start = series.times().front();
  reading.end = series.end();
  return series;
}

void Sources::note_series(std::string meaning, std::string header, std::string unit,
                          const std::vector<double>& values) {
  const auto shown = [](double value) {
    return std::isnan(value) ? "none" : fmt::format("{:.10g}", value);
  };
  note_column({std::move(meaning), std::move(header), std::move(unit), shown(values.front()),
               shown(values.back())});
}

void Sources::locate(const std::string& place, std::string origin) {
  origins_[place] = std::move(origin);
}

void Sources::locate_keys(const Node& node) {
  for (const Node& child : node.children) {
    locate(child.key, child.origin);
    if (child.is(Node::Kind::table)) locate_keys(child);
  }
}

// The origin of the longest place that starts the message.
std::string Sources::origin_of(std::string_view message) const {
  for (std::size_t end = message.size(); end-- > 0;) {
    if (std::string_view(":., ").find(message[end]) == std::string_view::npos) continue;
    const auto found = origins_.find(std::string(message.substr(0, end)));
    if (found != origins_.end()) return found->second;
  }
  return root_.origin;
}

void check_zone(const Node& node) {
  const std::string name = node.text();
  at_node(node, [&] { Zone{name}; });
}

}  // namespace powereq::input
