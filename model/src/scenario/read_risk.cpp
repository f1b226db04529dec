// Risk as parameters, a covariance file or a factor file.
#include <fmt/format.h>

#include <algorithm>

#include "base/number.hpp"
#include "base/time.hpp"
#include "market/checks.hpp"
#include "scenario/parts.hpp"

namespace powereq::input {
namespace {

constexpr int nowhere = -1;

/// Finds where each of the market's prices is among a file's rows or columns.
class LabelMatcher {
 public:
  LabelMatcher(const Table& table, std::vector<std::string> labels, Sources& sources)
      : table_(table), labels_(std::move(labels)), sources_(sources) {
    label_column_ = table.find("price").value_or(0);
    while (label_column_ + 1 < table.columns() && table.rows() > 0 &&
           table.text(0, label_column_).empty()) {
      ++label_column_;
    }
  }

  std::vector<int> rows() const {
    const auto label = [this](int row) { return table_.text(row, label_column_); };
    return match("row", table_.distinct_rows(), label, [this](int row, int earlier) {
      table_.fail(row, label_column_,
                  fmt::format("this price has other values on {}", table_.row_name(earlier)));
    });
  }

  std::vector<int> columns() const {
    std::vector<int> headed;
    for (int column = 0; column < table_.columns(); ++column) {
      if (column != label_column_ && !table_.headers()[column].empty()) headed.push_back(column);
    }
    const auto label = [this](int column) { return std::string_view(table_.headers()[column]); };
    return match("column", headed, label, [&](int column, int earlier) {
      throw InputError(fmt::format("{}: columns {} and {} are both for {}", table_.name(),
                                   earlier + 1, column + 1, quote(label(column))));
    });
  }

 private:
  // The time in a label may be written in any form.
  std::optional<int> price_of(std::string_view label) const {
    if (const auto found = labels_.find(label)) return found;
    const std::size_t slash = label.rfind('/');
    if (slash == std::string_view::npos) return std::nullopt;
    try {
      const Time time = parse_time(label.substr(slash + 1));
      return labels_.find(std::string(label.substr(0, slash + 1)) + format_time(time));
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  template <typename Label, typename Clash>
  std::vector<int> match(std::string_view what, const std::vector<int>& candidates, Label label,
                         Clash clash) const {
    std::vector<int> found(labels_.names().size(), nowhere);
    std::vector<int> unused;
    for (const int candidate : candidates) {
      const auto price = price_of(label(candidate));
      if (!price) {
        unused.push_back(candidate);
        continue;
      }
      if (found[*price] != nowhere) clash(candidate, found[*price]);
      found[*price] = candidate;
    }
    const std::string strangers =
        unused.empty() ? ""
                       : fmt::format("{} of its {}s are for no price of this market, such as {}",
                                     unused.size(), what, quote(label(unused.front())));
    if (const auto gap = std::ranges::find(found, nowhere); gap != found.end()) {
      throw InputError(fmt::format("{}: no {} for the price {}{}{}", table_.name(), what,
                                   labels_.names()[gap - found.begin()], unused.empty() ? "" : "; ",
                                   strangers));
    }
    if (!unused.empty()) sources_.warn(table_.name() + ": " + strangers);
    return found;
  }

  const Table& table_;
  NameIndex labels_;
  Sources& sources_;
  int label_column_ = 0;
};

CovarianceRisk read_covariance(const Node& node, Sources& sources) {
  std::vector<std::string> labels = sources.located([&] { return price_labels(sources.market()); });
  const std::size_t size = labels.size();
  sources.located([&] { checks::count(size, max_covariance_prices, node.key, "prices"); });
  std::vector<std::string> expected = labels;
  expected.emplace_back("price");
  const Table table = sources.table(FileKey(node, {}), expected);
  const LabelMatcher matcher(table, std::move(labels), sources);
  const std::vector<int> rows = matcher.rows();
  const std::vector<int> columns = matcher.columns();

  auto matrix = std::make_shared<qp::SymmetricMatrix>();
  matrix->size = static_cast<int>(size);
  matrix->values.reserve(size * size);
  for (const int row : rows) {
    for (const int column : columns) matrix->values.push_back(table.number(row, column));
  }
  return {matrix};
}

// Remarks, as against loadings that are blank or failed to calculate.
bool holds_only_words(const Table& table, int column) {
  bool words = false;
  for (int row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.text(row, column);
    if (parse_number(text, '.') || parse_number(text, ',')) return false;
    words = words || (!is_missing(text) && !text.starts_with('#'));
  }
  return words;
}

FactorRisk read_factors(const Node& node, Sources& sources) {
  const Table table = sources.table(FileKey(node, {}), {"price", "specific_variance"});
  const int label_column = table.column("price");
  const int specific = table.column("specific_variance");
  sources.located([&] { checks::count(table.columns() - 2, max_factors, node.key, "factors"); });
  auto labels = sources.located([&] { return price_labels(sources.market()); });
  const std::vector<int> rows = LabelMatcher(table, std::move(labels), sources).rows();

  FactorRisk risk;
  for (int column = 0; column < table.columns(); ++column) {
    if (column == label_column || table.headers()[column].empty()) continue;
    if (column != specific && holds_only_words(table, column)) {
      sources.warn(fmt::format("{}: column {} has no numbers, so it is ignored", table.name(),
                               quote(table.headers()[column])));
      continue;
    }
    auto& values = column == specific ? risk.specific_variance : risk.loadings.emplace_back();
    for (const int row : rows) {
      values.push_back(table.number(row, column));
      if (column == specific && values.back() < 0) {
        table.fail(row, column, "a variance cannot be negative");
      }
    }
  }
  return risk;
}

ParametricRisk read_parameters(const Node& node) {
  ParametricRisk risk;
  if (const Node* volatility = node.find("volatility")) risk.volatility = read_numbers(*volatility);
  if (const Node* correlation = node.find("correlation")) {
    for (const Node& first : correlation->entries()) {
      for (const auto& [second, value] : read_numbers(first)) {
        risk.correlation[{first.name, second}] = value;
      }
    }
  }
  if (const Node* noise = node.find("noise")) {
    for (const Node& entry : noise->entries()) {
      auto& deviation = risk.noise[entry.name];
      if (entry.is(Node::Kind::table)) {
        deviation = read_numbers(entry);
      } else {
        deviation = entry.number();
      }
    }
  }
  risk.noise_half_life_hours = node.optional_number("noise_half_life_hours");
  return risk;
}

}  // namespace

Risk read_risk(const Node& risk, Sources& sources) {
  risk.allow(
      {"volatility", "correlation", "noise", "noise_half_life_hours", "covariance", "factors"});
  const Node* file = risk.find("covariance");
  if (file == nullptr) file = risk.find("factors");
  if (file == nullptr) return read_parameters(risk);
  for (const Node& other : risk.entries()) {
    if (&other != file) other.fail("cannot be given with " + file->key + ", which holds all risk");
  }
  if (file->name == "covariance") return read_covariance(*file, sources);
  return read_factors(*file, sources);
}

}  // namespace powereq::input
