#include "market/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/names.hpp"
#include "base/time.hpp"
#include "market/terms.hpp"

namespace powereq {

std::string figure(double value) {
  const bool large = std::abs(value) >= 1e5 && std::abs(value) < 1e12;
  return large ? fmt::format("{:.0f}", value) : fmt::format("{:.6g}", value + 0.0);
}

std::string period_name(const Market& market, int period) {
  return format_time(period_start(market, period));
}

std::string player_name(const Market& market, int player) {
  const int producers = static_cast<int>(market.producers.size());
  return player < producers ? "producer " + input::quote(market.producers[player].name)
                            : "consumer " + input::quote(market.consumers[player - producers].name);
}

std::string contract_name(const Market& market, const Contract& contract) {
  return market.products[contract.product].name + " for " + format_time(contract.delivery_start);
}

std::string contract_name(const Market& market, const Contract& contract, int zone) {
  return contract_name(market, contract) + zone_at(market, zone).in_words();
}

bool has_familiar_scale(const std::string& currency) {
  constexpr std::array familiar = {"",    "GBP", "EUR", "USD", "CHF", "CAD",
                                   "AUD", "NZD", "£",   "€",   "$"};
  return std::find(familiar.begin(), familiar.end(), currency) != familiar.end();
}

void add_first_few(std::vector<std::string> found, const char* rest,
                   std::vector<std::string>& lines) {
  constexpr int most_named = 5;
  if (found.size() > most_named) {
    found.resize(most_named);
    found.emplace_back(rest);
  }
  lines.insert(lines.end(), found.begin(), found.end());
}

void describe_periods(const Market& market, const std::vector<double>& excess_mw,
                      double tolerance_mw, const std::function<std::string(int)>& describe,
                      std::vector<std::string>& lines) {
  constexpr int most_lines = 6;
  std::vector<int> periods;
  for (int j = 0; j < excess_mw.size(); ++j) {
    if (excess_mw[j] > tolerance_mw) periods.push_back(j);
  }
  if (periods.size() <= most_lines) {
    for (int j : periods) lines.push_back(describe(j));
    return;
  }
  const std::string rest =
      fmt::format("The same holds in {} more periods; the last of all is {}.",
                  periods.size() - most_lines + 1, period_name(market, periods.back()));
  std::stable_sort(periods.begin() + 1, periods.end(),
                   [&](int i, int j) { return excess_mw[i] > excess_mw[j]; });
  periods.resize(most_lines - 1);
  std::sort(periods.begin(), periods.end());
  for (int j : periods) lines.push_back(describe(j));
  lines.push_back(rest);
}

}  // namespace powereq
