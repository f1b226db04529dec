// The syntax of MPS: a file is sections, a section is lines, and a line is fields.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "files/text.hpp"

namespace powereq::qp::files {

/// In the order in which they must be read, which need not be their order in the file.
enum class SectionKind {
  name,
  objective_sense,
  objective_name,
  rows,
  columns,
  rhs,
  ranges,
  bounds,
  hessian_triangle,
  hessian_full
};

struct Section {
  SectionKind kind;
  std::int64_t line;          ///< Of its heading.
  std::string_view argument;  ///< What follows the keyword on that line.
  std::string_view body;
};

/// The sections of a file, sorted by kind. Throws InputError.
std::vector<Section> split_sections(std::string_view text, std::string_view source);

/// What follows `*SENSE:` in the opening comments, the only place where PuLP says it; or nothing.
std::string_view sense_in_comment(std::string_view text);

/// The fields of a line. Any past the sixth are dropped, as a valid line has five at most.
struct Fields {
  std::array<std::string_view, 6> words;
  int count = 0;

  std::string_view operator[](int k) const { return words[k]; }
  void add(std::string_view word) {
    if (count < words.size()) words[count++] = word;
  }
};

/// Fields that blanks separate.
Fields split_free(std::string_view line);

/// Fields that start in columns 2, 5, 15, 25, 40 and 50, where a name may hold spaces and a number
/// may run past its field. A blank second field is kept. Empty: the line is not laid out so.
std::optional<Fields> split_fixed(std::string_view line);

/// A number as C or Fortran writes it, which may be infinite but not NaN.
std::optional<double> parse_number(std::string_view word);

/// A range is the difference of two doubles, and so may need more digits than a double has.
/// Returns the number if it is written with that many.
std::optional<long double> parse_long_number(std::string_view word);

}  // namespace powereq::qp::files
