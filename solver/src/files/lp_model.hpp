// Gathers what an LP file says, term by term, and makes the problem of it.
#pragma once

#include <cstdint>

#include "files/interval.hpp"
#include "files/name_table.hpp"
#include "powereq/qp/files.hpp"

namespace powereq::qp::files {

/// Repeated terms are summed, and a later bound overrides an earlier. Throws InputError.
class LpModel {
 public:
  explicit LpModel(std::string_view source) : source_(source) {}

  [[noreturn]] void fail(std::int64_t line, std::string_view cause) const;

  /// The number of a variable. Its first mention declares it.
  int variable(std::string_view name, std::int64_t line);
  bool has_variable(std::string_view name) const { return names_.contains(name); }
  /// Where a name may start with a digit, `2x` beside `x` may be a term that someone typed in.
  void check_no_name_is_a_term() const;

  void add_cost(int variable, double value, std::int64_t line);
  /// Adds `value` times the two variables, halved, to the objective.
  void add_product(int first, int second, double value, std::int64_t line);

  /// Adds a term to the row that `end_row` will end.
  void add_entry(int variable, double value, std::int64_t line);
  /// `name` may be empty, and must outlive the model.
  void end_row(std::string_view name, Interval sides, std::int64_t line);

  void set_lower(int variable, double value, std::int64_t line);
  void set_upper(int variable, double value, std::int64_t line);
  void set_binary(int variable, std::int64_t line);

  NamedProblem finish(bool maximise, double constant) &&;

 private:
  struct Variable {
    double cost = 0;
    Interval bounds;
    std::int64_t line = 0;  ///< The last that changed its bounds, or else its first.
    bool has_lower = false;
    bool binary = false;
  };
  struct Row {
    std::string_view name;
    std::int64_t line;
  };

  void check_sum(double sum, int variable, std::int64_t line) const;
  void check_room(const std::vector<Triplet>& entries, std::int64_t line) const;
  void finish_variables();
  void finish_hessian();
  void name_rows();

  std::string_view source_;
  NamedProblem named_;
  NameTable names_;
  std::vector<Variable> variables_;
  std::vector<Row> rows_;
  std::vector<Triplet> entries_, products_;
  std::vector<int> last_entry_;  ///< Of each variable, in `entries_`; or -1.
  int row_start_ = 0;            ///< The first of `entries_` in the open row.
  std::int64_t last_product_line_ = 0;
};

}  // namespace powereq::qp::files
