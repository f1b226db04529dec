// What the parts of the formulation share while the programme is being built.
#pragma once

#include <span>
#include <vector>

#include "formulation/layout.hpp"
#include "formulation/risk_terms.hpp"
#include "programme/time_tree.hpp"

namespace powereq {

struct Assembly {
  const Market& market;
  const std::vector<Contract>& contracts;
  std::vector<double> period_weights;
  std::vector<std::vector<double>> prices;  ///< [commodity][contract]
  RiskTerms risk;
  TimeTree tree;
  Programme programme;
  Layout& layout;

  int periods() const { return market.delivery.periods; }
  int carbon() const { return static_cast<int>(prices.size()) - 1; }
};

/// A player as the formulation needs it.
struct Participant {
  int index;  ///< Among all the market's players.
  int slot;   ///< Among those in the programme, which is how the tree knows it.
  double risk_aversion;
  const Consumer* consumer;  ///< Null for a producer.
  std::vector<int> plants;
};

/// A producer's balance rows: the first of each commodity's. Carbon has one, the others one a
/// period.
struct Balances {
  std::vector<int> first_row;
  double carbon_scale = 1;  ///< Keeps the row that sums the whole horizon near the others' size.
};

/// Whether a plant's ramp limits can bind between two periods.
bool has_ramp_rows(const Market& market, const Plant& plant);

void add_plants(Assembly& assembly, const Participant& producer, const Balances& balances);
void add_positions(Assembly& assembly, const Participant& player, const Balances& balances);

}  // namespace powereq
