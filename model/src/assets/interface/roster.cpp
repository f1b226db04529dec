#include "assets/interface/roster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/number.hpp"
#include "base/time.hpp"

namespace powereq::input {
namespace {

std::vector<double> values_in_range(const TimeTable& series, int column, const FileKey& key,
                                    const Horizon& horizon, checks::Interval range,
                                    const std::string& range_in_words) {
  std::vector<double> values = series.on(horizon, column, key.gaps());
  const auto stray = std::ranges::find_if(values, [&](double v) { return !range.holds(v); });
  if (stray == values.end()) return values;
  const Time time = horizon.period_start(static_cast<int>(stray - values.begin()));
  series.table().fail(series.row_at(time), column,
                      fmt::format("{} is {}, but is {} at {}", key.node().name, range_in_words,
                                  *stray, format_time(time)));
}

// With either decimal mark, since a column that is not in use must raise no other fault.
bool has_a_value_in(const Table& table, int column, checks::Interval range) {
  for (int row = 0; row < table.rows(); ++row) {
    for (const char mark : {'.', ','}) {
      const std::optional<double> value = parse_number(table.text(row, column), mark);
      if (value && range.holds(*value)) return true;
    }
  }
  return false;
}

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

void Roster::read_file(const Node& key, const SeriesFile& file, Sources& sources) {
  std::vector<std::string> labels;
  std::set<std::string> folded;
  for (const auto label : {&Member::name, &Member::profile}) {
    for (const Taker& taker : file.takers) {
      const std::string& text = members_[taker.member].*label;
      if (!text.empty() && folded.insert(fold_name(text)).second) labels.push_back(text);
    }
  }
  const NameIndex index(std::move(labels));
  const FileKey file_key = FileKey::series(key, {"fill"});
  const TimeTable series = sources.time_table(file_key, index.names());
  const Table& table = series.table();
  std::map<std::string, std::vector<double>> by_label;  // Folded.
  std::vector<int> strangers;
  const std::vector<int> value_columns = series.value_columns();
  for (int column = 0; column < table.columns(); ++column) {
    const auto label = index.find(table.headers()[column]);
    if (!label) {
      if (std::ranges::binary_search(value_columns, column)) strangers.push_back(column);
      continue;
    }
    std::vector<double>& values = by_label[fold_name(index.names()[*label])];
    if (!values.empty()) {
      const bool is_name = *label < file.takers.size();
      throw InputError(fmt::format("{}: has two columns for the {} {}", table.name(),
                                   is_name ? members_[file.takers[*label].member].noun : "profile",
                                   quote(index.names()[*label])));
    }
    values = values_in_range(series, column, file_key, sources.horizon(), file.range,
                             file.range_in_words);
    sources.note_series(key.name, table.headers()[column], "", values);
  }
  for (const auto& [member, values] : file.takers) {
    auto found = by_label.find(fold_name(members_[member].name));
    if (found == by_label.end()) found = by_label.find(fold_name(members_[member].profile));
    if (found == by_label.end()) continue;
    *values = found->second;
    has_column_[member] = true;
  }
  judge_strangers(table, strangers, file, sources);
}

// A column of numbers for no asset may be an outage that was meant for one with no column.
void Roster::judge_strangers(const Table& table, const std::vector<int>& columns,
                             const SeriesFile& file, Sources& sources) const {
  std::vector<std::string> unlisted, nouns;
  for (const auto& [index, values] : file.takers) {
    const Member& member = members_[index];
    if (std::ranges::count(nouns, member.noun) == 0) nouns.push_back(member.noun);
    if (!values->empty()) continue;
    unlisted.push_back(member.name);
    if (!member.profile.empty()) unlisted.push_back(member.profile);
  }
  nouns.emplace_back("profile");
  for (const int column : columns) {
    const std::string cause = fmt::format("{}, column {}: no {} has this name", table.name(),
                                          quote(table.headers()[column]), fmt::join(nouns, " or "));
    if (!unlisted.empty() && has_a_value_in(table, column, file.range)) {
      const auto near = nearest(table.headers()[column], unlisted);
      throw InputError(cause +
                       (near ? "; did you mean " + quote(*near) + "?" : "; rename or remove it"));
    }
    sources.warn(cause + ", so it is ignored");
  }
}

}  // namespace powereq::input
