#include "assets/interface/roster.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/number.hpp"
#include "base/time.hpp"
#include "sources/series_keys.hpp"

namespace powereq::input {
namespace {

/// The names and profiles that a header may give, with or without a unit.
class Labels {
 public:
  explicit Labels(std::vector<std::string> labels) : index_(std::move(labels)) {
    for (int i = 0; i < std::ssize(names()); ++i) by_letters_.emplace(squeezed(names()[i]), i);
  }

  const std::vector<std::string>& names() const { return index_.names(); }

  /// The label, and whether the header is nothing more. "Wind (%)" is more, though it folds to
  /// "wind".
  std::optional<std::pair<int, bool>> find(const std::string& header) const {
    const std::optional<int> whole = index_.find(header);
    if (whole && (header.find('%') == header.npos || names()[*whole].find('%') != header.npos))
      return std::pair(*whole, true);
    if (whole) return std::pair(*whole, false);
    const std::optional<Unit> unit = unit_in(header);
    if (!unit || by_letters_.count(unit->rest) != 1) return std::nullopt;
    return std::pair(by_letters_.find(unit->rest)->second, false);
  }

 private:
  NameIndex index_;
  std::multimap<std::string, int> by_letters_;
};

}  // namespace

int Roster::add_member(Member member) {
  const int index = static_cast<int>(members_.size());
  const auto [earlier, is_new] = by_name_.emplace(fold_name(member.name), index);
  if (!is_new) {
    const Member& other = members_[earlier->second];
    throw InputError(fmt::format("{}: {} is already the name of the {} at {}; rename one",
                                 member.place, quote(member.name), other.noun, other.place));
  }
  members_.push_back(std::move(member));
  has_column_.push_back(false);
  return index;
}

void Roster::read_series(const Node& fleet, Sources& sources) {
  for (const auto& [name, file] : files_) {
    if (const Node* key = fleet.find(name)) read_file(*key, file, sources);
  }
  // A slip in a profile's name would let a wind farm run flat out.
  for (int m = 0; m < members_.size(); ++m) {
    const Member& member = members_[m];
    if (member.profile.empty() || has_column_[m]) continue;
    throw InputError(fmt::format(
        "{}: the profile {} of {} {} is a column of no file; add it to fleet.availability or "
        "another file of series, or remove it",
        member.place, quote(member.profile), member.noun, quote(member.name)));
  }
}

std::vector<double> Roster::values_in_range(const TimeTable& series, const ColumnSource& source,
                                            const FileKey& key, const SeriesFile& file,
                                            Sources& sources) {
  const std::string& name = key.node().name;
  // Megawatts may be those that are available, or those that are not.
  const std::vector<Unit> units = written_units(source);
  if (file.measure == "fraction" && !units.empty() && !is_plainly(units.front(), {file.measure}) &&
      key.option("unit") == nullptr && key.option("scale") == nullptr) {
    throw InputError(fmt::format("{}: is in {}, but {} is {}; give it as a share of capacity; {}",
                                 source.table.column_place(source.column), units.front().name(),
                                 name, file.range_in_words,
                                 key.advice_to_ignore(source.table, {source.column})));
  }
  std::vector<double> values =
      read_column(series, source, name, {file.measure}, key.gaps(), sources);
  const auto stray = std::ranges::find_if(values, [&](double v) { return !file.range.holds(v); });
  if (stray == values.end()) return values;
  const Time time = sources.horizon().period_start(static_cast<int>(stray - values.begin()));
  const bool may_be_per_cent = file.measure == "fraction" && file.range.holds(*stray / 100);
  series.table().fail(
      series.row_at(time), source.column,
      fmt::format("{} is {}, but is {} at {}{}", name, file.range_in_words, *stray,
                  format_time(time),
                  may_be_per_cent ? "; if the file is in per cent, " + source.advice("%") : ""));
}

void Roster::read_file(const Node& key, const SeriesFile& file, Sources& sources) {
  std::vector<std::string> labels;
  std::set<std::string> folded;
  for (const auto label : {&Member::name, &Member::profile}) {
    for (const Taker& taker : file.takers) {
      const std::string& text = members_[taker.member].*label;
      if (!text.empty() && folded.insert(fold_name(text)).second) labels.push_back(text);
    }
  }
  const Labels index(std::move(labels));
  const FileKey file_key = FileKey::series(key, {"unit", "scale", "fill", "ignore"});
  const TimeTable series = sources.time_table(file_key, index.names());
  const Table& table = series.table();
  std::map<std::string, std::vector<double>> by_label;  // Folded.
  std::vector<int> strangers;
  const std::vector<int> value_columns = series.value_columns();
  for (int column = 0; column < table.columns(); ++column) {
    const bool is_ignored = file_key.ignores(table.headers()[column]);
    const auto found = is_ignored ? std::nullopt : index.find(table.headers()[column]);
    if (!found) {
      if (std::ranges::binary_search(value_columns, column)) strangers.push_back(column);
      continue;
    }
    const auto [label, is_bare] = *found;
    std::vector<double>& values = by_label[fold_name(index.names()[label])];
    if (!values.empty()) {
      const bool is_name = label < file.takers.size();
      throw InputError(fmt::format("{}: has two columns for the {} {}; {}", table.name(),
                                   is_name ? members_[file.takers[label].member].noun : "profile",
                                   quote(index.names()[label]),
                                   file_key.advice_to_ignore(table, {column})));
    }
    const ColumnSource source{
        .table = table, .column = column, .options = &key, .header_is_name = is_bare};
    values = values_in_range(series, source, file_key, file, sources);
  }
  std::set<std::string> labels_read;
  for (const auto& entry : by_label) labels_read.insert(entry.first);
  for (const auto& [member, values] : file.takers) {
    auto found = by_label.find(fold_name(members_[member].name));
    if (found == by_label.end()) found = by_label.find(fold_name(members_[member].profile));
    if (found == by_label.end()) continue;
    *values = found->second;
    has_column_[member] = true;
  }
  judge_strangers(file_key, table, strangers, file, labels_read);
  std::vector<std::string> unread;
  for (const int column : strangers) unread.push_back(table.headers()[column]);
  sources.note_unread(std::move(unread));
}

// A column of numbers for no asset may be an outage that was meant for one that has no column, or
// that has only its profile's.
void Roster::judge_strangers(const FileKey& key, const Table& table,
                             const std::vector<int>& columns, const SeriesFile& file,
                             const std::set<std::string>& labels_read) const {
  std::vector<std::string> unlisted, nouns;
  bool any_lacks = false;
  for (const auto& [index, values] : file.takers) {
    const Member& member = members_[index];
    if (std::ranges::count(nouns, member.noun) == 0) nouns.push_back(member.noun);
    if (!labels_read.contains(fold_name(member.name))) unlisted.push_back(member.name);
    if (values->empty() && !member.profile.empty()) unlisted.push_back(member.profile);
    any_lacks |= values->empty();
  }
  const std::vector<bool> set_aside = key.set_aside(table);
  std::vector<int> suspects = columns;
  std::erase_if(suspects, [&](int column) {
    return set_aside[column] || !table.any_cell(column, is_number) ||
           !(any_lacks || nearest(table.headers()[column], unlisted));
  });
  if (suspects.empty()) return;
  const auto near = nearest(table.headers()[suspects.front()], unlisted);
  throw InputError(fmt::format("{}: no {} or profile has this name; {}; {}",
                               table.column_place(suspects.front()), fmt::join(nouns, " or "),
                               near ? "did you mean " + quote(*near) + "? Rename it" : "rename it",
                               key.advice_to_ignore(table, suspects)));
}

}  // namespace powereq::input
