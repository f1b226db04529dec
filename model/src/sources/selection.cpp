#include "sources/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "base/number.hpp"
#include "tables/units.hpp"

namespace powereq::input {
namespace {

std::vector<int> all_rows(const Table& table) {
  std::vector<int> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

std::vector<Table::Derived> all_columns(const Table& table) {
  std::vector<Table::Derived> columns;
  for (int column = 0; column < table.columns(); ++column) {
    columns.push_back({table.headers()[column], column});
  }
  return columns;
}

std::vector<std::string> distinct_cells(const Table& table, const std::vector<int>& rows,
                                        int column) {
  constexpr std::size_t enough = 10'000;
  std::unordered_set<std::string_view> seen;
  std::vector<std::string> cells;
  for (const int row : rows) {
    const std::string_view cell = table.text(row, column);
    if (cells.size() < enough && seen.insert(cell).second) cells.emplace_back(cell);
  }
  return cells;
}

bool cell_is(std::string_view cell, const Node& choice, const std::string& folded) {
  if (folded == "*") return !is_missing(cell);
  return fold_name(cell) == folded ||
         (choice.is(Node::Kind::number) && parse_number(cell, '.') == choice.value);
}

std::vector<int> rows_that_meet(const Table& table, const std::vector<int>& rows,
                                const Node& condition) {
  const int column = table.column(condition.name);
  std::vector<bool> met(table.rows(), false);
  for (const Node& choice :
       condition.is(Node::Kind::list) ? condition.children : std::vector{condition}) {
    const bool scalar =
        !choice.is(Node::Kind::table) && !choice.is(Node::Kind::list) && !choice.csv;
    const std::string folded = fold_name(scalar ? choice.spelling : choice.text());
    bool found = false;
    for (const int row : rows) {
      if (cell_is(table.text(row, column), choice, folded)) found = met[row] = true;
    }
    if (found) continue;
    condition.fail(fmt::format("no row of {} has {} in this column{}{}", table.name(),
                               quote(choice.spelling),
                               std::ssize(rows) < table.rows() ? ", among those picked so far" : "",
                               suggestion(choice.spelling, distinct_cells(table, rows, column))));
  }
  std::vector<int> kept;
  std::ranges::copy_if(rows, std::back_inserter(kept), [&](int row) { return met[row]; });
  return kept;
}

NameIndex index_of_keys(const Node& node) {
  std::vector<std::string> names;
  for (const Node& entry : node.entries()) names.push_back(entry.name);
  return NameIndex(std::move(names));
}

/// What one entry of `columns` makes of a row.
class ColumnRule {
 public:
  ColumnRule(const Table& table, const Node& entry) : table_(table), entry_(entry) {
    if (entry.is(Node::Kind::number)) {
      scale_ = entry.number();
      return;
    }
    const bool detailed = entry.is(Node::Kind::table);
    if (detailed) entry.allow({"column", "scale", "values"});
    for (const std::string& header : (detailed ? entry.at("column") : entry).texts()) {
      sources_.push_back(table.column(header));
    }
    if (sources_.empty()) entry.fail("names no column");
    scale_ = detailed ? entry.optional_number("scale") : std::nullopt;
    values_ = detailed ? entry.find("values") : nullptr;
    if (values_ != nullptr) keys_ = index_of_keys(*values_);
    if (scale_ || values_ != nullptr || sources_.size() > 1 || !entry.name.ends_with("_mw")) return;
    const auto unit = unit_in(table.headers()[sources_.front()]);
    if (unit && unit->dimension() == dimension::power) scale_ = unit->top.size;
  }

  const std::vector<int>& sources() const { return sources_; }

  Table::Derived column() const {
    Table::Derived derived{entry_.name, sources_.empty() ? -1 : sources_.front()};
    if (sources_.size() == 1 && !scale_ && values_ == nullptr) return derived;
    derived.has_numbers = true;
    for (int row = 0; row < table_.rows(); ++row) derived.cells.push_back(cell(row));
    return derived;
  }

 private:
  // What is no number stays as it is, for the reader to judge.
  std::string cell(int row) const {
    double product = scale_.value_or(1);
    for (const int column : sources_) {
      const bool looked_up = values_ != nullptr && column == sources_.front();
      const auto value = looked_up ? look_up(row, column) : table_.optional_number(row, column);
      if (!value) return std::string(table_.text(row, column));
      product *= *value;
    }
    return fmt::format("{}", product);
  }

  double look_up(int row, int column) const {
    const std::string_view cell = table_.text(row, column);
    if (const auto found = keys_.find(cell)) return values_->children[*found].number();
    table_.fail(row, column, fmt::format("{} has no number in {}", quote(cell), values_->key));
  }

  const Table& table_;
  const Node& entry_;
  std::vector<int> sources_;
  std::optional<double> scale_;
  const Node* values_ = nullptr;
  NameIndex keys_;
};

}  // namespace

Table pick_rows(const Table& table, const Node& where, bool is_series) {
  std::vector<int> rows = all_rows(table);
  for (const Node& condition : where.entries()) rows = rows_that_meet(table, rows, condition);
  if (is_series && !rows.empty() && rows.front() > 0 && opens_with_units(table))
    rows.insert(rows.begin(), 0);
  return table.derive(rows, all_columns(table));
}

Table map_columns(const Table& table, const Node& columns, const std::vector<std::string>& known) {
  columns.allow(known);
  const NameIndex ours(known);
  std::vector<Table::Derived> derived = all_columns(table);
  std::vector<Table::Derived> added;
  for (const Node& entry : columns.entries()) {
    const ColumnRule rule(table, entry);
    added.push_back(rule.column());
    // A column that was given a meaning is no longer a stranger, and one of ours gives way.
    std::erase_if(derived, [&](const Table::Derived& old) {
      const std::optional<int> own = ours.find(old.header);
      return own ? known[*own] == entry.name : std::ranges::count(rule.sources(), old.source) > 0;
    });
  }
  derived.insert(derived.end(), added.begin(), added.end());
  return table.derive(all_rows(table), derived);
}

Table map_cells(const Table& table, int column, const Node& names) {
  const NameIndex theirs = index_of_keys(names);
  std::vector<Table::Derived> columns = all_columns(table);
  for (int row = 0; row < table.rows(); ++row) {
    const auto found = theirs.find(table.text(row, column));
    columns[column].cells.emplace_back(found ? names.children[*found].text()
                                             : table.text(row, column));
  }
  return table.derive(all_rows(table), columns);
}

std::vector<std::string> words_in(const Node& node) {
  std::vector<std::string> words;
  if (node.is(Node::Kind::text)) words.push_back(node.spelling);
  for (const Node& child : node.children) {
    if (!child.name.empty()) words.push_back(child.name);
    const std::vector<std::string> below = words_in(child);
    words.insert(words.end(), below.begin(), below.end());
  }
  return words;
}

}  // namespace powereq::input
