#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "files/formats.hpp"
#include "files/mps_entries.hpp"
#include "files/mps_limits.hpp"
#include "files/mps_syntax.hpp"

namespace powereq::qp {
namespace {

using namespace files;

enum class Layout { fixed, free };

/// One attempt to read a file, in one layout. Throws Fault.
class MpsReader {
 public:
  MpsReader(Layout layout, std::string_view source, ReadOptions options)
      : layout_(layout), source_(source), options_(options) {}

  NamedProblem read(const std::vector<Section>& sections, std::string_view pulps_sense) {
    if (!pulps_sense.empty()) read_sense(pulps_sense);
    is_from_pulp_ = !pulps_sense.empty();
    for (const Section& section : sections) read_section(section);
    ++progress_;
    finish_limits();
    finish_objective();
    named_.problem.constraints = constraint_matrix(matrix_, named_);
    return std::move(named_);
  }

  /// How far the attempt got.
  std::int64_t progress() const { return progress_; }

 private:
  // What `rows_` holds for the N rows, which are not constraints.
  static constexpr int objective_row = -1;
  static constexpr int spare_row = -2;

  [[noreturn]] void fail(std::string cause) const { throw Fault{line_, std::move(cause)}; }
  void warn(std::string_view cause) { named_.warnings.push_back(at_line(source_, line_, cause)); }

  void read_section(const Section& section) {
    line_ = section.line;
    if (section.kind != kind_) first_set_ = {};
    kind_ = section.kind;
    if (kind_ >= SectionKind::hessian_triangle && Lines(section.body, '*').next())
      start_hessian(section.argument);
    if (kind_ < SectionKind::rows && !section.argument.empty()) read_setting(section.argument);
    for (Lines lines(section.body, '*', section.line); lines.next(); ++progress_) {
      line_ = lines.number();
      if (kind_ < SectionKind::rows) {
        read_setting(trimmed(lines.line()));
      } else if (layout_ == Layout::free) {
        read_fields(split_free(lines.line()));
      } else if (const auto fields = split_fixed(lines.line())) {
        read_fields(*fields);
      } else {
        fail("the fields are not in the columns of fixed MPS, which names with spaces need");
      }
    }
  }

  void read_setting(std::string_view text) {
    if (kind_ == SectionKind::name) {
      named_.name = text;
    } else if (kind_ == SectionKind::objective_name) {
      objective_name_ = text;
      objective_name_line_ = line_;
    } else {
      read_sense(text);
    }
  }

  void read_sense(std::string_view text) {
    const auto is = [&](std::string_view word) { return is_keyword(text, word); };
    named_.maximise = is("MAX") || is("MAXIMIZE") || is("MAXIMISE");
    if (!named_.maximise && !is("MIN") && !is("MINIMIZE") && !is("MINIMISE")) {
      fail(fmt::format("OBJSENSE is MIN or MAX, not {}", shown(text)));
    }
  }

  void read_fields(Fields fields) {
    drop_comment(fields);
    if (kind_ == SectionKind::rows) return read_row(fields);
    if (kind_ == SectionKind::columns) return read_column(fields);
    if (kind_ == SectionKind::bounds) return read_bound(fields);
    if (kind_ >= SectionKind::hessian_triangle) return read_hessian(fields);
    read_sides(fields);
  }

  /// A dollar sign starts a comment after a line's own fields, unless it starts a name.
  void drop_comment(Fields& fields) const {
    for (int k = 2; k < fields.count; ++k) {
      if (fields[k].starts_with('$') &&
          (kind_ == SectionKind::rows ||
           (!rows_.contains(fields[k]) && !columns_.contains(fields[k])))) {
        fields.count = k;
      }
    }
  }

  void read_row(const Fields& fields) {
    if (fields.count != 2 || fields[1].empty()) fail("expected a row's type and its name");
    const auto types = {"N", "E", "L", "G"};
    const auto type = std::ranges::find_if(types, [&](auto t) { return is_keyword(fields[0], t); });
    if (type == types.end()) {
      fail(fmt::format("a row's type is N, E, L or G, not {}", shown(fields[0])));
    }
    int index = static_cast<int>(row_limits_.size());
    if (**type == 'N') {
      if (objective_name_.empty()) objective_name_ = fields[1];
      index = fields[1] == objective_name_ ? objective_row : spare_row;
    } else {
      row_limits_.push_back({.type = **type});
      named_.row_names.emplace_back(fields[1]);
    }
    if (!rows_.emplace(fields[1], index).second) {
      fail(fmt::format("row {} is declared twice", shown(fields[1])));
    }
  }

  void read_column(const Fields& fields) {
    if (fields.count >= 2 && fields[1] == "'MARKER'") return read_marker(fields);
    if ((fields.count != 3 && fields.count != 5) || fields[0].empty()) {
      fail("expected a column's name, then one or two pairs of a row and a number");
    }
    const int column = declare_column(fields[0]);
    if (marking_) {
      if (!options_.relax) fail(integer_refusal(fields[0]));
      variable_limits_[column] = {.line = line_, .only_marked = true};
    }
    for (int k = 1; k < fields.count; k += 2) {
      const int row = row_of(fields[k]);
      const double value = coefficient(fields[k + 1]);
      if (row >= 0) matrix_.add({row, column, value}, line_);
      if (row == objective_row) set_once(cost_[column], value, "cost", fields[0]);
    }
  }

  void read_marker(const Fields& fields) {
    marking_ = is_keyword(fields[2], "'INTORG'");
    if (fields.count != 3 || (!marking_ && !is_keyword(fields[2], "'INTEND'"))) {
      fail(fmt::format("only the markers INTORG and INTEND are supported, not {}",
                       shown(fields[2])));
    }
  }

  int declare_column(std::string_view name) {
    auto& names = named_.variable_names;
    if (!names.empty() && names.back() == name) return static_cast<int>(names.size()) - 1;
    const auto [place, is_new] = columns_.try_emplace(name, static_cast<int>(names.size()));
    if (is_new) {
      names.emplace_back(name);
      cost_.emplace_back();
      variable_limits_.emplace_back();
    }
    return place->second;
  }

  /// A line of RHS or RANGES.
  void read_sides(const Fields& fields) {
    if (fields.count < 2 || fields.count > 5) {
      fail("expected a set's name or none, then one or two pairs of a row and a number");
    }
    const int first = fields.count % 2;
    const bool wanted = first == 0 || is_first_set(fields[0]);
    for (int k = first; k < fields.count; k += 2) {
      const double value = number(fields[k + 1]);
      const int row = row_of(fields[k]);
      if (!wanted) {
        if (row >= 0 || (row == objective_row && kind_ == SectionKind::rhs))
          skip_alternative(fields[0], fields[k], has_side(row));
        continue;
      }
      if (row == objective_row && kind_ == SectionKind::rhs) {
        set_once(constant_, 0 - coefficient(fields[k + 1]), "right-hand side", fields[k]);
      }
      if (row < 0) continue;
      RowLimits& limits = row_limits_[row];
      limits.line = line_;
      if (kind_ == SectionKind::rhs) {
        set_once(limits.rhs, as_bound(value), "right-hand side", fields[k]);
      } else {
        const auto long_value = parse_long_number(fields[k + 1]);
        limits.range_is_long = long_value.has_value();
        set_once(limits.range, long_value.value_or(as_bound(value)), "range", fields[k]);
      }
    }
  }

  bool has_side(int row) const {
    if (row == objective_row) return constant_.has_value();
    const RowLimits& limits = row_limits_[row];
    return kind_ == SectionKind::rhs ? limits.rhs.has_value() : limits.range.has_value();
  }

  void read_bound(const Fields& fields) {
    const auto is = [&](std::string_view type) { return is_keyword(fields[0], type); };
    if (is("SC") || is("SI")) {
      fail(fmt::format("semi-continuous variables are not supported, and bound type {} makes one",
                       fields[0]));
    }
    const bool sets_lower = is("LO") || is("LI") || is("FX");
    const bool sets_upper = is("UP") || is("UI") || is("FX");
    const bool needs_value = sets_lower || sets_upper;
    if (!needs_value && !is("FR") && !is("MI") && !is("PL") && !is("BV")) {
      fail(fmt::format("a bound's type is LO, UP, FX, FR, MI, PL, BV, LI or UI, not {}",
                       shown(fields[0])));
    }
    if (fields.count < (needs_value ? 3 : 2) || fields.count > 4) {
      fail("expected a bound's type, a set's name or none, a column and a number");
    }
    // The types that need no value may still have one.
    const bool has_value =
        needs_value || fields.count == 4 ||
        (fields.count == 3 && !columns_.contains(fields[2]) && columns_.contains(fields[1]));
    const double value = has_value ? as_bound(number(fields[fields.count - 1])) : 0;
    const int place = fields.count - (has_value ? 2 : 1);
    VariableLimits& limits = variable_limits_[column_of(fields[place])];
    if (place == 2 && !is_first_set(fields[1])) {
      const bool needs_lower = !is("UP") && !is("UI") && !is("PL");
      const bool needs_upper = !is("LO") && !is("LI") && !is("MI");
      return skip_alternative(fields[1], fields[place],
                              (limits.lower || !needs_lower) && (limits.upper || !needs_upper));
    }
    if (!options_.relax && (is("BV") || is("LI") || is("UI"))) fail(integer_refusal(fields[place]));
    limits.line = line_;
    limits.only_marked = false;
    if (is("BV")) limits.binary = true;
    if (sets_lower) limits.lower = value;
    if (is_from_pulp_ && !limits.lower) limits.lower = 0;  // It writes MI where it means that.
    if (sets_upper) limits.upper = value;
    if (is("MI") || is("FR")) limits.lower = -infinity;
    if (is("PL") || is("FR")) limits.upper = infinity;
  }

  void start_hessian(std::string_view row) {
    if (const auto found = rows_.find(row); found != rows_.end() && row != objective_name_) {
      fail(fmt::format("only the objective may be quadratic, not row {}", shown(row)));
    }
    if (!hessian_.triplets.empty() && hessian_kind_ != kind_) {
      fail("the Hessian is given both as a triangle and as a full matrix");
    }
    hessian_kind_ = kind_;
  }

  void read_hessian(const Fields& fields) {
    if (fields.count != 3 && fields.count != 5) {
      fail("expected a column's name, then one or two pairs of a column and a number");
    }
    const int first = column_of(fields[0]);
    for (int k = 1; k < fields.count; k += 2) {
      hessian_.add({first, column_of(fields[k]), coefficient(fields[k + 1])}, line_);
    }
  }

  /// A section may hold alternative sets, of which the first counts.
  bool is_first_set(std::string_view name) {
    if (first_set_.empty()) first_set_ = name;
    return name.empty() || name == first_set_;
  }

  /// Some readers drop a later set, and others merge it. They agree only on what the first has.
  void skip_alternative(std::string_view set, std::string_view name, bool first_has_it) {
    if (!first_has_it) {
      fail(fmt::format(
          "set {} gives {} a value that the first set, {}, does not, and readers differ on that; "
          "give the sets one name, or delete one",
          shown(set), shown(name), shown(first_set_)));
    }
    if (!std::exchange(warned_of_set_, true))
      warn(fmt::format("only the first set, {}, is read; {} is ignored", shown(first_set_),
                       shown(set)));
  }

  template <class Number>
  void set_once(std::optional<Number>& place, Number value, std::string_view what,
                std::string_view name) const {
    if (place) fail(fmt::format("the {} of {} is given twice", what, shown(name)));
    place = value;
  }

  int row_of(std::string_view name) const {
    const auto found = rows_.find(name);
    if (found == rows_.end()) fail(fmt::format("row {} is not in ROWS", shown(name)));
    return found->second;
  }

  /// Some writers leave out of COLUMNS a variable that has no cost and no entry.
  int column_of(std::string_view name) {
    if (const auto found = columns_.find(name); found != columns_.end()) return found->second;
    // A name with a blank is more likely two fields of a free file.
    if (name.empty() || name.find(' ') != std::string_view::npos)
      fail(fmt::format("column {} is not in COLUMNS", shown(name)));
    if (!std::exchange(warned_of_column_, true))
      warn(fmt::format("a column that is not in COLUMNS, such as {}, is a variable in no row",
                       shown(name)));
    return declare_column(name);
  }

  double number(std::string_view word) const {
    const auto value = parse_number(word);
    if (!value) fail(fmt::format("expected a number, not {}", shown(word)));
    return *value;
  }

  double coefficient(std::string_view word) const {
    const double value = number(word);
    if (std::isinf(value)) fail(fmt::format("a coefficient must be finite, not {}", shown(word)));
    return value;
  }

  template <class Limits>
  void store(const std::vector<Limits>& all, const std::vector<std::string>& names,
             std::vector<double>& lower, std::vector<double>& upper) const {
    for (size_t k = 0; k < all.size(); ++k) {
      const Interval interval = all[k].interval();
      if (!interval.holds_a_number()) throw Fault{all[k].line, crossed_bounds(names[k], interval)};
      lower.push_back(interval.lower);
      upper.push_back(interval.upper);
    }
  }

  void finish_limits() {
    Problem& problem = named_.problem;
    store(row_limits_, named_.row_names, problem.row_lower, problem.row_upper);
    store(variable_limits_, named_.variable_names, problem.lower, problem.upper);
    warn_of_first(&VariableLimits::loses_default,
                  "a negative UP with no lower bound, as on {}, makes that bound -infinity");
    warn_of_first(&VariableLimits::only_marked,
                  "a marked integer variable with no bound, such as {}, lies from 0 to 1");
  }

  template <class Test>
  void warn_of_first(Test test, fmt::format_string<std::string> cause) {
    const auto found = std::ranges::find_if(variable_limits_, test);
    if (found == variable_limits_.end()) return;
    line_ = found->line;
    warn(fmt::format(cause, shown(named_.variable_names[found - variable_limits_.begin()])));
  }

  void finish_objective() {
    line_ = objective_name_line_;
    if (line_ > 0 && row_of(objective_name_) != objective_row) {
      fail(fmt::format("the objective, {}, is not a row of type N", shown(objective_name_)));
    }
    Problem& problem = named_.problem;
    for (const auto& cost : cost_) problem.cost.push_back(cost.value_or(0));
    problem.constant = constant_.value_or(0);
    problem.hessian_form = HessianForm::upper;
    problem.hessian = hessian_kind_ == SectionKind::hessian_full
                          ? hessian_from_full(hessian_, named_)
                          : hessian_from_triangle(std::move(hessian_), named_);
    make_minimisation(named_);
  }

  Layout layout_;
  std::string_view source_;
  ReadOptions options_;
  bool is_from_pulp_ = false;
  bool marking_ = false;  ///< Between the markers of integer variables.
  std::int64_t line_ = 1;
  std::int64_t progress_ = 0;
  SectionKind kind_ = SectionKind::name;
  std::string_view first_set_;
  bool warned_of_set_ = false;
  bool warned_of_column_ = false;

  NamedProblem named_;
  std::string_view objective_name_;
  std::int64_t objective_name_line_ = 0;
  std::unordered_map<std::string_view, int> rows_, columns_;
  std::vector<RowLimits> row_limits_;
  std::vector<VariableLimits> variable_limits_;
  std::vector<std::optional<double>> cost_;
  std::optional<double> constant_;
  Entries matrix_, hessian_;
  SectionKind hessian_kind_ = SectionKind::hessian_triangle;
};

}  // namespace

NamedProblem files::from_mps(std::string_view text, std::string_view source, ReadOptions options) {
  const std::vector<Section> sections = split_sections(text, source);
  // Nothing in a file states its layout. Fixed goes first because it is the stricter. When both
  // fail, the one that got further has found the real fault.
  Fault fault;
  std::int64_t furthest = 0;
  for (const Layout layout : {Layout::fixed, Layout::free}) {
    MpsReader reader(layout, source, options);
    try {
      return reader.read(sections, sense_in_comment(text));
    } catch (const Fault& found) {
      if (reader.progress() >= furthest) fault = found;
      furthest = reader.progress();
    }
  }
  throw InputError(at_line(source, fault.line, fault.cause));
}

}  // namespace powereq::qp
