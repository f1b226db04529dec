#include "pypsa/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/names.hpp"

namespace powereq::input::pypsa {

const std::vector<std::string>& omission_names() {
  static const std::vector<std::string> names = {"buses",
                                                 "commitment",
                                                 "costs",
                                                 "delays",
                                                 "efficiencies",
                                                 "energy-limits",
                                                 "extra-ports",
                                                 "global-constraints",
                                                 "infinite-capacity",
                                                 "investment",
                                                 "maintenance",
                                                 "ramps",

                                                 "storage-costs",
                                                 "storage-limits",
                                                 "transformer-types",
                                                 "unknown-attributes",
                                                 "unknown-files",
                                                 "voltage-law",
                                                 "weightings"};
  return names;
}

void Findings::settle(const Equilibrium& trial) {
  for (const auto& [holds, kind, what, subject] : pending_) {
    const bool is_solved = !trial.contracts.empty();
    if (!is_solved || !holds(trial)) omit(kind, what, subject);
    if (is_solved) continue;
    omit(kind,
         fmt::format("whether that matters is open, as a trial solve ended with the status {}",
                     to_string(trial.status)));
  }
  pending_.clear();
}

std::map<std::string, std::string> Findings::omissions() const {
  std::map<std::string, std::string> texts;
  for (const auto& [kind, groups] : omissions_) {
    texts[omission_names()[static_cast<int>(kind)]] =
        fmt::format("{}", fmt::join(phrases(groups), "; "));
  }
  return texts;
}

void Findings::add(Grouped& groups, const std::string& what, const Subject& subject) {
  std::vector<std::string>& names = groups[{what, subject.kind}];
  if (names.empty() || names.back() != subject.name) names.push_back(subject.name);
}

std::vector<std::string> Findings::phrases(const Grouped& groups) {
  std::vector<std::string> all;
  for (const auto& [key, names] : groups) {
    const auto& [what, kind] = key;
    const auto shown = std::min<std::ptrdiff_t>(std::ssize(names), 5);
    std::string list = quote_list({names.begin(), names.begin() + shown});
    if (shown < std::ssize(names)) list += fmt::format(" and {} more", names.size() - shown);
    all.push_back(kind.empty() ? what : fmt::format("{} ({} {})", what, kind, list));
  }
  return all;
}

}  // namespace powereq::input::pypsa
