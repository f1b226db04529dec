// The parts of a workbook are those of ECMA-376: a list of sheets, shared strings, and the styles
// that tell a date from a number.
#include "tables/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "base/number.hpp"
#include "base/time.hpp"
#include "tables/records.hpp"
#include "tables/xml_reader.hpp"

namespace powereq::input {
namespace {

constexpr const char* workbook_part = "xl/workbook.xml";
constexpr int max_sheet_rows = 1'048'576;
constexpr int max_sheet_columns = 16'384;

enum class CellStyle { number, date, clock, date_and_clock };

struct SheetEntry {
  std::string name;
  std::string part;
  bool hidden = false;
};

struct Workbook {
  std::vector<SheetEntry> sheets;
  std::vector<std::string> strings;
  std::vector<CellStyle> styles;
  bool counts_from_1904 = false;
};

/// -1 for anything but digits.
int index_in(std::string_view text) {
  int value = -1;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && value >= 0 ? value : -1;
}

CellStyle built_in_style(int id) {
  if (id == 22) return CellStyle::date_and_clock;
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return CellStyle::clock;
  const bool asian = (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return (id >= 14 && id <= 17) || asian ? CellStyle::date : CellStyle::number;
}

// Only the letters outside quotes and brackets count, as in `[Red]0.0 "days"`.
CellStyle style_of_code(std::string_view written) {
  const std::string code = fold_name(written);
  std::string letters;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else if (code[i] == '"' || (code[i] == '[' && code[i + 1] != 'h')) {
      i = std::min(code.find(code[i] == '[' ? ']' : '"', i + 1), code.size());
    } else {
      letters += code[i];
    }
  }
  const auto has = [&](const char* any) { return letters.find_first_of(any) != letters.npos; };
  if (letters.starts_with("standard")) return CellStyle::number;
  if (has("hs")) return has("yd") ? CellStyle::date_and_clock : CellStyle::clock;
  return has("ydm") ? CellStyle::date : CellStyle::number;
}

std::vector<CellStyle> read_styles(const ZipArchive& archive, const std::string& part,
                                   const std::string& name) {
  std::vector<CellStyle> styles;
  std::map<int, CellStyle> custom;
  bool of_cells = false;
  const auto open = [&](const XmlTag& tag) {
    const int id = index_in(tag["numFmtId"]);
    if (tag.name == "numFmt") custom[id] = style_of_code(tag["formatCode"]);
    if (tag.name == "cellXfs") of_cells = true;
    if (tag.name == "xf" && of_cells) {
      styles.push_back(custom.contains(id) ? custom[id] : built_in_style(id));
    }
  };
  const auto close = [&](std::string_view tag, std::string_view) { of_cells &= tag != "cellXfs"; };
  read_xml(archive, part, name, {open, close});
  return styles;
}

// A string may come in several runs, and with a guide to its pronunciation (rPh).
std::vector<std::string> read_strings(const ZipArchive& archive, const std::string& part,
                                      const std::string& name) {
  std::vector<std::string> strings;
  bool phonetic = false;
  const auto open = [&](const XmlTag& tag) {
    if (tag.name == "rPh") phonetic = true;
    if (tag.name != "si") return;
    if (strings.size() == 10 * max_table_rows) throw InputError(name + ": has too many strings");
    strings.emplace_back();
  };
  const auto close = [&](std::string_view tag, std::string_view text) {
    if (tag == "rPh") phonetic = false;
    if (tag == "t" && !phonetic && !strings.empty()) strings.back() += text;
  };
  read_xml(archive, part, name, {open, close});
  return strings;
}

Workbook read_workbook(const ZipArchive& archive, const std::string& name) {
  Workbook book;
  std::map<std::string, std::string, std::less<>> part_by_kind;
  std::map<std::string, std::string, std::less<>> sheet_by_id;
  read_xml(archive, "xl/_rels/workbook.xml.rels", name, {[&](const XmlTag& tag) {
             const std::string target(tag["Target"]);
             const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
             const std::string kind(tag["Type"].substr(tag["Type"].rfind('/') + 1));
             part_by_kind[kind] = part;
             if (kind == "worksheet") sheet_by_id[std::string(tag["Id"])] = part;
           }});
  read_xml(archive, workbook_part, name, {[&](const XmlTag& tag) {
             if (tag["date1904"] == "1" || tag["date1904"] == "true") book.counts_from_1904 = true;
             const auto part = sheet_by_id.find(tag["id"]);
             if (tag.name != "sheet" || part == sheet_by_id.end()) return;
             const bool hidden = !tag["state"].empty() && tag["state"] != "visible";
             book.sheets.push_back({std::string(tag["name"]), part->second, hidden});
           }});
  if (const std::string& part = part_by_kind["sharedStrings"]; archive.has(part)) {
    book.strings = read_strings(archive, part, name);
  }
  if (const std::string& part = part_by_kind["styles"]; !part.empty()) {
    book.styles = read_styles(archive, part, name);
  }
  return book;
}

std::string date_cell_text(double count, CellStyle style, bool from_1904) {
  const auto seconds = std::llround(count * 86'400);
  if (count <= 1 || (style == CellStyle::clock && count < 2)) {
    return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  }
  const std::chrono::days day_of_1970(from_1904 ? 24'107 : 25'569);
  const std::string time = format_time(Time(std::chrono::seconds(seconds) - day_of_1970));
  return time.substr(0, style == CellStyle::date && seconds % 86'400 == 0 ? 10 : 19);
}

/// Turns the events of a sheet's XML into text.
class SheetWriter {
 public:
  SheetWriter(const Workbook& book, std::string place, DecimalMark mark)
      : book_(book), place_(std::move(place)), mark_(mark) {}

  void open(const XmlTag& tag) {
    if (tag.name == "row") {
      const int row = tag["r"].empty() ? row_ + 1 : index_in(tag["r"]);
      if (row <= row_ || row > max_sheet_rows) damaged("its rows are out of order");
      csv_.append(row - std::max(row_, 1), '\n');
      row_ = row;
      column_ = written_column_ = 0;
    } else if (tag.name == "c") {
      open_cell(tag);
    } else if (tag.name == "rPh") {
      phonetic_ = true;
    }
  }

  void close(std::string_view tag, std::string_view text) {
    if (tag == "v" || (tag == "t" && !phonetic_)) value_ += text;
    if (tag == "f") formula_ = true;
    if (tag == "rPh") phonetic_ = false;
    if (tag == "c") write(cell_text());
  }

  std::string take() { return filled_ ? std::move(csv_) : ""; }

 private:
  [[noreturn]] void damaged(std::string_view cause) const {
    throw InputError(fmt::format("{}, row {}: the workbook is damaged: {}", place_, row_, cause));
  }

  void open_cell(const XmlTag& tag) {
    int column = 0;
    for (const char letter : tag["r"].substr(0, 4)) {
      if (letter >= 'A' && letter <= 'Z') column = 26 * column + (letter - 'A' + 1);
    }
    if (column == 0) column = column_ + 1;
    if (column <= column_ || column > max_sheet_columns) damaged("its cells are out of order");
    column_ = column;
    type_ = tag["t"];
    const int style = index_in(tag["s"]);
    style_ =
        style >= 0 && style < std::ssize(book_.styles) ? book_.styles[style] : CellStyle::number;
    value_.clear();
    formula_ = false;
  }

  std::string cell_text() const {
    // Empty would pass for "no limit" or "none".
    if (value_.empty()) return formula_ && type_ != "str" ? "formula with no saved value" : "";
    if (type_ == "b") return value_ == "1" ? "TRUE" : "FALSE";
    if (type_ == "s") {
      const int index = index_in(value_);
      if (index < 0 || index >= std::ssize(book_.strings)) damaged("a cell's text is missing");
      return book_.strings[index];
    }
    const auto number = type_.empty() || type_ == "n" ? parse_number(value_, '.') : std::nullopt;
    if (!number) return value_;
    constexpr double day_of_2200 = 110'000;
    if (style_ != CellStyle::number && *number >= 0 && *number < day_of_2200) {
      return date_cell_text(*number, style_, book_.counts_from_1904);
    }
    // Cells of text may use either decimal mark, so a number must read one way only.
    std::string text = fmt::format("{}", *number);
    const std::size_t point = text.find('.');
    if (point == std::string::npos) return text;
    if (const std::size_t end = std::min(text.find('e'), text.size()); end == point + 4) {
      text.insert(end, "0");
    }
    if (mark_ == DecimalMark::comma) text[point] = ',';
    return text;
  }

  void write(std::string text) {
    for (std::size_t at = 0; (at = text.find("_x000D_", at)) != text.npos;) text.erase(at, 7);
    if (trim(text).empty() || column_ == written_column_) return;
    filled_ = true;
    csv_.append(column_ - std::max(written_column_, 1), ',');
    written_column_ = column_;
    csv_ += '"';
    for (const char c : text) csv_.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
    csv_ += '"';
    if (csv_.size() > max_table_bytes) {
      throw InputError(
          fmt::format("{}: holds more than the limit of {} MiB", place_, max_table_bytes >> 20));
    }
  }

  const Workbook& book_;
  std::string place_;
  DecimalMark mark_;
  std::string csv_;
  bool filled_ = false;
  int row_ = 0;  ///< From 1, as are the columns.
  int column_ = 0;
  int written_column_ = 0;
  std::string type_;
  CellStyle style_ = CellStyle::number;
  std::string value_;
  bool formula_ = false;
  bool phonetic_ = false;
};

bool has_expected_header(const std::string& csv, const std::vector<std::string>& expected) {
  const RecordReader header = find_header(csv, expected, ",");
  const NameIndex known(expected);
  return header.cells().size() > 1 && std::ranges::any_of(header.cells(), [&](const Cell& c) {
           return !known.matches(c.text).empty();
         });
}

}  // namespace

bool is_workbook(const ZipArchive& archive) { return archive.has(workbook_part); }

SheetText read_sheet(const ZipArchive& archive, const std::string& name,
                     const std::vector<std::string>& expected, const Conventions& conventions) {
  const Workbook book = read_workbook(archive, name);
  const auto text_of = [&](const SheetEntry& sheet) {
    SheetWriter writer(book, name + ", sheet " + quote(sheet.name), conventions.decimal);
    read_xml(archive, sheet.part, name,
             {[&](const XmlTag& tag) { writer.open(tag); },
              [&](std::string_view tag, std::string_view text) { writer.close(tag, text); }});
    return SheetText{sheet.name, writer.take()};
  };
  std::vector<std::string> names;
  for (const SheetEntry& sheet : book.sheets) names.push_back(sheet.name);
  if (!conventions.sheet.empty()) {
    if (const auto found = NameIndex(names).find(conventions.sheet)) {
      return text_of(book.sheets[*found]);
    }
    throw InputError(fmt::format("{}: has no sheet {}{}", name, quote(conventions.sheet),
                                 suggestion(conventions.sheet, names)));
  }
  SheetText best;
  bool best_fits = false;
  bool alone = true;
  for (const SheetEntry& sheet : book.sheets) {
    SheetText text = sheet.hidden ? SheetText{} : text_of(sheet);
    if (text.csv.empty()) continue;
    const bool fits = has_expected_header(text.csv, expected);
    if (best.csv.empty() || (fits && !best_fits)) {
      best = std::move(text);
      best_fits = fits;
      alone = true;
    } else if (fits == best_fits) {
      alone = false;
      if (fits) break;
    }
  }
  if (best.csv.empty()) throw InputError(name + ": is empty");
  if (alone) return best;
  throw InputError(fmt::format(
      "{}: has the sheets {}; to choose one, {}", name, quote_list(names),
      conventions.advice("sheet = " + toml_text(best.name), "save it as a file of its own")));
}

}  // namespace powereq::input
