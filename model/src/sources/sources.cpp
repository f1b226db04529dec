#include "sources/sources.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/number.hpp"
#include "base/text_file.hpp"
#include "base/time.hpp"

namespace powereq::input {

FileKey::FileKey(const Node& node, std::vector<std::string> options) : node_(node) {
  options.insert(options.begin(), {"file", "decimal"});
  if (node.is(Node::Kind::table)) node.allow(options);
}

FileKey FileKey::series(const Node& node, std::vector<std::string> options) {
  options.insert(options.end(), {"time_column", "time_zone", "dates"});
  return {node, std::move(options)};
}

std::string FileKey::written_file() const {
  return file().is(Node::Kind::frame) ? "..." : '"' + file().text() + '"';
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

Conventions FileKey::conventions() const {
  const auto setting = [this](std::string_view name) {
    return fmt::format(R"({0} in {1} = {{ file = {2}, {0} = ... }})", name, node_.key,
                       written_file());
  };
  Conventions conventions{.decimal_setting = setting("decimal"), .dates_setting = setting("dates")};
  if (const Node* decimal = option("decimal")) {
    const bool point = decimal->choice({"point", "comma"}) == 0;
    conventions.decimal = point ? DecimalMark::point : DecimalMark::comma;
  }
  if (const Node* dates = option("dates")) {
    const bool day_first = dates->choice({"day-first", "month-first"}) == 0;
    conventions.dates = day_first ? DateOrder::day_first : DateOrder::month_first;
  }
  return conventions;
}

Gaps FileKey::gaps() const {
  const Node* fill = option("fill");
  return fill != nullptr && fill->choice({"none", "previous"}) == 1 ? Gaps::previous : Gaps::refuse;
}

Sources::Sources(std::filesystem::path folder, const std::map<std::string, std::string>* texts,
                 const Node& root, Scenario& scenario)
    : folder_(std::move(folder)), texts_(texts), origin_(root.origin), scenario_(scenario) {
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

Table Sources::table(const FileKey& key, const std::vector<std::string>& expected) {
  const Node& file = key.file();
  Conventions conventions = key.conventions();
  conventions.is_frame = file.is(Node::Kind::frame);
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
  Table table = Table::parse(std::move(bytes), name, expected, conventions);
  for (const std::string& warning : table.warnings()) warn(warning);
  return table;
}

TimeTable Sources::time_table(const FileKey& key, const std::vector<std::string>& expected) {
  const TimeOptions options{.time_zone = key.text_or("time_zone", market().delivery.time_zone),
                            .time_column = key.text_or("time_column", ""),
                            .horizon = horizon()};
  if (const Node* zone = key.option("time_zone")) check_zone(*zone);
  return TimeTable(table(key, series_headers(options, expected)), options);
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
  return origin_;
}

void check_zone(const Node& node) {
  const std::string name = node.text();
  try {
    static_cast<void>(Zone(name));
  } catch (const InputError& error) {
    node.fail(error.what());
  }
}

}  // namespace powereq::input
