#include "fitting/probes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace powereq::fitting {
namespace {

using Values = std::vector<double>;

/// How far probes go, in units of a key's size. Each is about three times the one before.
constexpr std::array probe_widths = {0.003, 0.01, 0.03, 0.1, 0.3};
/// A key acts by jumps if its derivatives miss this share of what a probe finds.
constexpr double jump_share = 0.25;
/// An uncertainty rests on the slopes of a move that changes the targets by this share of the loss.
constexpr double seen_share = 0.2;

/// A change in the targets that is as good as none.
double unseen(const Descent& descent) { return 1e-4 * descent.targets().typical_price(); }

/// One key, moved down and up. A side that has no solution stays at the centre.
struct Probe {
  Probe(const Descent& descent, const Point& centre, size_t key, double width) : key(key) {
    for (const double side : {-1, 1}) {
      Values move(centre.values.size());
      move[key] = side * width;
      const Values values = descent.moved(centre.values, move, descent.sizes(centre.values));
      Point end = values == centre.values ? centre : descent.at(values, Passes::Aim::values);
      if (!solves_as_much(end.pass, centre.pass)) end = centre;
      const double step = end.values[key] - centre.values[key];
      Pass expected = centre.pass;
      for (SolvedWindow& window : expected) {
        for (size_t t = 0; t < window.values.size(); ++t)
          window.values[t] += step * window.slopes[key][t];
      }
      if (step != 0) changes.push_back(distance(centre.pass, end.pass, descent.targets()));
      surprise += distance(expected, end.pass, descent.targets());
      ends.push_back(std::move(end));
    }
  }

  /// Puts the slopes between its ends in place of the key's derivatives.
  void give_slopes(Pass& pass) const {
    const double step = ends[1].values[key] - ends[0].values[key];
    for (size_t w = 0; w < pass.size() && step > 0; ++w) {
      for (size_t t = 0; t < pass[w].values.size(); ++t)
        pass[w].slopes[key][t] = (ends[1].pass[w].values[t] - ends[0].pass[w].values[t]) / step;
    }
  }

  size_t key;
  std::vector<Point> ends;
  Values changes;       ///< In the targets, on each side to which it moved.
  double surprise = 0;  ///< How far the derivatives are from foreseeing those.
};

}  // namespace

std::vector<size_t> keys_with_jumps(const Descent& descent, const Point& point) {
  const double loss = loss_of(point.pass, point.pass, descent.targets());
  std::vector<size_t> keys;
  for (size_t key = 0; key < point.values.size() && !descent.is_interrupted(); ++key) {
    const Probe probe(descent, point, key, probe_widths.back());
    const double change = std::reduce(probe.changes.begin(), probe.changes.end());
    if (probe.surprise > std::max({jump_share * change, loss, unseen(descent)}))
      keys.push_back(key);
  }
  return keys;
}

Values smooth_over_jumps(const Descent& descent, Point& point, const std::vector<size_t>& keys) {
  const Point centre = point;
  const Values sizes = descent.sizes(point.values);
  const double usual_loss = LinearModel(point.pass, descent.targets(), sizes).usual_loss();
  Values plateaus(sizes.size());
  for (const size_t key : keys) {
    for (const double width : probe_widths) {
      const Probe probe(descent, centre, key, width);
      if (probe.changes.empty()) break;
      probe.give_slopes(point.pass);
      const double change = std::ranges::min(probe.changes);
      if (change < unseen(descent)) plateaus[key] = width * sizes[key];
      if (change > std::max(seen_share * usual_loss, unseen(descent))) break;
    }
  }
  return plateaus;
}

}  // namespace powereq::fitting
