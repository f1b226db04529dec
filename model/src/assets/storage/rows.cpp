// A producer's stores. In each span a store is a chain: its levels, with the charge and discharge
// that lead from one to the next between them. So a row spans four variables. Spill is the slack of
// that row, and needs no variable.
#include <algorithm>

#include "assets/storage/stores.hpp"

namespace powereq {
namespace {

struct StoreColumns {
  const Store* store;
  int index;  ///< In the market.
  int zone;
  double kept;  ///< Its `retention`.
  int lane = 0;
  int block = 0;
};

class StoreMaker {
 public:
  StoreMaker(Assembly& assembly, const Participant& producer, const Balances& balances)
      : in_(assembly),
        out_(assembly.programme),
        producer_(producer),
        balances_(balances),
        charge_(assembly.layout.series_of(&Equilibrium::charge_mw)),
        discharge_(assembly.layout.series_of(&Equilibrium::discharge_mw)),
        level_(assembly.layout.series_of(&Equilibrium::level_mwh)),
        mw_(assembly.layout.units.mw),
        mwh_(mw_ * period_hours(assembly.market)) {
    level_.unit = period_hours(assembly.market);
  }

  void run(std::span<const int> assets) {
    choose_lanes(assets);
    add_rows();
    out_.begin_variables("store", producer_.index);
    for (const std::vector<int>& span : in_.tree.spans()) {
      const int lowest = in_.tree.window(producer_.slot, span.back());
      for (StoreColumns& columns : stores_) columns.block = in_.tree.add_block(lowest);
      for (size_t i = 0; i < span.size(); ++i) {
        for (const StoreColumns& columns : stores_) add_level(columns, span[i]);
        if (i + 1 < span.size()) add_flows(std::max(span[i], span[i + 1]), true);
      }
      // Those of the span's earliest period come from a level outside it, so are in no chain.
      add_flows(std::ranges::min(span), false);
    }
  }

 private:
  /// Stores that enter the same rows lie side by side.
  void choose_lanes(std::span<const int> assets) {
    const Market& market = in_.market;
    for (const int r : assets) {
      const Store& store = market.stores[r];
      stores_.push_back({&store, r, zone_index(market, store.zone), retention(market, store)});
    }
    std::ranges::stable_sort(stores_, {}, [](const StoreColumns& columns) {
      return std::pair(columns.zone, columns.store->initial_mwh.has_value());
    });
    for (int lane = 0; lane < stores_.size(); ++lane) stores_[lane].lane = lane;
  }

  int row(const StoreColumns& columns, int period) const {
    return first_row_ + period * static_cast<int>(stores_.size()) + columns.lane;
  }

  /// 0 <= E - kept (E before) - h (what is stored - what is drawn) <= h inflow
  void add_rows() {
    first_row_ =
        out_.add_rows("level", producer_.index, static_cast<int>(stores_.size()) * in_.periods());
    for (int j = 0; j < in_.periods(); ++j) {
      for (const StoreColumns& columns : stores_) {
        const Store& store = *columns.store;
        const double given = j == 0 ? columns.kept * store.initial_mwh.value_or(0) / mwh_ : 0;
        out_.bound_row(row(columns, j), given, given + inflow_mw(store, j) / mw_);
      }
    }
  }

  void add_level(const StoreColumns& columns, int period) {
    const Store& store = *columns.store;
    const bool is_last = period + 1 == in_.periods(), is_cyclic = !store.initial_mwh;
    level_.at(columns.index, period) = out_.add_variable(
        {columns.block, 0, is_last ? store.final_mwh / mwh_ : 0, store.energy_mwh / mwh_});
    const bool follows_itself = is_cyclic && in_.periods() == 1;
    out_.add_entry(row(columns, period), follows_itself ? 1 - columns.kept : 1);
    if (!is_last || (is_cyclic && !follows_itself))
      out_.add_entry(row(columns, is_last ? 0 : period + 1), -columns.kept);
  }

  void add_flows(int period, bool in_chain) {
    const int leaf = in_.tree.leaf(producer_.slot, period);
    const double per_cost = in_.period_weights[period] * mw_ / in_.layout.units.money;
    for (const StoreColumns& columns : stores_) {
      const Store& store = *columns.store;
      charge_.at(columns.index, period) = out_.add_variable(
          {in_chain ? columns.block : leaf, 0, 0, most_charge_mw(store, period) / mw_});
      out_.add_entry(row(columns, period), -store.charge_efficiency);
      balances_.enter(columns.zone, period, -mw_);
    }
    for (const StoreColumns& columns : stores_) {
      const Store& store = *columns.store;
      discharge_.at(columns.index, period) = out_.add_variable(
          {in_chain ? columns.block : leaf, per_cost * variable_cost_at(store, period), 0,
           most_discharge_mw(store, period) / mw_, per_cost * 2 * store.quadratic_cost * mw_});
      out_.add_entry(row(columns, period), 1 / store.discharge_efficiency);
      balances_.enter(columns.zone, period, mw_);
    }
  }

  Assembly& in_;
  Programme& out_;
  const Participant& producer_;
  const Balances& balances_;
  SeriesLayout &charge_, &discharge_, &level_;
  double mw_, mwh_;  ///< The units of power and of a level.
  std::vector<StoreColumns> stores_;
  int first_row_ = 0;
};

}  // namespace

Footprint Stores::footprint(const Market& /*market*/, int /*asset*/) const {
  return {.variables = 3, .rows = 1, .entries = 6, .states = 1};
}

void Stores::formulate(Assembly& assembly, const Participant& producer, std::span<const int> assets,
                       const Balances& balances) const {
  if (!assets.empty()) StoreMaker(assembly, producer, balances).run(assets);
}

}  // namespace powereq
