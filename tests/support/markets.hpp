// Markets for tests, and their covariance written out from its definition.
#pragma once

#include <string>
#include <vector>

#include "powereq/equilibrium.hpp"

namespace powereq::testing {

Time at(const std::string& text);

/// Hourly spot contracts from Monday 6 January 2025, with no risk. Coal gives 100 MW at 20 a MWh
/// and gas 100 MW at 50.
Market two_plants(std::vector<double> demand_mw);

enum class Slack {
  ample,  ///< Some dispatch lies inside every limit, so prices are unique but for chance.
  none    ///< Demand is what the plants give when they ride their limits.
};

/// A small market that has an equilibrium. Seeds vary every feature of the model.
Market random_market(unsigned seed, Slack slack = Slack::ample);

/// The same with what format 2 adds: zones, links, stores, reserve and every kind of plant.
Market random_modern_market(unsigned seed);

/// `two_plants` with coal in the zone north and gas in the zone south, and no link.
Market two_zones(std::vector<double> north_mw, std::vector<double> south_mw);

using Matrix = std::vector<std::vector<double>>;

/// In the order of `price_labels`. Shares no code with the library's recursions.
Matrix written_out_covariance(const Market& market);

inline const qp::Options one_thread = {.threads = 1};

/// The checks of `verify` that fail, a line each.
std::string failures(const Market& market, const Equilibrium& result);

std::string joined(const std::vector<std::string>& lines);

}  // namespace powereq::testing

#define EXPECT_CONTAINS(text, part) \
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, std::string(part), std::string(text))
