#include "intervals/dual_face.hpp"

#include <algorithm>
#include <cmath>

namespace powereq::intervals {
namespace {

/// What the multiplier of a variable or a row may be.
enum class Multiplier : char { zero, same_sign, anything };

/// `scale` is what a unit of the value amounts to in the rows.
Multiplier classify(double lower, double value, double upper, double multiplier, double scale) {
  constexpr double narrowest = 1e-10;  // The solver holds a narrower interval at one point.
  if (upper - lower <= narrowest) return Multiplier::anything;
  const double slack = multiplier > 0 ? value - lower : upper - value;
  const bool holds = multiplier != 0 && slack * scale * scale < std::abs(multiplier);
  return holds ? Multiplier::same_sign : Multiplier::zero;
}

class FaceFinder {
 public:
  FaceFinder(const qp::Problem& problem, const qp::Result& solution, std::span<const int> ignored)
      : a_(problem.constraints), solution_(solution), variables_(a_.cols), rows_(a_.rows) {
    std::vector<double> activity(a_.rows);
    for (int j = 0; j < a_.cols; ++j) {
      double largest = 0;
      for (int k = a_.starts[j]; k < a_.starts[j + 1]; ++k) {
        activity[a_.indices[k]] += a_.values[k] * solution.x[j];
        largest = std::max(largest, std::abs(a_.values[k]));
      }
      variables_[j] =
          classify(problem.lower[j], solution.x[j], problem.upper[j], solution.z[j], largest);
    }
    for (const int j : ignored) variables_[j] = Multiplier::anything;
    for (int j = 0; j < a_.cols; ++j) {
      if (variables_[j] == Multiplier::zero) equations_.push_back(j);
    }
    for (int i = 0; i < a_.rows; ++i) {
      rows_[i] =
          classify(problem.row_lower[i], activity[i], problem.row_upper[i], solution.y[i], 1);
    }
  }

  DualFace find(int first_row, int count) {
    DualFace face{.changes = std::vector<Form>(count)};
    settle_lone_rows();
    const auto settled = [](Multiplier row) { return row == Multiplier::zero; };
    if (std::ranges::all_of(std::span(rows_).subspan(first_row, count), settled)) return face;

    face.dimensions = number_rows_that_bear_on(first_row, count);
    std::vector<Form> equations;
    for (const int j : equations_) {
      if (Form equation = column(j); !equation.empty()) equations.push_back(std::move(equation));
    }
    const std::vector<Form> changes = general_solution(std::move(equations), face.dimensions);
    for (int c = 0; c < count; ++c) {
      if (unknown_of_[first_row + c] >= 0) face.changes[c] = changes[unknown_of_[first_row + c]];
    }
    if (!std::ranges::all_of(face.changes, &Form::empty)) add_limits(changes, face);
    return face;
  }

 private:
  /// Calls `visit(row, entry)` for the rows of a column whose multipliers may yet change.
  template <class Visit>
  void for_open_rows(int j, const Visit& visit) const {
    for (int k = a_.starts[j]; k < a_.starts[j + 1]; ++k) {
      const int row = a_.indices[k];
      if (rows_[row] != Multiplier::zero && a_.values[k] != 0) visit(row, a_.values[k]);
    }
  }

  /// An equation with one open row settles it, which may leave other equations with one. This takes
  /// linear time, and most often settles every price: each has a plant at the margin.
  void settle_lone_rows() {
    std::vector<int> open_rows(equations_.size()), starts(a_.rows + 2), lone;
    for (int e = 0; e < equations_.size(); ++e) {
      for_open_rows(equations_[e], [&](int row, double) { ++open_rows[e], ++starts[row + 2]; });
      if (open_rows[e] == 1) lone.push_back(e);
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<int> equations_by_row(starts.back());
    for (int e = 0; e < equations_.size(); ++e) {
      for_open_rows(equations_[e],
                    [&](int row, double) { equations_by_row[starts[row + 1]++] = e; });
    }
    while (!lone.empty()) {
      const int j = equations_[lone.back()];
      lone.pop_back();
      for_open_rows(j, [&](int row, double) {
        rows_[row] = Multiplier::zero;
        for (int k = starts[row]; k < starts[row + 1]; ++k) {
          if (--open_rows[equations_by_row[k]] == 1) lone.push_back(equations_by_row[k]);
        }
      });
    }
  }

  /// Makes an unknown of each open row that a chain of variables joins to one of the given rows,
  /// and returns how many there are.
  int number_rows_that_bear_on(int first_row, int count) {
    Components components(a_.rows);
    for (int j = 0; j < a_.cols; ++j) {
      if (variables_[j] == Multiplier::anything) continue;
      int previous = -1;
      for_open_rows(j, [&](int row, double) {
        if (previous >= 0) components.join(previous, row);
        previous = row;
      });
    }
    std::vector<bool> wanted(a_.rows);
    for (int i = first_row; i < first_row + count; ++i) wanted[components.of(i)] = true;
    int unknowns = 0;
    unknown_of_.assign(a_.rows, -1);
    for (int i = 0; i < a_.rows; ++i) {
      if (rows_[i] != Multiplier::zero && wanted[components.of(i)]) unknown_of_[i] = unknowns++;
    }
    return unknowns;
  }

  Form column(int j) const {
    Form form;
    for_open_rows(j, [&](int row, double entry) {
      if (unknown_of_[row] >= 0) form.push_back({unknown_of_[row], entry});
    });
    return form;
  }

  void add_limits(const std::vector<Form>& changes, DualFace& face) const {
    FormSum sum(face.dimensions);
    const auto keep_sign = [&](double multiplier, const Form& by_rows, double sign) {
      for (const auto& [unknown, entry] : by_rows) {
        sum.add(changes[unknown], multiplier > 0 ? sign * entry : -sign * entry);
      }
      if (Form form = sum.take(); !form.empty()) {
        face.limits.push_back({std::move(form), std::abs(multiplier)});
      }
    };
    for (int j = 0; j < a_.cols; ++j) {
      if (variables_[j] == Multiplier::same_sign) keep_sign(solution_.z[j], column(j), -1);
    }
    for (int i = 0; i < a_.rows; ++i) {
      if (rows_[i] != Multiplier::same_sign || unknown_of_[i] < 0) continue;
      keep_sign(solution_.y[i], {{unknown_of_[i], 1}}, 1);
    }
  }

  const qp::SparseMatrix& a_;
  const qp::Result& solution_;
  std::vector<Multiplier> variables_;
  std::vector<Multiplier> rows_;  ///< `zero` also once a row's multiplier is known not to change.
  std::vector<int> equations_;    ///< The variables that lie between their bounds.
  std::vector<int> unknown_of_;   ///< By row; -1 for one that is left out.
};

}  // namespace

DualFace dual_face(const qp::Problem& problem, const qp::Result& solution, int first_row, int count,
                   std::span<const int> ignored) {
  return FaceFinder(problem, solution, ignored).find(first_row, count);
}

}  // namespace powereq::intervals
