// What an import left out or changed, gathered so that each kind of change is one sentence.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace powereq::input::pypsa {

class Notes {
 public:
  /// A whole sentence about the network.
  void add(std::string sentence) { sentences_.push_back(std::move(sentence)); }
  /// `what` applies to the component or file `name`.
  void add(const std::string& what, const std::string& name);
  /// The same for a change after which the prices are still PyPSA's.
  void add_exact(const std::string& what, const std::string& name) {
    add(what + " (same prices)", name);
  }

  std::vector<std::string> sentences() const;

 private:
  std::vector<std::string> sentences_;
  std::map<std::string, std::vector<std::string>> names_;
};

}  // namespace powereq::input::pypsa
