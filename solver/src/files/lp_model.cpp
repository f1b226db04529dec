#include "files/lp_model.hpp"

#include <charconv>
#include <limits>

#include "files/formats.hpp"

namespace powereq::qp::files {

void LpModel::fail(std::int64_t line, std::string_view cause) const {
  throw InputError(at_line(source_, line, cause));
}

void LpModel::check_sum(double sum, int variable, std::int64_t line) const {
  if (std::isfinite(sum)) return;
  fail(line, fmt::format("the coefficient of {} must be finite", shown(names_[variable])));
}

void LpModel::check_room(const std::vector<Triplet>& entries, std::int64_t line) const {
  constexpr int limit = std::numeric_limits<int>::max();
  if (std::ssize(entries) >= limit) fail(line, fmt::format("past the limit of {} terms", limit));
}

int LpModel::variable(std::string_view name, std::int64_t line) {
  const auto [number, is_new] = names_.insert(name);
  if (is_new) {
    variables_.push_back({.line = line});
    last_entry_.push_back(-1);
  }
  return number;
}

void LpModel::check_no_name_is_a_term() const {
  for (int j = 0; j < std::ssize(variables_); ++j) {
    const std::string_view name = names_[j];
    double factor = 0;
    const std::string_view rest(std::from_chars(name.begin(), name.end(), factor).ptr, name.end());
    if (rest.size() == name.size() || !names_.contains(rest)) continue;
    fail(variables_[j].line,
         fmt::format("in PuLP's files {} may be a variable, or a multiple of {}; rename it, or put "
                     "a blank after the number",
                     shown(name), shown(rest)));
  }
}

void LpModel::add_cost(int variable, double value, std::int64_t line) {
  check_sum(variables_[variable].cost += value, variable, line);
}

void LpModel::add_product(int first, int second, double value, std::int64_t line) {
  check_sum(value, first, line);
  check_room(products_, line);
  // H holds a product of two variables on both sides of its diagonal.
  products_.push_back(
      {std::min(first, second), std::max(first, second), first == second ? value : value / 2});
  last_product_line_ = line;
}

void LpModel::add_entry(int variable, double value, std::int64_t line) {
  int& last = last_entry_[variable];
  if (last < row_start_) {
    check_room(entries_, line);
    last = static_cast<int>(entries_.size());
    entries_.push_back({static_cast<int>(rows_.size()), variable, 0});
  }
  check_sum(entries_[last].value += value, variable, line);
}

void LpModel::end_row(std::string_view name, Interval sides, std::int64_t line) {
  if (!sides.holds_a_number()) fail(line, crossed_bounds(name.empty() ? "the row" : name, sides));
  rows_.push_back({name, line});
  named_.problem.row_lower.push_back(sides.lower);
  named_.problem.row_upper.push_back(sides.upper);
  row_start_ = static_cast<int>(entries_.size());
}

void LpModel::set_lower(int variable, double value, std::int64_t line) {
  variables_[variable].bounds.lower = value;
  variables_[variable].has_lower = true;
  variables_[variable].line = line;
}

void LpModel::set_upper(int variable, double value, std::int64_t line) {
  variables_[variable].bounds.upper = value;
  variables_[variable].line = line;
}

void LpModel::set_binary(int variable, std::int64_t line) {
  variables_[variable].binary = true;
  variables_[variable].line = line;
}

void LpModel::finish_variables() {
  Problem& problem = named_.problem;
  for (int j = 0; j < std::ssize(variables_); ++j) {
    const Variable& variable = variables_[j];
    const Interval bounds = variable.binary ? variable.bounds.within_unit() : variable.bounds;
    if (!bounds.holds_a_number()) {
      const bool by_default = !variable.has_lower && !variable.binary;
      fail(variable.line, crossed_bounds(names_[j], bounds) +
                              (by_default ? "; a lower bound is 0 unless it is given" : ""));
    }
    problem.cost.push_back(variable.cost);
    problem.lower.push_back(bounds.lower);
    problem.upper.push_back(bounds.upper);
  }
}

void LpModel::finish_hessian() {
  const int size = static_cast<int>(variables_.size());
  SparseMatrix& hessian = named_.problem.hessian;
  hessian = SparseMatrix::from_triplets(size, size, products_);
  named_.problem.hessian_form = HessianForm::upper;
  for (size_t k = 0; k < hessian.values.size(); ++k) {
    check_sum(hessian.values[k], hessian.indices[k], last_product_line_);
  }
}

/// The format lets rows share a name or have none, but solutions and .dec files need one each.
void LpModel::name_rows() {
  NameTable taken;
  std::vector<std::string>& names = named_.row_names;
  names.resize(rows_.size());
  for (size_t i = 0; i < rows_.size(); ++i) {
    if (!rows_[i].name.empty() && taken.insert(rows_[i].name).second) names[i] = rows_[i].name;
  }
  bool warned = false;
  for (size_t i = 0; i < rows_.size(); ++i) {
    if (!names[i].empty()) continue;
    const auto [given, line] = rows_[i];
    names[i] = given.empty() ? fmt::format("r{}", i + 1) : fmt::format("{}#{}", given, i + 1);
    while (!taken.insert(names[i]).second) names[i] += '_';
    if (given.empty() || std::exchange(warned, true)) continue;
    named_.warnings.push_back(at_line(
        source_, line,
        fmt::format("a row whose name is taken gets its number too, as in {}", shown(names[i]))));
  }
}

NamedProblem LpModel::finish(bool maximise, double constant) && {
  finish_variables();
  finish_hessian();
  named_.problem.constraints = SparseMatrix::from_triplets(
      static_cast<int>(rows_.size()), static_cast<int>(variables_.size()), entries_);
  entries_ = std::vector<Triplet>();  // Makes room for the names.
  name_rows();
  named_.variable_names = std::move(names_).release();
  named_.problem.constant = constant;
  named_.maximise = maximise;
  make_minimisation(named_);
  return std::move(named_);
}

}  // namespace powereq::qp::files
