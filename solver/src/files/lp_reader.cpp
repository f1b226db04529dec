// The grammar of the CPLEX LP format, read in one pass.
#include "files/formats.hpp"
#include "files/lp_model.hpp"
#include "files/lp_syntax.hpp"

namespace powereq::qp::files {
namespace {

bool is_sign(LpKind kind) { return kind == LpKind::plus || kind == LpKind::minus; }

bool is_comparison(LpKind kind) {
  return kind == LpKind::at_most || kind == LpKind::at_least || kind == LpKind::equals;
}

/// The comparison that says the same with its sides swapped.
LpKind mirrored(LpKind kind) {
  if (kind == LpKind::equals) return kind;
  return kind == LpKind::at_most ? LpKind::at_least : LpKind::at_most;
}

class LpReader {
 public:
  LpReader(std::string_view text, std::string_view source, ReadOptions options)
      : lexer_(text), model_(source), options_(options) {}

  NamedProblem read() && {
    const bool maximise = read_sense();
    take(LpKind::label);
    const double constant = read_sum(Part::objective);
    for (bool first = true; read_section(first);) first = false;
    if (!at(LpKind::end_of_text)) fail(fmt::format("{} follows End", shown(token().text)));
    if (lexer_.writer() == LpWriter::pulp) model_.check_no_name_is_a_term();
    return std::move(model_).finish(maximise, constant);
  }

 private:
  enum class Part { objective, row };

  const LpToken& token() const { return lexer_.token(); }
  bool at(LpKind kind) const { return token().kind == kind; }

  bool take(LpKind kind) {
    if (!at(kind)) return false;
    lexer_.advance();
    return true;
  }

  [[noreturn]] void fail(std::string_view cause) const { model_.fail(token().line, cause); }

  [[noreturn]] void expected(std::string_view what) const {
    if (at(LpKind::end_of_text)) fail("the file ends without End, so it may be cut short");
    const std::string text = std::string(token().text) + (at(LpKind::label) ? ":" : "");
    fail(fmt::format("expected {}, not {}", what, shown(text)));
  }

  [[noreturn]] void refuse_row(std::string_view kind) const {
    fail(fmt::format("{} constraints are not supported, and {} is one", kind,
                     row_name_.empty() ? "this row" : shown(row_name_)));
  }

  /// For where a variable could stand too.
  bool at_heading() const {
    const auto heading = lexer_.heading();
    return heading && !heading->reads_as_variable();
  }

  bool read_sense() {
    if (at(LpKind::end_of_text)) fail("expected Minimize or Maximize, but the file is empty");
    const auto heading = lexer_.heading();
    if (!heading || heading->section > LpSection::maximise) {
      expected("Minimize or Maximize, as in the LP format of CPLEX (lp_solve's is another)");
    }
    if (is_keyword(heading->rest.substr(0, 9), "MULTI-OBJ")) {
      fail("multiple objectives are not supported");
    }
    lexer_.skip(*heading);
    return heading->section == LpSection::maximise;
  }

  /// Returns false after End.
  bool read_section(bool first) {
    const auto heading = lexer_.heading();
    if (!heading) expected(first ? "+, - or a section such as Subject To" : "a section");
    const LpSection section = heading->section;
    if (section <= LpSection::maximise) fail("multiple objectives are not supported");
    // Out of order, the heading before it may well have been a variable of the objective.
    if (section == LpSection::rows && !first) fail("the constraints must follow the objective");
    const bool indented = token().indented;
    lexer_.skip(*heading);
    if (section == LpSection::end) return false;
    // Gurobi may say how lazy.
    if (section == LpSection::lazy_rows && heading->rest.size() == 1) take(LpKind::number);

    while (!at_section_end(section, indented)) {
      if (section == LpSection::rows || section == LpSection::lazy_rows) {
        read_row();
      } else if (section == LpSection::bounds) {
        read_bound();
      } else if (section != LpSection::refused) {
        read_integer(section == LpSection::binary);
      } else {  // Only now, since some writers leave such a section empty.
        fail(fmt::format("{} is in section {}: {}", shown(token().text), shown(heading->text),
                         heading->refusal));
      }
    }
    return true;
  }

  bool at_section_end(LpSection section, bool heading_is_indented) const {
    if (at(LpKind::end_of_text)) return true;
    if (!at_heading()) return false;
    if (section < LpSection::general || !model_.has_variable(token().text)) return true;
    // In a list of names, only the layout can tell a variable from a heading.
    if (token().indented && !heading_is_indented) return false;
    fail(
        fmt::format("{} may be a variable or a section; rename the variable", shown(token().text)));
  }

  double read_signs() {
    double sign = 1;
    for (; is_sign(token().kind); lexer_.advance()) {
      if (at(LpKind::minus)) sign = -sign;
    }
    return sign;
  }

  std::optional<double> take_number() {
    const double value = token().value;
    return take(LpKind::number) ? std::optional(value) : std::nullopt;
  }

  /// A bound or a right-hand side.
  double read_side() {
    const double sign = read_signs();
    const auto value = take_number();
    if (!value) expected("a number");
    return as_bound(0 + sign * *value);
  }

  int read_variable() {
    if (!at(LpKind::name)) expected("a variable");
    const int variable = model_.variable(token().text, token().line);
    lexer_.advance();
    return variable;
  }

  LpKind read_comparison(std::string_view what) {
    const LpKind kind = token().kind;
    if (!is_comparison(kind)) expected(what);
    lexer_.advance();
    return kind;
  }

  /// Gives the model the terms that have variables, and returns the sum of the others.
  double read_sum(Part part) {
    double constant = 0;
    const bool is_empty = part == Part::row ? is_comparison(token().kind) : at_heading();
    if (is_empty) return constant;
    read_term(part, constant);
    while (is_sign(token().kind)) read_term(part, constant);
    if (at(LpKind::times) || at(LpKind::power)) {
      fail("a coefficient takes no *, and a product or a square belongs within [ ] / 2");
    }
    return constant;
  }

  void read_term(Part part, double& constant) {
    const double sign = read_signs();
    if (at(LpKind::open)) {
      if (part == Part::row) refuse_row("quadratic");
      return read_products(sign);
    }
    const std::int64_t line = token().line;
    const auto number = take_number();
    const double value = sign * number.value_or(1);
    if (number && (!at(LpKind::name) || (part == Part::objective && at_heading()))) {
      if (lexer_.writer() == LpWriter::gurobi)
        model_.fail(line, "in Gurobi's files a number on its own may be a variable's name");
      if (lexer_.writer() == LpWriter::pulp && part == Part::row) {
        model_.fail(line,
                    "in PuLP's files a number on its own may be a variable; rename it, or move a "
                    "constant to the right-hand side");
      }
      constant += value;
      if (!std::isfinite(constant)) model_.fail(line, "a constant must be finite");
      return;
    }
    const int variable = read_variable();
    if (part == Part::objective) return model_.add_cost(variable, value, line);
    model_.add_entry(variable, value, line);
  }

  void read_products(double outer_sign) {
    lexer_.advance();
    for (bool first = true; !at(LpKind::close); first = false) {
      if (!first && !is_sign(token().kind)) expected("+, - or ]");
      const double sign = outer_sign * read_signs();
      const std::int64_t line = token().line;
      const double value = sign * take_number().value_or(1);
      const int left = read_variable();
      if (take(LpKind::times)) {
        model_.add_product(left, read_variable(), value, line);
      } else {
        if (!take(LpKind::power)) expected("^ 2, or * and a variable");
        if (!at(LpKind::number) || token().value != 2) expected("the power 2");
        lexer_.advance();
        model_.add_product(left, left, value, line);
      }
    }
    const std::int64_t line = token().line;
    lexer_.advance();
    if (!take(LpKind::slash) || take_number() != 2.0) {
      model_.fail(line, "the objective's ] must be followed by / 2; readers differ on any other");
    }
  }

  /// Whether a number and a comparison come next, and then more than a right-hand side.
  bool at_range() const {
    LpLexer ahead = lexer_;
    const auto skip_side = [&] {
      while (is_sign(ahead.token().kind)) ahead.advance();
      if (ahead.token().kind != LpKind::number) return false;
      ahead.advance();
      return true;
    };
    if (!skip_side() || !is_comparison(ahead.token().kind)) return false;
    ahead.advance();
    return !skip_side() || !ahead.token().starts_line;
  }

  void read_row() {
    const std::int64_t line = token().line;
    row_name_ = at(LpKind::label) ? token().text : "";
    take(LpKind::label);
    if (at(LpKind::label) && (token().text == "S1" || token().text == "S2")) refuse_row("SOS");

    Interval sides{-infinity, infinity};
    const auto limit = [&](LpKind comparison, double side) {
      if (comparison != LpKind::at_most) sides.lower = side;
      if (comparison != LpKind::at_least) sides.upper = side;
    };
    std::optional<LpKind> before;
    if (at_range()) {
      const double side = read_side();
      before = read_comparison("<= or >=");
      limit(mirrored(*before), side);
    }
    const double constant = read_sum(Part::row);
    check_direction(before);
    const LpKind comparison = read_comparison("+, -, <=, >= or =");
    limit(comparison, read_side());
    if (at(LpKind::arrow)) refuse_row("indicator");
    if (!token().starts_line && !at(LpKind::label)) {
      expected("a new line after the right-hand side, which is one number");
    }
    model_.end_row(row_name_, {as_bound(sides.lower - constant), as_bound(sides.upper - constant)},
                   line);
  }

  /// Checks the comparison at hand against an earlier one of the same row or bound.
  void check_direction(std::optional<LpKind> before) const {
    if (before && (!at(*before) || at(LpKind::equals))) {
      expected("a range with <= on both sides, or >= on both");
    }
  }

  void read_bound() {
    const std::int64_t line = token().line;
    const auto limit = [&](int variable, LpKind comparison, double side) {
      if (comparison != LpKind::at_most) model_.set_lower(variable, side, line);
      if (comparison != LpKind::at_least) model_.set_upper(variable, side, line);
    };
    std::optional<LpKind> before;
    double side = 0;
    if (!at(LpKind::name)) {
      if (!at(LpKind::number) && !is_sign(token().kind)) expected("a bound");
      side = read_side();
      before = read_comparison("<=, >= or =");
    }
    const int variable = read_variable();
    if (before) limit(variable, mirrored(*before), side);
    if (!before && at(LpKind::name) && is_keyword(token().text, "FREE")) {
      lexer_.advance();
      limit(variable, LpKind::at_least, -infinity);
      limit(variable, LpKind::at_most, infinity);
    } else if (!before || is_comparison(token().kind)) {
      check_direction(before);
      const LpKind comparison = read_comparison("<=, >=, = or free");
      limit(variable, comparison, read_side());
    }
    if (!token().starts_line) expected("a new line after the bound");
  }

  void read_integer(bool binary) {
    if (at(LpKind::name) && !options_.relax) fail(integer_refusal(token().text));
    const std::int64_t line = token().line;
    const int variable = read_variable();
    if (binary) model_.set_binary(variable, line);
  }

  LpLexer lexer_;
  LpModel model_;
  ReadOptions options_;
  std::string_view row_name_;
};

}  // namespace

NamedProblem from_lp(std::string_view text, std::string_view source, ReadOptions options) {
  return LpReader(text, source, options).read();
}

}  // namespace powereq::qp::files
