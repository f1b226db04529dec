// One component of a network, with the means to say what of it cannot be carried over.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pypsa/network.hpp"

namespace powereq::input::pypsa {

inline bool is_constant(const std::vector<double>& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
}

class Component {
 public:
  Component(const Components& all, int row, Notes& notes) : all_(&all), row_(row), notes_(&notes) {}

  const Network& network() const { return all_->network(); }
  std::string name() const { return all_->name(row_); }
  std::string text(const std::string& attribute) const { return all_->text(row_, attribute); }
  bool flag(const std::string& attribute) const { return all_->flag(row_, attribute, false); }
  std::optional<double> number(const std::string& attribute) const {
    return all_->number(row_, attribute);
  }
  std::vector<double> series(const std::string& attribute, double fallback) const {
    return all_->series(row_, attribute, fallback);
  }
  std::vector<Breakpoint> curve(const std::string& attribute) const {
    return all_->curve(row_, attribute);
  }

  /// The mean of a series, with a note if it varies.
  double steady(const std::string& attribute, double fallback) const;
  /// The same, with a note and 0 in place of a negative one.
  double steady_cost(const std::string& attribute) const;
  /// `nominal` is "p_nom", "e_nom" or "s_nom". An extendable component has what was built.
  double capacity(const std::string& nominal) const;

  void note(const std::string& what) const { notes_->add(what, name()); }
  void note_exact(const std::string& what) const { notes_->add_exact(what, name()); }
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  const Components* all_;
  int row_;
  Notes* notes_;
};

/// Per-unit values times a capacity, which may be infinite.
std::vector<double> scaled(std::vector<double> per_unit, double capacity);

}  // namespace powereq::input::pypsa
