#include "tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <span>
#include <unordered_set>

#include "base/number.hpp"
#include "base/text_file.hpp"
#include "common/prefetch.hpp"
#include "tables/presets.hpp"
#include "tables/records.hpp"
#include "tables/workbook.hpp"

namespace powereq::input {
namespace {

using RecordCells = std::span<const std::string_view>;

RecordCells filled_part(RecordCells cells) {
  while (!cells.empty() && cells.back().empty()) cells = cells.first(cells.size() - 1);
  return cells;
}

// A comment, or a lone sentence that an empty row sets apart, such as "Source: Elexon".
bool is_note(RecordCells cells, bool set_apart) {
  const std::string_view first = cells.front();
  if (cells.size() > 1) return first.starts_with("# ") && std::ranges::none_of(cells, is_number);
  const bool sentence =
      (first.front() < '0' || first.front() > '9') && first.find(' ') != first.npos;
  return first.starts_with('#') || (set_apart && sentence);
}

bool is_of_report_table(RecordCells cells, const std::vector<std::string>& headers) {
  return cells.size() > 2 && headers.size() > 2 && cells[0] == "D" && cells[1] == headers[1] &&
         cells[2] == headers[2];
}

// That of the first number that reads one way only.
DecimalMark proven_mark(const Table& table, int column) {
  for (int row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.text(row, column);
    if (std::ranges::none_of(text, [](char c) { return c == '.' || c == ','; })) continue;
    const bool point = parse_number(text, '.').has_value();
    if (point != parse_number(text, ',').has_value())
      return point ? DecimalMark::point : DecimalMark::comma;
  }
  return DecimalMark::detect;
}

}  // namespace

std::string Conventions::advice(std::string_view option, std::string_view otherwise) const {
  return takes_options() ? fmt::format("{}{}{}", before_option, option, after_option)
                         : std::string(otherwise);
}

std::string Conventions::setting(std::string_view name, std::string_view value,
                                 std::string_view otherwise) const {
  return takes_flags ? fmt::format("give --{} {}", name, value)
                     : advice(fmt::format("{} = {}", name, toml_text(value)), otherwise);
}

Table Table::read(const std::filesystem::path& file, const std::vector<std::string>& expected,
                  const Conventions& conventions, std::size_t most_rows) {
  return parse(read_bytes(file, max_table_bytes), file.string(), expected, conventions, most_rows);
}

Table Table::parse(std::string bytes, const std::string& name,
                   const std::vector<std::string>& expected, const Conventions& conventions,
                   std::size_t most_rows) {
  Table table;
  table.name_ = name;
  table.conventions_ = conventions;
  table.unpack(std::move(bytes), expected);
  table.split(expected, most_rows);
  table.choose_decimal_marks();
  const std::map<char, const char*> names = {
      {',', "commas, "}, {';', "semicolons, "}, {'|', "bars, "}, {'\t', "tabs, "}};
  if (!table.is_sheet_) table.form_ += names.at(table.delimiter_);
  table.form_ += "header on " + table.line_name(table.header_line_);
  return table;
}

Table Table::with_rows(const std::vector<int>& rows) && {
  for (std::size_t kept = 0; kept < rows.size(); ++kept) rows_[kept] = rows_[rows[kept]];
  rows_.resize(rows.size());
  return std::move(*this);
}

// The content decides, not the file's name.
void Table::unpack(std::string bytes, const std::vector<std::string>& expected) {
  const auto is_zip = [&] { return bytes.starts_with("PK\x03\x04"); };
  if (bytes.starts_with("\x1F\x8B")) {
    bytes = gunzip(bytes, name_);
    form_ = "gzip, ";
  } else if (is_zip() && workbook_part(ZipArchive(bytes, name_)).empty()) {
    bytes = ZipArchive(bytes, name_).only_member();
    form_ = "zip, ";
  }
  is_sheet_ = is_zip();
  if (is_sheet_) {
    SheetText sheet = read_sheet(ZipArchive(bytes, name_), expected, conventions_);
    cells_ = std::move(sheet.csv);
    name_ += ", sheet " + quote(sheet.name);
    form_ = "workbook, ";
  } else if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(name_ + ": is an .xls or encrypted workbook; save the sheet as CSV or .xlsx");
  } else if (!conventions_.sheet.empty()) {
    throw InputError(name_ + ": is not a workbook, so it has no sheet " +
                     quote(conventions_.sheet));
  } else {
    std::string encoding = conventions_.is_frame ? "" : conventions_.encoding;
    if (encoding.empty()) encoding = preset_by_opening(bytes, "encoding");
    cells_ = to_utf8(std::move(bytes), name_, encoding,
                     "state its encoding, or save it as UTF-8. For Western Europe or America, " +
                         conventions_.setting("encoding", "windows-1252", "it is windows-1252"));
    if (const std::string header = preset_by_opening(cells_, "header"); !header.empty())
      cells_.replace(0, cells_.find_first_of("\r\n"), header);
  }
  check_table_size(cells_.size(), name_);
}

// Packs the cells to the front of the text that they are read from, which needs no second buffer.
void Table::split(const std::vector<std::string>& expected, std::size_t most_rows) {
  const bool verbatim = conventions_.verbatim, report = !verbatim && is_aemo_report(cells_);
  RecordReader reader = verbatim ? RecordReader(cells_, ',', true)
                                 : find_header(cells_, expected, is_sheet_ ? "," : ",;\t|");
  if (verbatim) reader.next();
  reader.limit_lines(2 * most_rows);
  const auto at_line = [&](std::string_view cause) {
    return fmt::format("{}: {}", line_place(reader.line()), cause);
  };
  if (!reader.fault().empty()) throw InputError(at_line(reader.fault()));
  if (reader.cells().empty()) throw InputError(name_ + ": is empty");
  delimiter_ = reader.delimiter();
  header_line_ = reader.line();
  for (int line = 1, at = 0; line < header_line_ && at < std::min<int>(cells_.size(), 8192); ++at) {
    const bool ends = cells_[at] == '\n' || (cells_[at] == '\r' && cells_[at + 1] != '\n');
    title_ += ends ? '\n' : cells_[at];
    line += ends ? 1 : 0;
  }
  title_.erase(title_.rfind('\n') + 1);
  const std::size_t width = filled_part(reader.cells()).size();
  const std::vector<std::string> written(reader.cells().begin(), reader.cells().begin() + width);
  std::vector<std::string> names = written;
  // A report's first four cells name its table, and may be the same as a header.
  if (report && width > 4) std::fill_n(names.begin(), 4, "");
  headers_ = NameIndex(std::move(names));

  char* out = cells_.data();
  starts_.push_back(0);
  const int header_size = std::ssize(reader.cells());
  std::vector<int> sizes;
  for (int last_line = header_line_; reader.next();) {
    const RecordCells cells = filled_part(reader.cells());
    // The header comes again where two exports were joined end to end.
    if (report ? !is_of_report_table(cells, written)
               : !verbatim && std::ranges::equal(cells, written))
      continue;
    if (!verbatim && width > 1 && is_note(cells, reader.line() > last_line + 1)) continue;
    last_line = reader.line();
    rows_.push_back({conventions_.is_frame ? rows() + 2 : last_line,
                     static_cast<std::uint32_t>(starts_.size() - 1)});
    sizes.push_back(std::ssize(reader.cells()));
    // A sheet's cells cannot slip out of their columns.
    if (cells.size() > width && !is_sheet_) ragged_[rows_.back().line] = -sizes.back();
    if (rows_.size() > most_rows || starts_.size() + width > max_table_cells + 1) {
      throw InputError(at_line(fmt::format("the table is past the limit of {} rows or {} cells",
                                           most_rows, max_table_cells)));
    }
    for (std::size_t i = 0; i < width; ++i) {
      if (i < cells.size()) out = std::ranges::copy(cells[i], out).out;
      starts_.push_back(static_cast<std::uint32_t>(out - cells_.data()));
    }
  }
  if (!reader.fault().empty()) throw InputError(at_line(reader.fault()));
  cells_.resize(starts_.back());
  if (!is_sheet_ && !conventions_.ragged && rows() > 0) find_ragged_rows(sizes, header_size);
  if (!ragged_.empty() && !conventions_.defers_wide_rows) refuse_ragged(ragged_.begin()->first);
}

// A row that lost a cell, or that ends in an empty one and gained another, has numbers under the
// wrong headers. It may do without remarks at its end, since no number would pass for one.
void Table::find_ragged_rows(const std::vector<int>& sizes, int header_size) {
  const auto [fewest, most] = std::ranges::minmax(sizes);
  const auto holds_remarks = [&](int column) {
    return !any_cell(column, is_number) && any_cell(column, std::not_fn(is_missing));
  };
  // A series' header may end in a label that no row reaches, as ENTSO-E's does.
  const bool is_series = conventions_.defers_wide_rows || conventions_.takes_flags;
  int least = is_series ? std::min(columns(), most) : columns();
  while (least > fewest && holds_remarks(least - 1)) --least;
  const int usual = std::max(fewest, header_size);
  const bool ends_empty = most > usual && any_cell(columns() - 1, is_missing);
  for (int row = 0; row < rows(); ++row) {
    if (sizes[row] >= least && (sizes[row] <= usual || !ends_empty)) continue;
    for (int column = 0; column < columns(); ++column) {
      if (is_number(text(row, column))) ragged_.emplace(line(row), sizes[row]);
    }
  }
}

void Table::refuse_ragged(int line) const {
  const int size = ragged_.at(line);
  throw InputError(fmt::format(
      "{}: has {} cells but the header on line {} has {}; {}", line_place(line), std::abs(size),
      header_line_, columns(),
      size < 0 ? "put quotes round a cell that holds " + quote({&delimiter_, 1})
               : "if each is under its own header, " +
                     conventions_.advice("ragged = true", "make every row as long as the header")));
}

// Where nothing in the file proves a mark, commas between its cells imply the point.
void Table::choose_decimal_marks() {
  marks_.assign(columns(), conventions_.decimal);
  if (conventions_.decimal != DecimalMark::detect) return;
  for (int column = 0; column < columns(); ++column) marks_[column] = proven_mark(*this, column);
  const bool points = std::ranges::count(marks_, DecimalMark::point) > 0;
  const bool commas = std::ranges::count(marks_, DecimalMark::comma) > 0;
  for (DecimalMark& mark : marks_) {
    const bool is_point =
        points != commas ? points : delimiter_ == ',' && mark != DecimalMark::comma;
    mark = is_point            ? DecimalMark::point
           : commas && !points ? DecimalMark::comma
                               : DecimalMark::detect;
  }
}

std::optional<int> Table::find(std::string_view header) const {
  const std::vector<int> found = headers_.matches(header);
  if (found.empty()) return std::nullopt;
  if (found.size() > 1) {
    throw InputError(fmt::format("{}: columns {} and {} are both called {}; rename one",
                                 line_place(header_line_), found[0] + 1, found[1] + 1,
                                 quote(header)));
  }
  return found.front();
}

int Table::column(std::string_view header, std::string_view advice) const {
  if (const auto found = find(header)) return *found;
  const auto near = nearest(header, headers());
  throw InputError(fmt::format("{}: no column {}; the header has {}{}{}{}",
                               line_place(header_line_), quote(header), quote_list(headers()),
                               near ? " (is it " + quote(*near) + "?)" : "",
                               advice.empty() ? "" : "; ", advice));
}

std::string_view Table::text(int row, int column) const {
  const std::size_t cell = rows_[row].first_cell + column;
  return {cells_.data() + starts_[cell], starts_[cell + 1] - starts_[cell]};
}

std::optional<double> Table::optional_number(int row, int column) const {
  // Going down a column of a wide table misses the cache at every cell, unless it looks ahead.
  constexpr std::size_t rows_ahead = 8;
  const std::size_t below = rows_[row].first_cell + rows_ahead * columns() + column;
  if (const std::size_t further = below + rows_ahead * columns(); further < starts_.size()) {
    prefetch_line<Cache::first_level>(&starts_[further]);
    prefetch_line<Cache::first_level>(cells_.data() + starts_[below]);
  }
  if (!ragged_.empty() && ragged_.contains(line(row))) refuse_ragged(line(row));
  const std::string_view cell = text(row, column);
  if (cell.empty()) return std::nullopt;
  const DecimalMark mark = marks_[column];
  const auto point = mark != DecimalMark::comma ? parse_number(cell, '.') : std::nullopt;
  const auto comma = mark != DecimalMark::point ? parse_number(cell, ',') : std::nullopt;
  if (point && comma && *point != *comma) {
    fail(row, column,
         fmt::format(
             "{} is ambiguous: for {}, {}; for {}, {}", quote(cell), *point,
             conventions_.setting("decimal", "point", "write it so"), *comma,
             conventions_.setting("decimal", "comma", "write it so, with commas between cells")));
  }
  if (point || comma) return point ? point : comma;
  if (is_missing(cell)) return std::nullopt;
  const std::string own = mark == DecimalMark::point ? "point" : "comma";
  fail(
      row, column,
      quote(cell) + (is_number(cell) ? " is not a number in a file whose decimal mark is the " + own
                                     : " is not a finite number"));
}

double Table::number(int row, int column) const {
  // A covariance has a million cells, and nearly all are plain.
  if (double value = 0; marks_[column] == DecimalMark::point && ragged_.empty() &&
                        read_plain_number(text(row, column), value))
    return value;
  if (const auto value = optional_number(row, column)) return *value;
  const std::string_view cell = text(row, column);
  fail(row, column,
       cell.empty() ? "is empty, and needs a number" : quote(cell) + " is not a finite number");
}

std::vector<double> Table::numbers(int column) const {
  std::vector<double> values(rows());
  for (int row = 0; row < rows(); ++row) values[row] = optional_number(row, column).value_or(NAN);
  return values;
}

bool Table::same_cells(int row, int other) const {
  for (int column = 0; column < columns(); ++column) {
    if (text(row, column) != text(other, column)) return false;
  }
  return true;
}

std::vector<int> Table::distinct_rows() const {
  const auto hash = [this](int row) {
    const char* first = text(row, 0).data();
    const std::string_view last = text(row, columns() - 1);
    return std::hash<std::string_view>()({first, last.data() + last.size()});
  };
  const auto equal = [this](int row, int other) { return same_cells(row, other); };
  std::unordered_set<int, decltype(hash), decltype(equal)> seen(rows(), hash, equal);
  std::vector<int> distinct;
  for (int row = 0; row < rows(); ++row) {
    if (seen.insert(row).second) distinct.push_back(row);
  }
  return distinct;
}

std::string Table::line_name(int line) const {
  if (conventions_.is_frame) return fmt::format("row {}", line - 2);
  return fmt::format("{} {}", is_sheet_ ? "row" : "line", line);
}

std::string Table::line_place(int line) const {
  return conventions_.is_frame && line < 2 ? name_ : name_ + ", " + line_name(line);
}

std::string Table::column_name(int column) const {
  const std::string& header = headers()[column];
  return ", column " + (header.empty() ? std::to_string(column + 1) : quote(header));
}

void Table::fail(int row, int column, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(row, column), cause));
}

}  // namespace powereq::input
