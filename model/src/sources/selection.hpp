// Options that make someone else's table into the one that a reader expects.
#pragma once

#include <string>
#include <vector>

#include "sources/document.hpp"
#include "tables/table.hpp"

namespace powereq::input {

/// The rows that `where = { column = value, ... }` picks. A value may be a list of choices, or "*"
/// for any that is not empty. A series keeps its row of units.
Table pick_rows(const Table& table, const Node& where, bool is_series);

/// The table with the columns that `columns = { ours = theirs, ... }` defines. Each is another
/// column's header, a number, or `{ column = ..., scale = ... }`, where a list of columns stands
/// for their product and `values = { cell = number }` looks a column's cells up.
Table map_columns(const Table& table, const Node& columns, const std::vector<std::string>& known);

/// The table with the cells of one column replaced as `names = { theirs = ours, ... }` says.
Table map_cells(const Table& table, int column, const Node& names);

/// Every text in the node and below it, and the names of its keys: headers that a table may have.
std::vector<std::string> words_in(const Node& node);

}  // namespace powereq::input
