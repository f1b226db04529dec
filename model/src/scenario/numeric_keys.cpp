#include "scenario/numeric_keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "assets/plant/plants.hpp"
#include "sources/settings.hpp"

namespace powereq::input {
namespace {

using Path = std::vector<std::string>;
using qp::infinity;

/// A key by its last part, or one of `[risk]` by its second.
struct KnownKey {
  std::string_view name;
  double typical = 1;
  std::optional<double> if_absent;
  double low = 0;
  double high = infinity;
};

// Money is sized for prices near 50 a MWh. It sets only the lengths of steps.
const std::vector<KnownKey> known_keys = {
    {"interest_rate", 0.05, 0, -infinity},
    {"spread", 0.5, 0},
    {"impact", 1e-4, 0},
    {"risk_aversion", 1e-7},
    {"retail_price", 50, 0, -infinity},
    {"share", 1, {}, 0, 1},
    {"trade_limit_mw", 100},
    {"value_of_lost_load", 100},
    {"lead_hours"},
    {"requirement_mw", 100},
    {"shortage_slope", 0.01},
    {"mwh_per_unit", 0.01},
    {"efficiency", 0.5, {}, 0, 1},
    {"scale", 1, 1},
    {"shift", 1, 0, -infinity},
    {"ramp_scale", 1, 1},
    {"demand_scale", 1, 1},
    {"availability_scale", 1, 1},
    {"volatility", 1, 0},
    {"noise", 1, 0},
    {"correlation", 0.5, 0, -1, 1},
    {"noise_half_life_hours"},
    // Of a fuel's plants, whose ranges are those of the columns.
    {"variable_cost", 10, 0},
    {"availability", 1, 1},
    {"must_run", 0.5, 0},
    {"quadratic_cost", 1e-3, 0},
    {"cost_rise", 0.5, 0},
    {"no_load_cost", 3, 0},
    {"startup_cost_per_mw", 30, 0},
    {"min_stable_fraction", 0.5, 0},
};

KnownKey known_key(const Path& path) {
  const std::string& name = path[0] == "risk" && path.size() > 1 ? path[1] : path.back();
  const auto found = std::ranges::find(known_keys, name, &KnownKey::name);
  KnownKey known = found != known_keys.end() ? *found : KnownKey{.low = -infinity};
  if (path.size() != 4 || path[0] != "fuel" || path[2] != "plants") return known;
  for (const Field<Plant>& field : plant_fields().columns) {
    if (field.name != name) continue;
    known.low = field.range.low > -max_magnitude ? field.range.low : -infinity;
    known.high = field.range.high < max_magnitude ? field.range.high : infinity;
  }
  return known;
}

std::string spelt(const Path& path) {
  Path parts;
  for (const std::string& part : path) {
    const char quote_mark = part.find('"') == std::string::npos ? '"' : '\'';
    parts.push_back(toml_key(part) == part ? part : quote_mark + part + quote_mark);
  }
  return fmt::format("{}", fmt::join(parts, "."));
}

class KeyFinder {
 public:
  KeyFinder(const Node& scenario, const std::string& pattern)
      : root_(scenario), pattern_(pattern), parts_(key_parts(scenario, pattern)) {}

  std::vector<FoundKey> run() {
    descend(&root_, {});
    return std::move(found_);
  }

 private:
  static const Node* child(const Node* node, const std::string& name) {
    return node != nullptr && node->is(Node::Kind::table) ? node->find(name) : nullptr;
  }
  static bool is_one_for_all_products(const Node* node) {
    return node != nullptr && node->is(Node::Kind::number) && may_be_by_product(*node);
  }

  void descend(const Node* node, const Path& path) {
    if (path.size() == parts_.size()) return add(path);
    for (const std::string& name : names_below(node, parts_[path.size()])) {
      Path longer = path;
      longer.push_back(name);
      descend(child(node, name), longer);
    }
  }

  Path names_below(const Node* node, const KeyPart& part) const {
    if (part.wildcard) {
      if (is_one_for_all_products(node)) return child_names(root_.at("product"));
      return node != nullptr ? child_names(*node) : Path{};
    }
    if (node == nullptr || !holds_names(*node)) return {part.name};
    const Path names = child_names(*node);
    if (const auto found = NameIndex(names).find(part.name)) return {names[*found]};
    throw InputError(
        with_origin(root_.origin, fmt::format("{}: there is no {} {}{}", pattern_, node->key,
                                              quote(part.name), suggestion(part.name, names))));
  }

  const Node* stated(const Path& path) const {
    const Node* node = &root_;
    for (const std::string& name : path) {
      const bool is_product = child(root_.find("product"), name) != nullptr;
      if (&name == &path.back() && is_product && is_one_for_all_products(node)) return node;
      node = child(node, name);
    }
    return node;
  }

  /// Under `[risk]`, a zone that is not named has the value of `power`, and a pair has no order.
  std::optional<double> inherited_risk(Path path) const {
    if (path[0] != "risk" || path.size() < 3) return std::nullopt;
    const bool is_pair = path[1] == "correlation" && path.size() == 4;
    for (int at = is_pair ? 3 : 2; at >= 2; --at) {
      if (child(root_.find("zone"), path[at]) != nullptr) path[at] = "power";
    }
    const Node* node = stated(path);
    if (node == nullptr && is_pair) node = stated({path[0], path[1], path[3], path[2]});
    if (node != nullptr && node->is(Node::Kind::number)) return node->value;
    return is_pair && path[2] == path[3] ? std::optional(1.0) : std::nullopt;
  }

  static std::string why_no_number(const Node& node, const std::string& name) {
    if (name.ends_with(".price")) {
      const bool is_file = node.may_be_file() || node.find("file") != nullptr;
      return is_file ? fmt::format("is a file; name {0}.scale, or {0}.shift", name)
                     : fmt::format("has a number for each product; name {}.*", name);
    }
    if (name.ends_with(".demand") || name.ends_with(".requirement_mw"))
      return fmt::format("is a file; name {}.scale", name);
    return "is not a number";
  }

  void add(const Path& path) {
    const KnownKey known = known_key(path);
    FoundKey found{{spelt(path), 0, known.low, known.high, known.typical}};
    const Node* node = stated(path);
    std::optional<double> value = known.if_absent;
    if (const std::optional<double> inherited = inherited_risk(path)) value = inherited;
    found.is_stated = node != nullptr;
    if (node != nullptr && node->is(Node::Kind::number)) value = node->value;
    if (path.back() == "format" || path.back() == "periods" || path.back() == "period_minutes" ||
        std::ranges::count(path, "where") > 0) {
      found.objection = "takes only whole numbers, so it cannot vary by a little";
    } else if (node != nullptr && !node->is(Node::Kind::number)) {
      found.objection = why_no_number(*node, found.key.name);
    } else if (!value) {
      found.objection = "has no value to start from; give it one in the scenario or with --set";
      found.is_absent = true;
    }
    found.key.value = value.value_or(known.typical);
    found_.push_back(std::move(found));
  }

  const Node& root_;
  const std::string& pattern_;
  std::vector<KeyPart> parts_;
  std::vector<FoundKey> found_;
};

}  // namespace

std::vector<FoundKey> find_keys(const Node& scenario, const std::string& pattern) {
  return KeyFinder(scenario, pattern).run();
}

}  // namespace powereq::input
