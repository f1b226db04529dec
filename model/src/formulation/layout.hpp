// Where the market's quantities are in the programme.
#pragma once

#include <vector>

#include "formulation/units.hpp"
#include "programme/programme.hpp"

namespace powereq {

/// A position is `unit` times a variable, less the next variable if it is split in two.
struct PositionVariable {
  int index = 0;
  bool split = false;
  double unit = 1;
};

struct PlayerLayout {
  std::vector<std::vector<PositionVariable>> positions;  ///< [commodity][contract]
  int demand_rows = -1;  ///< A consumer's first; it has one a period.
  int unserved = -1;     ///< Likewise a variable, if demand may go unserved.
};

struct Layout {
  Units units;
  int periods = 0;
  int plants = 0;
  int variables = 0;
  int rows = 0;
  std::vector<double> contract_weights;
  int clearing_rows = -1;
  std::vector<PlayerLayout> players;
  std::vector<int> output;  ///< [period][plant]; -1 for a plant that is left out.
  std::vector<int> online;  ///< Likewise; empty if no plant has a start-up cost.
  std::vector<Section> variable_sections;
  std::vector<Section> row_sections;
};

}  // namespace powereq
