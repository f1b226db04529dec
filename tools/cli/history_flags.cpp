#include "cli/history_flags.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace powereq::cli {
namespace {

std::string without_margins(const std::string& text) {
  const size_t first = text.find_first_not_of(" \t");
  return first == text.npos ? "" : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::pair<std::string, std::string> sides_of(const std::string& item, std::string_view flag) {
  const size_t equals = item.find('=');
  const std::string key = without_margins(item.substr(0, equals));
  const std::string value = equals == item.npos ? "" : without_margins(item.substr(equals + 1));
  if (key.empty() || value.empty()) {
    throw InputError(fmt::format("{} '{}': expected KEY=VALUE", flag, item));
  }
  return {key, value};
}

}  // namespace

void HistoryFlags::add_to(Command& command) {
  command.add("--rename", renames, "Read a header or a name in the files as another")
      .label("OLD=NEW");
  command.add("--dates", dates, "How to read 03/04 where a file does not show it")
      .choices({"day-first", "month-first"});
  command.add("--decimal", decimal, "The decimal mark, where a file does not show it")
      .choices({"point", "comma"});
  command.add("--layout", layout, "An option of time, such as times=end or prices.csv:times=end")
      .label("[FILE:]KEY=VALUE");
  command.add("--encoding", encoding, "That of the files, such as windows-1252, if not UTF-8")
      .label("NAME");
}

HistoryFormat HistoryFlags::format() const {
  HistoryFormat format{.encoding = encoding};
  for (const std::string& item : renames) format.renames.push_back(sides_of(item, "--rename"));
  for (const std::string& item : layout) format.layout.push_back(sides_of(item, "--layout"));
  if (dates == "day-first") format.dates = HistoryFormat::Dates::day_first;
  if (dates == "month-first") format.dates = HistoryFormat::Dates::month_first;
  if (decimal == "point") format.decimal = HistoryFormat::Decimal::point;
  if (decimal == "comma") format.decimal = HistoryFormat::Decimal::comma;
  return format;
}

std::vector<std::pair<std::string, double>> assigned_numbers(const std::vector<std::string>& items,
                                                             std::string_view flag) {
  std::vector<std::pair<std::string, double>> numbers;
  for (const std::string& item : items) {
    const auto [key, text] = sides_of(item, flag);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
      throw InputError(fmt::format("{} {}: '{}' is not a number", flag, key, text));
    }
    numbers.emplace_back(key, value);
  }
  return numbers;
}

}  // namespace powereq::cli
