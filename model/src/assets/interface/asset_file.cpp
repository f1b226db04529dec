#include "assets/interface/asset_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace powereq::input {
namespace {

// "ramp_up" of "ramp_up_mw_per_hour": the same quantity in another unit starts the same way.
std::string first_two_words(std::string_view header) {
  const std::string folded = fold_header(header);
  return folded.substr(0, folded.find('_', folded.find('_') + 1));
}

}  // namespace

AssetFile::AssetFile(const Node& key, std::string noun, std::vector<Header> headers,
                     Sources& sources)
    : noun_(std::move(noun)),
      headers_(std::move(headers)),
      sources_(sources),
      table_(sources.table(FileKey(key, {}), checks::names_of(headers_))),
      rows_(table_.distinct_rows()),
      producers_(checks::names_of(sources.market().producers)) {}

std::optional<std::string> AssetFile::meant_column(const std::string& header) const {
  std::vector<Header> absent;
  std::ranges::copy_if(headers_, std::back_inserter(absent),
                       [&](const Header& known) { return !table_.find(known.name); });
  if (auto near = nearest(header, checks::names_of(absent))) return near;
  for (const Header& known : absent) {
    if (first_two_words(known.name) == first_two_words(header)) return known.name;
  }
  const std::string words = fold_words(header) + '_';
  for (const Header& known : absent) {
    for (const std::string& start : known.other_names) {
      if (words.starts_with(start + '_')) return known.name;
    }
  }
  return std::nullopt;
}

void AssetFile::check_layout() {
  const NameIndex known(checks::names_of(headers_));
  for (const std::string& header : table_.headers()) {
    if (known.find(header)) continue;
    if (const auto meant = meant_column(header)) {
      sources_.warn(fmt::format("{}: column {} is ignored; did you mean {}?", table_.name(),
                                quote(header), quote(*meant)));
    }
  }
  if (rows_.empty())
    sources_.warn(fmt::format("{}: has a header but no {}s", table_.name(), noun_));
  if (std::ssize(rows_) < table_.rows()) {
    sources_.warn(fmt::format("{}: {} of its rows repeat others exactly, and are counted once",
                              table_.name(), table_.rows() - rows_.size()));
  }
  for (const Header& header : headers_) {
    if (header.required) table_.column(header.name);
  }
  if (producers_.names().size() > 1) table_.column("owner");
}

std::string AssetFile::text(int row, const std::string& header) const {
  const int column = table_.column(header);
  if (table_.text(row, column).empty()) table_.fail(row, column, "is empty");
  return std::string(table_.text(row, column));
}

int AssetFile::lookup(int row, const std::string& header, const NameIndex& index) const {
  const std::string name = text(row, header);
  if (const auto found = index.find(name)) return *found;
  table_.fail(row, table_.column(header),
              fmt::format("unknown {} {}{}", header, quote(name), suggestion(name, index.names())));
}

std::string AssetFile::owner(int row) const {
  if (producers_.names().size() > 1) return producers_.names()[lookup(row, "owner", producers_)];
  const auto column = table_.find("owner");
  return column ? std::string(table_.text(row, *column)) : "";
}

// Only an empty cell means "none": NaN is what a failed calculation leaves behind.
std::optional<double> AssetFile::optional_number(int row, const std::string& header) const {
  const auto column = table_.find(header);
  if (!column || table_.text(row, *column).empty()) return std::nullopt;
  if (const auto value = table_.optional_number(row, *column)) return value;
  table_.fail(row, *column,
              quote(table_.text(row, *column)) + " is not a number; for none, leave it empty");
}

double AssetFile::number_or(int row, const std::string& header, double fallback) {
  const auto value = optional_number(row, header);
  if (const auto column = table_.find(header); column && !value) {
    empty_cells_[*column].taken_as = fallback;
    empty_cells_[*column].rows.push_back(row);
  }
  return value.value_or(fallback);
}

void AssetFile::register_name(int row, const std::string& name) {
  const auto [earlier, is_new] = row_of_name_.emplace(fold_name(name), row);
  if (!is_new) {
    table_.fail(row, table_.column("name"),
                fmt::format("{} is already the name of the {} on line {}; rename one", quote(name),
                            noun_, table_.line(earlier->second)));
  }
  sources_.locate(noun_ + " " + quote(name), table_.place(row));
}

void AssetFile::warn_of_empty_cells() const {
  for (const auto& [column, cells] : empty_cells_) {
    const size_t more = cells.rows.size() - 1;
    sources_.warn(fmt::format("{0}: is empty, and is taken as {1}{2}; write {1} to confirm",
                              table_.place(cells.rows[0], column), cells.taken_as,
                              more > 0 ? fmt::format(", as on {} more lines", more) : ""));
  }
}

}  // namespace powereq::input
