#include "pypsa/notes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/names.hpp"

namespace powereq::input::pypsa {

void Notes::add(const std::string& what, const std::string& name) {
  std::vector<std::string>& names = names_[what];
  if (names.empty() || names.back() != name) names.push_back(name);
}

std::vector<std::string> Notes::sentences() const {
  std::vector<std::string> all = sentences_;
  for (const auto& [what, names] : names_) {
    const std::size_t shown = std::min<std::size_t>(names.size(), 5);
    std::string list;
    for (std::size_t i = 0; i < shown; ++i) list += (i == 0 ? "" : ", ") + quote(names[i]);
    if (shown < names.size()) list += fmt::format(" and {} more", names.size() - shown);
    all.push_back(fmt::format("{}: {}.", what, list));
  }
  return all;
}

}  // namespace powereq::input::pypsa
