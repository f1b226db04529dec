// One component of a network, with the means to say what of it cannot be carried over.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pypsa/draft.hpp"

namespace powereq::input::pypsa {

/// A component's limits by snapshot, in its own unit. They may be infinite.
struct Range {
  double nominal = 0;
  std::vector<double> low;
  std::vector<double> high;
};

/// What a unit of capacity earns over the horizon at a trial's prices, as PyPSA weights it.
using Margin = std::function<double(const Equilibrium&)>;

class Component {
 public:
  Component(const Components& all, int row, Draft& draft) : all_(&all), row_(row), draft_(&draft) {}

  const Network& network() const { return all_->network(); }
  Subject subject() const { return {all_->kind(), all_->name(row_)}; }
  std::string text(const std::string& attribute) const { return all_->text(row_, attribute); }
  bool flag(const std::string& attribute) const { return all_->flag(row_, attribute, false); }
  std::optional<double> number(const std::string& attribute) const {
    return all_->number(row_, attribute);
  }
  std::vector<double> series(const std::string& attribute, double fallback) const {
    return all_->series(row_, attribute, fallback);
  }
  /// Whether a series whose default is "no value" has one in any snapshot.
  bool has(const std::string& attribute) const;
  std::vector<Breakpoint> curve(const std::string& attribute) const {
    return all_->curve(row_, attribute);
  }
  /// -1 if its bus is left out.
  int zone(const std::string& attribute = "bus") const;

  /// The mean of a series, with an omission if it varies.
  double steady(const std::string& attribute, double fallback, Omission kind) const;
  /// The same, with an omission and 0 in place of a negative one.
  double steady_cost(const std::string& attribute, Omission kind) const;

  /// Limits per unit times the capacity. `nominal` is "p_nom", "e_nom" or "s_nom". Only those of a
  /// committable component may cross. With a `margin`, a trial can show that no more is built.
  Range range(const std::string& nominal, std::vector<double> low, std::vector<double> high,
              const Margin& margin = {}) const;
  /// Narrows the range to `p_set`, where that has a value.
  void follow_p_set(Range& range) const;

  void note(const std::string& what) const { draft_->findings.note(what, subject()); }
  void omit(Omission kind, const std::string& what) const {
    draft_->findings.omit(kind, what, subject());
  }
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  double capacity(const std::string& nominal, bool only_loosens, const Margin& margin) const;

  const Components* all_;
  int row_;
  Draft* draft_;
};

/// The active components whose `buses` are all kept. It omits what they set and nothing reads.
std::vector<Component> taking_part(const Components& components, Draft& draft,
                                   const std::vector<std::string>& buses = {"bus"});

/// Whether `low` is above `high` by more than rounding, which solvers forgive.
bool crosses(double low, double high);

}  // namespace powereq::input::pypsa
