#include "estimation/history_reader.hpp"

#include <fmt/format.h>

namespace powereq::estimation {

using input::fold_header;
using input::quote;

input::Conventions HistoryReader::conventions() const {
  using Dates = HistoryFormat::Dates;
  using Decimal = HistoryFormat::Decimal;
  input::Conventions conventions{
      .dates_setting = "--dates", .encoding = format_.encoding, .takes_flags = true};
  if (format_.dates == Dates::day_first) conventions.dates = input::DateOrder::day_first;
  if (format_.dates == Dates::month_first) conventions.dates = input::DateOrder::month_first;
  if (format_.decimal == Decimal::point) conventions.decimal = input::DecimalMark::point;
  if (format_.decimal == Decimal::comma) conventions.decimal = input::DecimalMark::comma;
  return conventions;
}

input::Table HistoryReader::read(const std::filesystem::path& file,
                                 const std::vector<std::string>& expected) const {
  const auto frame = format_.frames.find(file.string());
  if (frame == format_.frames.end()) return input::Table::read(file, expected, conventions());
  const input::Conventions of_frames{
      .dates = conventions().dates, .dates_setting = conventions().dates_setting, .is_frame = true};
  return input::Table::parse(frame->second, frame->first, expected, of_frames);
}

std::optional<int> HistoryReader::find(const input::Table& table, std::string_view name) const {
  for (const auto& [header, meaning] : format_.renames) {
    if (fold_header(meaning) != fold_header(name)) continue;
    if (const std::optional<int> found = table.find(header)) return found;
  }
  return table.find(name);
}

int HistoryReader::column(const input::Table& table, std::string_view name) const {
  if (const std::optional<int> found = find(table, name)) return *found;
  throw InputError(
      fmt::format("{}: there is no column {}{}. To use another, give --rename HEADER={}",
                  table.name(), quote(name), input::suggestion(name, table.headers()), name));
}

std::string HistoryReader::renamed(std::string_view word) const {
  for (const auto& [written, meaning] : format_.renames) {
    if (input::fold_name(written) == input::fold_name(word)) return meaning;
  }
  return std::string(word);
}

std::vector<std::string> HistoryReader::likely_headers(std::vector<std::string> names) const {
  const input::NameIndex wanted(names);
  for (const auto& [header, meaning] : format_.renames) {
    if (!wanted.matches(meaning).empty()) names.push_back(header);
  }
  return names;
}

}  // namespace powereq::estimation
