// Synthetic markets of any size, for examples, tests and benchmarks.
#pragma once

#include <cstdint>

#include "powereq/market.hpp"

namespace powereq {

enum class RiskForm { none, parametric, factors, dense };

struct GenerateOptions {
  int plants = 300;
  int periods = 192;  ///< Half hours.
  int producers = 1;
  int consumers = 1;
  RiskForm risk = RiskForm::parametric;
  Covers blocks = Covers::horizon;  ///< What the month-ahead product covers.
  bool startup_costs = false;
  std::uint64_t seed = 1;
  int zones = 1;  ///< In a ring of links, each with a consumer of its own besides `consumers`.
  int stores = 0;
  bool renewables = false;    ///< Adds wind, solar and a nuclear plant to each zone.
  bool rising_costs = false;  ///< Gives the thermal plants a `cost_rise`.
  bool reserve = false;       ///< Also gives gas and coal start-up and no-load costs.
};

/// Three fuels, a month-ahead product and spot, and ramps of 10 to 40% of capacity a period.
/// The same options give the same market on every platform.
Market generate(const GenerateOptions& options = {});

}  // namespace powereq
