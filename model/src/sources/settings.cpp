#include "sources/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "base/names.hpp"
#include "powereq/scenario_data.hpp"

namespace powereq::input {

std::vector<std::string> child_names(const Node& node) {
  std::vector<std::string> names;
  for (const Node& child : node.children) names.push_back(child.name);
  return names;
}

bool holds_names(const Node& node) {
  return node.key == "product" || node.key == "fuel" || node.key == "producer" ||
         node.key == "consumer" || node.key == "zone";
}

bool may_be_by_product(const Node& node) {
  return node.key.ends_with(".price") || node.key.starts_with("risk.noise.");
}

namespace {

// The keys of the file that cannot stand beside `name`, and so give way to it.
std::vector<std::string> displaced_by(const Node& parent, std::string_view name) {
  if (parent.key.starts_with("product.")) {
    if (name == "traded") return {"lead_hours"};
    if (name == "lead_hours") return {"traded"};
  }
  if (parent.key == "risk" && (name == "covariance" || name == "factors")) {
    return child_names(parent);
  }
  return {};
}

std::string shown_in_setting(const ScenarioValue& value) {
  if (const auto* text = std::get_if<std::string>(&value.value)) return '"' + *text + '"';
  if (const auto* number = std::get_if<double>(&value.value)) return fmt::format("{}", *number);
  if (const auto* truth = std::get_if<bool>(&value.value)) return fmt::format("{}", *truth);
  return std::holds_alternative<std::monostate>(value.value) ? "" : "...";
}

class Setting {
 public:
  Setting(const Node& scenario, std::string_view text) : Setting(scenario, "--set", text) {
    const std::string_view value = trim(split_key(text));
    if (!value.empty()) value_ = parse_value(value, origin_);
  }

  Setting(const Node& scenario, const std::string& key, const ScenarioValue& value)
      : Setting(scenario, "setting", key + '=' + shown_in_setting(value)) {
    if (const std::string text = key + '='; !split_key(text).empty()) fail("a key cannot hold '='");
    if (!std::holds_alternative<std::monostate>(value.value)) value_ = to_node(value, origin_);
  }

  const std::vector<KeyPart>& parts() const { return parts_; }

  void apply(Node& scenario) {
    if (apply(scenario, parts_) > 0) return;
    fail(value_ ? "* stands for no name here" : "there is no such key to remove");
  }

 private:
  Setting(const Node& scenario, const char* kind, std::string_view text)
      : origin_(fmt::format("{}{}{} {}", scenario.origin, scenario.origin.empty() ? "" : ", ", kind,
                            quote(text))) {
    if (const Node* products = scenario.find("product")) products_ = child_names(*products);
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", origin_, cause));
  }

  // Fills `parts_`, and returns what follows the equals sign.
  std::string_view split_key(std::string_view rest) {
    constexpr std::size_t most_parts = 8;
    while (parts_.size() < most_parts) {
      rest = trim(rest);
      const bool quoted = rest.starts_with('"') || rest.starts_with('\'');
      const std::size_t end = quoted ? rest.find(rest.front(), 1) : rest.find_first_of(".=");
      if (end == std::string_view::npos) break;
      const std::string_view name = quoted ? rest.substr(1, end - 1) : trim(rest.substr(0, end));
      rest = trim(rest.substr(quoted ? end + 1 : end));
      if (name.empty()) break;
      parts_.push_back({std::string(name), !quoted && name == "*"});
      if (rest.starts_with('=')) return rest.substr(1);
      if (!rest.starts_with('.')) break;
      rest.remove_prefix(1);
    }
    fail("write it as KEY=VALUE, like product.*.spread=0.2");
  }

  // Returns the number of keys that were set or removed.
  int apply(Node& parent, std::span<const KeyPart> parts) {
    if (!parent.is(Node::Kind::table)) expand(parent);
    const std::vector<std::string> names =
        parts[0].wildcard ? child_names(parent) : std::vector{resolve(parent, parts)};
    int changed = 0;
    for (const std::string& name : names) {
      if (parts.size() == 1) {
        changed += assign(parent, name);
      } else if (value_ || parent.find(name) != nullptr) {
        changed += apply(child(parent, name), parts.subspan(1));
      }
    }
    return changed;
  }

  // A slip in a name must not quietly add a player and leave the intended one as it was.
  std::string resolve(const Node& parent, std::span<const KeyPart> parts) {
    const std::string& name = parts[0].name;
    if (!holds_names(parent)) return name;
    const std::vector<std::string> names = child_names(parent);
    if (const auto found = NameIndex(names).find(name)) return names[*found];
    if (parts.size() == 1 || !value_) return name;
    if (const auto near = nearest(name, names)) {
      fail(fmt::format("there is no {0} {1}; did you mean {2}? To add one, set {0}.{3}={{...}}",
                       parent.key, quote(name), quote(*near), name));
    }
    return name;
  }

  // Writes a short form out as the table that it stands for, so that one entry can be set.
  void expand(Node& node) const {
    std::vector<std::string> names;
    if (node.may_be_file()) {
      names = {"file"};
    } else if (node.is(Node::Kind::number) && may_be_by_product(node)) {
      names = products_;
    } else {
      fail(node.key + " is not a table, so it has no keys");
    }
    const Node short_form = node;
    node = {.name = node.name, .key = node.key, .origin = node.origin};
    for (const std::string& name : names) node.children.emplace_back(short_form).rename(node, name);
  }

  Node& child(Node& parent, const std::string& name) const {
    const auto found = std::ranges::find(parent.children, name, &Node::name);
    if (found != parent.children.end()) return *found;
    Node& added = parent.children.emplace_back(Node{.origin = origin_, .is_singled_out = true});
    added.rename(parent, name);
    return added;
  }

  int assign(Node& parent, const std::string& name) const {
    const auto remove = [&parent](const std::string& unwanted) {
      return std::erase_if(parent.children, [&](const Node& n) { return n.name == unwanted; });
    };
    if (!value_) return static_cast<int>(remove(name));
    for (const std::string& other : displaced_by(parent, name)) remove(other);
    Node& target = child(parent, name);
    target = *value_;
    target.rename(parent, name);
    target.is_singled_out =
        !target.is(Node::Kind::table) && std::ranges::none_of(parts_, &KeyPart::wildcard);
    return 1;
  }

  std::string origin_;
  std::vector<std::string> products_;
  std::vector<KeyPart> parts_;
  std::optional<Node> value_;
};

}  // namespace

std::vector<KeyPart> key_parts(const Node& scenario, const std::string& key) {
  return Setting(scenario, key, {}).parts();
}

void apply_setting(Node& scenario, std::string_view setting) {
  Setting(scenario, setting).apply(scenario);
}

void apply_setting(Node& scenario, const std::string& key, const ScenarioValue& value) {
  Setting(scenario, key, value).apply(scenario);
}

}  // namespace powereq::input
