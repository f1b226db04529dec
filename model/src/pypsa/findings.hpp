// Where a market differs from its network. A note leaves the prices PyPSA's. An omission may not,
// so the user must accept it by name.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "powereq/equilibrium.hpp"

namespace powereq::input::pypsa {

enum class Omission {
  buses,
  commitment,
  costs,
  delays,
  efficiencies,
  energy_limits,
  extra_ports,
  global_constraints,
  infinite_capacity,
  investment,
  maintenance,
  ramps,
  storage_costs,
  storage_limits,
  transformer_types,
  unknown_attributes,
  unknown_files,
  voltage_law,
  weightings
};

/// In the order of the enumerators.
const std::vector<std::string>& omission_names();

/// What a finding is about, such as {"generators", "coal"}. Empty for the whole network.
struct Subject {
  std::string kind;
  std::string name;
};

/// Whether an equilibrium of the market is one of the network too, for all of one difference.
using Proviso = std::function<bool(const Equilibrium&)>;

class Findings {
 public:
  void note(const std::string& what, const Subject& subject = {}) { add(notes_, what, subject); }
  void omit(Omission kind, const std::string& what, const Subject& subject = {}) {
    add(omissions_[kind], what, subject);
  }
  /// For a difference that moves prices only in some networks, which a trial solve tells apart.
  void omit_unless(Proviso holds, Omission kind, const std::string& what, const Subject& subject) {
    pending_.push_back({std::move(holds), kind, what, subject});
  }

  bool needs_trial() const { return !pending_.empty(); }
  /// Omits whatever the trial does not show to be harmless.
  void settle(const Equilibrium& trial);

  bool omits(Omission kind) const { return omissions_.contains(kind); }
  std::vector<std::string> notes() const { return phrases(notes_); }
  /// What each leaves out, by its name.
  std::map<std::string, std::string> omissions() const;

 private:
  /// The names of the subjects, by what was found and by their kind.
  using Grouped = std::map<std::pair<std::string, std::string>, std::vector<std::string>>;

  struct Pending {
    Proviso holds;
    Omission kind;
    std::string what;
    Subject subject;
  };

  static void add(Grouped& groups, const std::string& what, const Subject& subject);
  static std::vector<std::string> phrases(const Grouped& groups);

  Grouped notes_;
  std::map<Omission, Grouped> omissions_;
  std::vector<Pending> pending_;
};

}  // namespace powereq::input::pypsa
