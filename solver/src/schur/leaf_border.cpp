#include "schur/leaf_border.hpp"

#include <cmath>
#include <map>

#include "tuning/factorisation.hpp"

namespace powereq::qp {

LeafBorder::LeafBorder(const KktSystem& system, std::span<const int> unknowns,
                       const EliminationOrder& order)
    : starts_{0} {
  std::map<int, std::vector<Entry>> by_place;
  for (int j = 0; j < unknowns.size(); ++j) {
    for_sparse_entries(system, unknowns[j], [&](int other, EntryValue value) {
      if (order.place[other] >= 0) by_place[order.place[other]].push_back({j, value});
    });
  }
  for (const auto& [place, entries] : by_place) {
    places_.push_back(place);
    entries_.insert(entries_.end(), entries.begin(), entries.end());
    starts_.push_back(static_cast<int>(entries_.size()));
  }
}

std::optional<double> LeafBorder::ratio_to(const LeafBorder& other) const {
  if (entries_.empty() || starts_ != other.starts_) return std::nullopt;
  const double ratio = entries_[0].value.get() / other.entries_[0].value.get();
  const auto same = [ratio](const Entry& a, const Entry& b) {
    const double value = a.value.get();
    return a.unknown == b.unknown && std::abs(value - ratio * b.value.get()) <=
                                         tuning::proportional_border_error * std::abs(value);
  };
  if (!std::ranges::equal(entries_, other.entries_, same)) return std::nullopt;
  return ratio;
}

void LeafBorder::multiply_negated(const double* x, int first, double* out) const {
  for (int i = first; i < places_.size(); ++i) {
    double sum = 0;
    for (const Entry& entry : row(i)) sum -= entry.value.get() * x[entry.unknown];
    out[i] = sum;
  }
}

void LeafBorder::subtract_transposed(const double* y, double* x) const {
  for (int i = 0; i < places_.size(); ++i) {
    for (const Entry& entry : row(i)) x[entry.unknown] -= entry.value.get() * y[i];
  }
}

}  // namespace powereq::qp
