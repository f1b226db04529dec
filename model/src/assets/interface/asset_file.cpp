#include "assets/interface/asset_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sources/selection.hpp"

namespace powereq::input {
namespace {

// "ramp_up" of "ramp_up_mw_per_hour": the same quantity in another unit starts the same way.
std::string first_two_words(std::string_view header) {
  const std::string folded = fold_header(header);
  return folded.substr(0, folded.find('_', folded.find('_') + 1));
}

Table open_assets(const Node& node, std::vector<std::string> headers,
                  const std::vector<std::string>& others, Sources& sources) {
  headers.insert(headers.end(), others.begin(), others.end());
  std::vector<std::string> options = {"columns"};
  if (std::ranges::count(headers, "fuel") > 0) options.emplace_back("fuels");
  const FileKey key(node, options);
  const Node* columns = key.option("columns");
  std::vector<std::string> expected = columns != nullptr ? words_in(*columns) : headers;
  expected.insert(expected.end(), headers.begin(), headers.end());
  Table table = sources.table(key, expected);
  if (columns != nullptr) table = map_columns(table, *columns, headers);
  const Node* fuels = key.option("fuels");
  if (const auto fuel = table.find("fuel"); fuel && fuels != nullptr)
    table = map_cells(table, *fuel, *fuels);
  for (const std::string& header : headers) {
    const auto column = table.find(header);
    if (!column || table.rows() == 0) continue;
    sources.note_column({header, table.written_header(*column), "", quote(table.text(0, *column)),
                         quote(table.text(table.rows() - 1, *column))});
  }
  return table;
}

}  // namespace

AssetFile::AssetFile(const Node& key, std::string noun, const std::vector<Header>& headers,
                     const std::vector<std::string>& other_columns, Sources& sources)
    : noun_(std::move(noun)),
      headers_(headers),
      sources_(sources),
      table_(open_assets(key, checks::names_of(headers_), other_columns, sources)),
      rows_(table_.distinct_rows()),
      producers_(checks::names_of(sources.market().producers)),
      zones_(checks::names_of(sources.market().zones)) {
  sources.located(
      [&] { validate_fleet_size(std::ssize(rows_), sources.market().delivery.periods, key.name); });
  // Whoever fills it in expects it to act.
  if (zones_.names().empty() && table_.find("zone")) {
    sources.warn(fmt::format("{}: column 'zone' is ignored, as the scenario has no [zone.NAME]",
                             table_.name()));
  }
}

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

std::string AssetFile::likely_header(const std::string& name) const {
  const NameIndex present(table_.headers());
  if (const auto field = std::ranges::find(headers_, name, &Header::name);
      field != headers_.end()) {
    for (const std::string& usual : field->usual_headers) {
      if (const auto found = present.find(usual)) return table_.headers()[*found];
    }
  }
  const NameIndex known(checks::names_of(headers_));
  std::vector<std::string> strangers = table_.headers();
  std::erase_if(strangers,
                [&](const std::string& header) { return known.find(header).has_value(); });
  return nearest(name, strangers).value_or("...");
}

void AssetFile::require_columns(std::vector<std::string> names) const {
  std::erase_if(names, [this](const std::string& name) { return table_.find(name).has_value(); });
  if (names.empty()) return;
  std::string mapping;
  for (const std::string& name : names) {
    mapping +=
        fmt::format("{} {} = {}", mapping.empty() ? "" : ",", name, toml_text(likely_header(name)));
  }
  table_.column(names.front(), "to use the file's own headers, or a number for every row, " +
                                   table_.conventions().advice("columns = {" + mapping + " }", ""));
}

void AssetFile::check_layout(const std::vector<std::string>& also_required,
                             const std::vector<std::string>& excused) {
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
  std::vector<std::string> required;
  for (const Header& header : headers_) {
    if (header.required) required.push_back(header.name);
  }
  if (producers_.names().size() > 1) required.emplace_back("owner");
  if (!zones_.names().empty() && known.find("zone")) required.emplace_back("zone");
  required.insert(required.end(), also_required.begin(), also_required.end());
  for (const std::string& name : excused) std::erase(required, name);
  require_columns(required);
}

std::optional<int> AssetFile::column_of(const std::string& header) const {
  const auto known = columns_.find(header);
  return known != columns_.end() ? known->second : columns_[header] = table_.find(header);
}

bool AssetFile::has_cell(int row, const std::string& header) const {
  const auto column = column_of(header);
  return column && !table_.text(row, *column).empty();
}

const Node* AssetFile::default_for(int row, const std::string& header) const {
  return defaults_ == nullptr || has_cell(row, header) ? nullptr : defaults_->find(header);
}

void AssetFile::refuse_missing(int row, const std::string& header) const {
  if (const auto column = table_.find(header)) table_.fail(row, *column, "is empty");
  throw InputError(fmt::format("{}: the {} has no {}; add that column{}", table_.place(row), noun_,
                               header, defaults_ ? ", or give it in " + defaults_->key : ""));
}

std::string AssetFile::text(int row, const std::string& header) const {
  std::string found = optional_text(row, header);
  if (found.empty()) refuse_missing(row, header);
  return found;
}

std::string AssetFile::optional_text(int row, const std::string& header) const {
  if (const Node* fallback = default_for(row, header)) return fallback->text();
  const auto column = column_of(header);
  return column ? std::string(table_.text(row, *column)) : "";
}

int AssetFile::lookup(int row, const std::string& header, const NameIndex& index,
                      const std::string& what) const {
  const std::string name = text(row, header);
  if (const auto found = index.find(name)) return *found;
  std::string cause =
      fmt::format("unknown {} {}{}", what, quote(name), suggestion(name, index.names()));
  if (const Node* fallback = default_for(row, header)) fallback->fail(cause);
  if (header == "fuel") {
    const std::string rename = fmt::format("fuels = {{ {} = {} }}", toml_key(name),
                                           toml_text(nearest(name, index.names()).value_or("...")));
    cause += fmt::format("{} To rename it, {}; the option where leaves rows out",
                         cause.ends_with('?') ? "" : ".", table_.conventions().advice(rename, ""));
  }
  table_.fail(row, table_.column(header), cause);
}

std::string AssetFile::owner(int row) const {
  if (producers_.names().size() <= 1) return optional_text(row, "owner");
  return producers_.names()[lookup(row, "owner", producers_, "owner")];
}

std::string AssetFile::zone(int row, const std::string& header) const {
  return zones_.names().empty() ? "" : zones_.names()[lookup(row, header, zones_, "zone")];
}

// Only an empty cell means "none": NaN is what a failed calculation leaves behind.
std::optional<double> AssetFile::optional_number(int row, const std::string& header) const {
  if (const Node* fallback = default_for(row, header)) return fallback->number();
  if (!has_cell(row, header)) return std::nullopt;
  const int column = *column_of(header);
  if (const auto value = table_.optional_number(row, column)) return value;
  table_.fail(row, column,
              quote(table_.text(row, column)) + " is not a number; for none, leave it empty");
}

double AssetFile::number(int row, const std::string& header) const {
  if (const Node* fallback = default_for(row, header)) return fallback->number();
  if (!column_of(header)) refuse_missing(row, header);
  return table_.number(row, *column_of(header));
}

void AssetFile::register_name(int row, const std::string& name) {
  const auto [earlier, is_new] = row_of_name_.emplace(fold_name(name), row);
  if (!is_new) {
    table_.fail(row, table_.column("name"),
                fmt::format("{} is already the name of the {} on {}; rename one", quote(name),
                            noun_, table_.row_name(earlier->second)));
  }
  sources_.locate(noun_ + " " + quote(name), table_.place(row));
}

}  // namespace powereq::input
