#include "estimation/history_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sources/time_options.hpp"
#include "tables/presets.hpp"

namespace powereq::estimation {

using input::fold_header;
using input::quote;

namespace {

// A key of --layout may start with a file's path or name, and a colon.
bool is_for(const std::string& key, const std::filesystem::path& file) {
  const std::filesystem::path named = key.substr(0, key.rfind(':'));
  return named == key || named == file || named == file.filename();
}

}  // namespace

input::Conventions HistoryReader::conventions() const {
  using Decimal = HistoryFormat::Decimal;
  input::Conventions conventions{.encoding = format_.encoding, .takes_flags = true};
  if (format_.decimal == Decimal::point) conventions.decimal = input::DecimalMark::point;
  if (format_.decimal == Decimal::comma) conventions.decimal = input::DecimalMark::comma;
  return conventions;
}

input::Table HistoryReader::read(const std::filesystem::path& file,
                                 const std::vector<std::string>& expected) const {
  const auto frame = format_.frames.find(file.string());
  if (frame == format_.frames.end()) return input::Table::read(file, expected, conventions());
  const input::Conventions of_frames{.is_frame = true};
  return input::Table::parse(frame->second, frame->first, expected, of_frames);
}

void HistoryReader::check_layout(const std::vector<std::filesystem::path>& files) const {
  for (const auto& [key, value] : format_.layout) {
    if (std::ranges::none_of(files,
                             [&, &key = key](const auto& file) { return is_for(key, file); }))
      throw InputError(fmt::format("--layout {}: no series has that name", quote(key)));
  }
}

input::TimeOptions HistoryReader::time_options(const std::filesystem::path& file,
                                               const std::string& zone) const {
  using Dates = HistoryFormat::Dates;
  input::TimeOptions options{.default_zone = zone, .flag_file = file.filename()};
  if (format_.dates != Dates::detect)
    options.dates = format_.dates == Dates::day_first ? "day-first" : "month-first";
  for (const auto& [key, value] : format_.layout) {
    if (!is_for(key, file)) continue;
    try {
      set_time_option(options, key.substr(key.rfind(':') + 1), input::split(value, ','));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--layout {}: {}", quote(key), error.what()));
    }
  }
  return options;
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
