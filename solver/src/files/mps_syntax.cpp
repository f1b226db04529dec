#include "files/mps_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "powereq/error.hpp"

namespace powereq::qp::files {
namespace {

constexpr auto npos = std::string_view::npos;

constexpr std::pair<std::string_view, SectionKind> headings[] = {
    {"NAME", SectionKind::name},
    {"OBJSENSE", SectionKind::objective_sense},
    {"OBJSENS", SectionKind::objective_sense},
    {"OBJSEN", SectionKind::objective_sense},
    {"OBJNAME", SectionKind::objective_name},
    {"ROWS", SectionKind::rows},
    {"LAZYCONS", SectionKind::rows},
    {"COLUMNS", SectionKind::columns},
    {"RHS", SectionKind::rhs},
    {"RANGES", SectionKind::ranges},
    {"BOUNDS", SectionKind::bounds},
    {"QUADOBJ", SectionKind::hessian_triangle},
    {"QSECTION", SectionKind::hessian_triangle},
    {"QMATRIX", SectionKind::hessian_full},
    {"QCMATRIX", SectionKind::hessian_full}};

constexpr std::string_view unsupported_headings[] = {"CSECTION", "SOS",    "SETS",    "INDICATORS",
                                                     "GENCONS",  "PWLOBJ", "USERCUTS"};

std::optional<SectionKind> kind_of(std::string_view word) {
  for (const auto& [keyword, kind] : headings) {
    if (is_keyword(word, keyword)) return kind;
  }
  return {};
}

class SectionSplitter {
 public:
  SectionSplitter(std::string_view text, std::string_view source)
      : lines_(text, '*'), source_(source) {}

  std::vector<Section> split() && {
    while (lines_.next()) {
      if (!is_blank(lines_.line().front()) && read_heading()) continue;
      if (ended_) continue;
      // Only now, since some writers leave such a section empty.
      if (!unsupported_.empty()) {
        fail(fmt::format(
            "section {} is not supported: constraints must be linear, and variables continuous",
            unsupported_));
      }
      if (sections_.empty() || sections_.back().kind == SectionKind::name) {
        fail(fmt::format("expected a section such as ROWS, not {}", shown(lines_.line())));
      }
    }
    if (sections_.empty()) throw InputError(fmt::format("{}: holds no MPS section", source_));
    if (!ended_) fail("the file ends without ENDATA, so it may be cut short");
    std::ranges::stable_sort(sections_, {}, &Section::kind);
    return std::move(sections_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(at_line(source_, lines_.number(), cause));
  }

  /// Whether a line that starts in column 1 is a heading. In free files it may also be data.
  bool read_heading() {
    std::string_view rest = lines_.line();
    const std::string_view word = take_word(rest);
    const int words_after = split_free(rest).count;
    const auto kind = kind_of(word);
    const auto is_word = [&](std::string_view keyword) { return is_keyword(word, keyword); };
    if (ended_) {
      // Some writers append the Hessian as a second part. Whatever else follows is ignored.
      if (kind < SectionKind::hessian_triangle || words_after > 1) return false;
      ended_ = false;
    } else if (is_keyword(word, "ENDATA") && words_after == 0) {
      close_section();
      return ended_ = true;
    } else if (kind && (words_after <= 1 || (kind == SectionKind::name && !seen_rows_))) {
      close_section();
    } else if (const auto* other = std::ranges::find_if(unsupported_headings, is_word);
               other != std::end(unsupported_headings) &&
               (words_after <= 1 || *other == "CSECTION")) {
      close_section();
      unsupported_ = *other;
      return true;
    } else {
      check_is_data(word, words_after);
      return false;
    }
    unsupported_ = {};
    seen_rows_ |= kind == SectionKind::rows;
    sections_.push_back({*kind, lines_.number(), trimmed(rest), lines_.rest()});
    return true;
  }

  void check_is_data(std::string_view word, int words_after) const {
    const bool takes_one_word = !sections_.empty() && sections_.back().kind < SectionKind::rows &&
                                sections_.back().kind != SectionKind::name;
    if (words_after == 0 && !takes_one_word) fail(fmt::format("unknown section {}", shown(word)));
  }

  void close_section() {
    if (sections_.empty() || !unsupported_.empty()) return;
    std::string_view& body = sections_.back().body;
    body = body.substr(0, lines_.line().data() - body.data());
  }

  Lines lines_;
  std::string_view source_;
  std::vector<Section> sections_;
  std::string_view unsupported_;  ///< The heading of the open section, if it is such a one.
  bool seen_rows_ = false;
  bool ended_ = false;
};

std::string_view columns(std::string_view line, size_t first, size_t width = npos) {
  return first > line.size() ? "" : trimmed(line.substr(first - 1, width));
}

}  // namespace

std::vector<Section> split_sections(std::string_view text, std::string_view source) {
  return SectionSplitter(text, source).split();
}

std::string_view sense_in_comment(std::string_view text) {
  constexpr std::string_view key = "*SENSE:";
  for (Lines lines(text, '\0'); lines.next() && lines.line().starts_with('*');) {
    if (is_keyword(lines.line().substr(0, key.size()), key))
      return trimmed(lines.line().substr(key.size()));
  }
  return {};
}

Fields split_free(std::string_view line) {
  Fields fields;
  for (auto word = take_word(line); !word.empty(); word = take_word(line)) fields.add(word);
  return fields;
}

std::optional<Fields> split_fixed(std::string_view line) {
  const auto blank = [&](size_t first, size_t width) {
    return columns(line, first, width).empty();
  };
  if (line.find_first_of("\t\v\f\r") != npos || !blank(1, 1) || !blank(4, 1) || !blank(13, 2)) {
    return {};
  }
  Fields fields;
  if (!blank(2, 2)) fields.add(columns(line, 2, 2));
  fields.add(columns(line, 5, 8));
  if (blank(15, npos)) return fields;
  if (line[14] == '$' && fields.count == 2 && fields[0].size() == 1) return fields;  // A comment.
  if (blank(15, 8) || !blank(23, 2)) return {};
  fields.add(columns(line, 15, 8));

  std::string_view rest = columns(line, 25);
  if (rest.empty()) return fields;
  fields.add(take_word(rest));
  if (rest.empty()) return fields;
  if (trimmed(rest).data() - line.data() < 39) return {};
  fields.add(columns(line, 40, 8));
  if (!blank(48, 2) && line[39] != '$') return {};
  rest = columns(line, 50);
  while (!rest.empty()) fields.add(take_word(rest));
  return fields;
}

std::optional<double> parse_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  std::array<char, 128> text;
  if (word.empty() || word.size() > text.size()) return {};
  char* end = std::transform(word.begin(), word.end(), text.data(),
                             [](char c) { return c == 'D' || c == 'd' ? 'e' : c; });
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (stop != end || std::isnan(value)) return {};
  if (error == std::errc::result_out_of_range) {
    // With so few digits, only the exponent can take a number out of range.
    const bool tiny = word.find('-', 1) != npos;
    value = tiny ? 0 : std::numeric_limits<double>::infinity();
    return word.front() == '-' ? -value : value;
  }
  return value;
}

std::optional<long double> parse_long_number(std::string_view word) {
  std::string_view digits = word.substr(0, word.find_first_of("eE"));
  digits.remove_prefix(std::min(digits.find_first_not_of("-0."), digits.size()));
  if (digits.size() <= std::numeric_limits<double>::max_digits10 + 1) return {};
  long double value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (stop != end || error != std::errc() || !(std::abs(value) < 1e300L)) return {};
  return value;
}

}  // namespace powereq::qp::files
