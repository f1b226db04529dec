// Ways to enlarge a problem that keep its verdict and its objective. Each calls for one reduction.
#pragma once

#include "support/variants.hpp"

namespace powereq::qp {

class Disguiser {
 public:
  /// The problem has all its bounds.
  Disguiser(Problem problem, SeededRandom& random)
      : p_(std::move(problem)), entries_(triplets(p_.constraints)), random_(random) {}

  Problem problem() const {
    Problem problem = p_;
    problem.constraints = SparseMatrix::from_triplets(rows(), columns(), entries_);
    problem.hessian = SparseMatrix::from_triplets(columns(), columns(), hessian_);
    return problem;
  }

  void empty_lines() {
    add_row(-1, random_.below(2));
    add_column(1, -2, infinity);
    add_column(-1, -infinity, 3);
    const int curved = add_column(-2, -5, 5);
    hessian_.push_back({curved, curved, 2});
    p_.constant += 2 + 3 + 1;
  }

  void fixed_column() {
    const double value = coefficient(), entry = coefficient();
    const int row = any_row(), j = add_column(1, value, value);
    entries_.push_back({row, j, entry});
    shift_row(row, entry * value);
    p_.constant -= value;
  }

  /// Moves a variable's bounds into a row.
  void singleton_row() {
    const int j = any_column();
    const double a = coefficient();
    entries_.push_back({add_row_times(a, p_.lower[j], p_.upper[j]), j, a});
    p_.lower[j] = -infinity;
    p_.upper[j] += 1;
  }

  /// Moves a row's lower side into a multiple of it.
  void duplicate_row() {
    const double a = coefficient();
    const int row = any_row(), copy = add_row_times(a, p_.row_lower[row], infinity);
    for (const Triplet& entry : row_entries(row))
      entries_.push_back({copy, entry.col, a * entry.value});
    p_.row_lower[row] -= 1;
  }

  /// Moves a variable's cost and bounds to a new one that is a multiple of it.
  void doubleton() {
    const int j = any_column(), row = add_row(0, 0);
    const double a = coefficient();
    const int k = add_column(p_.cost[j] / a, std::min(a * p_.lower[j], a * p_.upper[j]),
                             std::max(a * p_.lower[j], a * p_.upper[j]));
    entries_.insert(entries_.end(), {{row, j, a}, {row, k, -1}});
    p_.cost[j] = 0;
    p_.lower[j] -= 1;
  }

  /// Variables that would pay, but that a row holds at zero.
  void forcing_row() {
    const double sign = random_.below(2) == 0 ? 1 : -1;
    const int other = any_row(), row = sign > 0 ? add_row(-infinity, 0) : add_row(0, 4);
    for (int count = 0; count < 3; ++count) {
      const int j = add_column(-random_.between(1, 9), 0, 2);
      entries_.insert(entries_.end(), {{row, j, sign * (1 + count)}, {other, j, coefficient()}});
    }
  }

  void redundant_row() {
    const int a = add_column(-1, 0, 1), b = add_column(-2, 0, 1), row = add_row(-infinity, 2);
    entries_.insert(entries_.end(), {{row, a, 1}, {row, b, 1}});
    p_.constant += 3;
  }

  /// Makes an equality of a row that has one side.
  void slack_column() {
    const int row = any_row();
    if (p_.row_upper[row] < infinity || p_.row_lower[row] == -infinity) return;
    entries_.push_back({row, add_column(0, 0, infinity), -random_.between(0.5, 2)});
    p_.row_upper[row] = p_.row_lower[row];
  }

  /// Gives part of a variable's range to a multiple of it.
  void duplicate_column() {
    const int j = any_column();
    if (is_curved(j)) return;
    const double part = std::min(1.0, (p_.upper[j] - p_.lower[j]) / 2), a = coefficient();
    copy_column(j, a, add_column(a * p_.cost[j], std::min(part / a, 0.0), std::max(part / a, 0.0)));
    p_.upper[j] -= part;
  }

  /// A dearer copy of a variable that has no upper bound.
  void dominated_column() {
    const int j = any_column();
    if (is_curved(j) || p_.upper[j] < infinity) return;
    copy_column(j, 2, add_column(2 * p_.cost[j] + 1, 0, 3));
  }

  /// A variable of no cost that can meet its new rows by growing.
  void unlocked_column() {
    const int first = any_column(), second = any_column(), j = add_column(0, 0, infinity);
    for (const int k : {first, second}) {
      const int row = add_row(5, infinity);
      entries_.insert(entries_.end(), {{row, k, coefficient()}, {row, j, 2}});
    }
  }

  /// A free variable that stands for part of a row.
  void free_column() {
    const int row = any_row(), definition = add_row(1, 1), j = add_column(0, -infinity, infinity);
    int moved = 0;
    for (Triplet& entry : entries_) {
      if (entry.row == row && moved++ < 3) entry.row = definition;
    }
    entries_.insert(entries_.end(), {{definition, j, -1}, {row, j, 1}});
    shift_row(row, -1);
  }

  /// Moves the costs of some variables to one that is at least their sum.
  void epigraph() {
    const int row = add_row(0, infinity), count = std::min(3, columns());
    double least = 0;
    for (int j = 0; j < count; ++j) {
      if (p_.cost[j] == 0) continue;
      least += p_.cost[j] * (p_.cost[j] > 0 ? p_.lower[j] : p_.upper[j]);
      entries_.push_back({row, j, -std::exchange(p_.cost[j], 0)});
    }
    entries_.push_back({row, add_column(1, least - 1, infinity), 1});
  }

  struct Disguise {
    const char* name;
    void (Disguiser::*apply)();
  };
  static constexpr Disguise all[] = {{"empty lines", &Disguiser::empty_lines},
                                     {"fixed column", &Disguiser::fixed_column},
                                     {"singleton row", &Disguiser::singleton_row},
                                     {"duplicate row", &Disguiser::duplicate_row},
                                     {"doubleton", &Disguiser::doubleton},
                                     {"forcing row", &Disguiser::forcing_row},
                                     {"redundant row", &Disguiser::redundant_row},
                                     {"slack column", &Disguiser::slack_column},
                                     {"duplicate column", &Disguiser::duplicate_column},
                                     {"dominated column", &Disguiser::dominated_column},
                                     {"unlocked column", &Disguiser::unlocked_column},
                                     {"free column", &Disguiser::free_column},
                                     {"epigraph", &Disguiser::epigraph}};

 private:
  int rows() const { return static_cast<int>(p_.row_lower.size()); }
  int columns() const { return static_cast<int>(p_.cost.size()); }
  int any_row() { return random_.below(rows()); }
  int any_column() { return random_.below(columns()); }
  double coefficient() { return random_.between(0.5, 2) * (random_.below(2) == 0 ? 1 : -1); }
  bool is_curved(int j) const {
    return std::ranges::any_of(hessian_, [&](const Triplet& entry) { return entry.col == j; });
  }

  int add_row(double lower, double upper) {
    p_.row_lower.push_back(lower);
    p_.row_upper.push_back(upper);
    return rows() - 1;
  }
  int add_row_times(double a, double lower, double upper) {
    return add_row(std::min(a * lower, a * upper), std::max(a * lower, a * upper));
  }
  int add_column(double cost, double lower, double upper) {
    p_.cost.push_back(cost);
    p_.lower.push_back(lower);
    p_.upper.push_back(upper);
    return columns() - 1;
  }
  void shift_row(int row, double amount) {
    p_.row_lower[row] += amount;
    p_.row_upper[row] += amount;
  }
  std::vector<Triplet> row_entries(int row) const {
    std::vector<Triplet> entries = entries_;
    std::erase_if(entries, [&](const Triplet& entry) { return entry.row != row; });
    return entries;
  }
  void copy_column(int j, double factor, int copy) {
    for (const Triplet& entry : std::vector(entries_)) {
      if (entry.col == j) entries_.push_back({entry.row, copy, factor * entry.value});
    }
  }

  Problem p_;
  std::vector<Triplet> entries_, hessian_ = triplets(p_.hessian);
  SeededRandom& random_;
};

}  // namespace powereq::qp
