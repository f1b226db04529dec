#include "structure/stages.hpp"

#include "support/problems.hpp"
#include "support/sparse.hpp"

namespace powereq::qp {
namespace {

/// Synthetic units with ramp limits that meet a demand, with no labels.
struct Dispatch {
  int units = 40;
  int periods = 300;
  bool by_unit = false;          ///< The variables go unit by unit, and not period by period.
  bool from_the_middle = false;  ///< Periods run from the middle to the end, then to the start.
  bool cyclic = false;
  bool with_extras = false;  ///< A store, a cap on a total, and a contract for all periods.

  int output(int unit, int period) const {
    const int middle = periods / 2;
    if (from_the_middle) period = period >= middle ? period - middle : periods - 1 - period;
    return by_unit ? unit * periods + period : period * units + unit;
  }

  Planted planted(unsigned seed = 1) const {
    SeededRandom random(seed);
    std::vector<Triplet> entries;
    int rows = periods, variables = units * periods;
    for (int t = 0; t < periods; ++t) {
      for (int unit = 0; unit < units; ++unit) {
        entries.push_back({t, output(unit, t), random.between(0.5, 1)});
        if (t == 0 && !cyclic) continue;
        entries.push_back({rows, output(unit, t), 1});
        entries.push_back({rows++, output(unit, (t + periods - 1) % periods), -1});
      }
    }
    const int ramps_end = rows;
    if (with_extras) {
      const int cap = rows++, contract = variables++;
      for (int j = 0; j < units * periods; ++j) entries.push_back({cap, j, 0.01});
      for (int t = 0; t < periods; ++t, ++rows) {
        const int flow = variables++, level = variables++;
        entries.insert(entries.end(),
                       {{t, contract, 1}, {t, flow, 1}, {rows, flow, 1}, {rows, level, 1}});
        if (t > 0) entries.push_back({rows, level - 2, -1});
      }
    }
    Problem problem{.cost = std::vector<double>(variables),
                    .constraints = SparseMatrix::from_triplets(rows, variables, entries)};
    Planted result = plant_solution(std::move(problem), random);
    // A ramp that was planted as an equality holds at its upper side, so the lower can be opened.
    for (int i = periods; i < ramps_end; ++i) {
      if (result.problem.row_lower[i] == result.problem.row_upper[i])
        result.problem.row_lower[i] -= 1;
    }
    return result;
  }
};

std::optional<Blocks> blocks_of(Problem problem) {
  const Solver solver(std::move(problem), {.kkt = Kkt::sparse, .presolve = false});
  const SparseMatrix rows = transposed(solver.problem().constraints);
  return find_blocks({solver.problem(), rows, {}});
}

void expect_solved_by_chains(const Dispatch& dispatch, int least_chains) {
  const Planted planted = dispatch.planted();
  const Result result = solve(planted.problem, {.threads = 2});
  expect_optimal(planted.problem, result);
  EXPECT_NEAR(result.objective, planted.objective, 1e-7 * std::abs(planted.objective));
  EXPECT_GE(result.structure.chains, least_chains);
  EXPECT_LE(result.structure.bundles, 3);
  // With no windows, one front would hold all the periods.
  EXPECT_LT(result.structure.largest_front, dispatch.periods * 2 / 3);
}

TEST(FoundStructure, HasAChainForEachUnitInEitherOrder) {
  expect_solved_by_chains({}, 40);
  expect_solved_by_chains({.by_unit = true}, 40);
}

TEST(FoundStructure, SplitsAHorizonThatStartsInTheMiddle) {
  expect_solved_by_chains({.units = 60, .periods = 500, .from_the_middle = true}, 120);
}

TEST(FoundStructure, BreaksACycleAtItsEnds) { expect_solved_by_chains({.cyclic = true}, 40); }

TEST(FoundStructure, PlacesStoresCapsAndContractsAroundTheChains) {
  expect_solved_by_chains({.with_extras = true}, 40);
}

TEST(FoundStructure, IsLeftToTheOrderingWhereChainsAreFewOrShort) {
  EXPECT_TRUE(blocks_of(Dispatch{.units = 30, .periods = 20}.planted().problem));
  EXPECT_FALSE(blocks_of(Dispatch{.units = 5, .periods = 20}.planted().problem));
  EXPECT_FALSE(blocks_of(Dispatch{.units = 30, .periods = 6}.planted().problem));
  EXPECT_FALSE(blocks_of(planted_sample("heavy fill").problem));
}

// The solver checks every label against the matrices, and refuses one that does not fit.
TEST(FoundStructure, IsValidWhateverElseJoinsTheVariables) {
  int found = 0;
  for (unsigned seed = 1; seed <= 20; ++seed) {
    SCOPED_TRACE(seed);
    SeededRandom random(seed);
    Problem problem =
        Dispatch{32, 160, seed % 2 == 0, seed % 3 == 0, seed % 5 == 0, true}.planted(seed).problem;
    std::vector<Triplet> entries;
    SparseMatrix& a = problem.constraints;
    for (int j = 0; j < a.cols; ++j)
      for_column(a, j, [&](int i, double value) { entries.push_back({i, j, value}); });
    // Entries in ramp rows tear chains, so most go in the store's rows, which come last.
    for (int stray = 0; stray < 30; ++stray) {
      entries.push_back({a.rows - 1 - random.below(stray < 4 ? a.rows : 160),
                         a.cols - 1 - random.below(stray % 4 == 0 ? a.cols : 320), 1});
    }
    a = SparseMatrix::from_triplets(a.rows, a.cols, entries);
    const std::optional<Blocks> blocks = blocks_of(problem);
    if (!blocks) continue;
    ++found;
    problem.blocks = *blocks;
    const Planted planted = plant_solution(std::move(problem), random);
    expect_optimal(planted.problem, solve(planted.problem, {.threads = 1}));
  }
  EXPECT_GE(found, 15);
}

}  // namespace
}  // namespace powereq::qp
