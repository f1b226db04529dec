#include "powereq/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "assets/plant/measures.hpp"
#include "base/mean.hpp"
#include "base/names.hpp"
#include "report/measures.hpp"
#include "studies/point_solves.hpp"
#include "studies/sweep_points.hpp"

namespace powereq {
namespace studies {
namespace {

// For each axis, the position of the point's value.
std::vector<int> positions(const Sweep& sweep, int point) {
  std::vector<int> at(sweep.axes.size());
  for (int a = static_cast<int>(at.size()) - 1; a >= 0; --a) {
    at[a] = point % sweep.axes[a].values.size();
    point /= sweep.axes[a].values.size();
  }
  return at;
}

}  // namespace

std::string axis_name(const SweepAxis& axis) {
  return axis.name.empty() ? fmt::format("{}", fmt::join(axis.keys, " & ")) : axis.name;
}

int count_points(const Sweep& sweep) {
  if (sweep.axes.empty()) throw InputError("the sweep varies no key");
  double points = 1;
  std::set<std::string> keys;
  for (const SweepAxis& axis : sweep.axes) {
    const std::string name = input::quote(axis_name(axis));
    if (axis.keys.empty() || axis.values.empty()) {
      throw InputError(fmt::format("the sweep over {} needs a key and a value", name));
    }
    if (!axis.labels.empty() && axis.labels.size() != axis.values.size()) {
      throw InputError(fmt::format("the sweep over {} has {} labels for {} values", name,
                                   axis.labels.size(), axis.values.size()));
    }
    for (const std::string& key : axis.keys) {
      if (!keys.insert(key).second) {
        throw InputError(fmt::format("the sweep varies {} twice", input::quote(key)));
      }
    }
    points *= axis.values.size();
  }
  if (points > max_sweep_points) {
    throw InputError(
        fmt::format("the sweep has {:.0f} points; the limit is {}", points, max_sweep_points));
  }
  return static_cast<int>(points);
}

std::vector<std::string> point_settings(const Sweep& sweep, int point) {
  std::vector<std::string> settings = sweep.settings;
  const std::vector<int> at = positions(sweep, point);
  for (int a = 0; a < at.size(); ++a) {
    for (const std::string& key : sweep.axes[a].keys) {
      settings.push_back(key + "=" + sweep.axes[a].values[at[a]]);
    }
  }
  return settings;
}

std::vector<std::string> point_labels(const Sweep& sweep, int point) {
  std::vector<std::string> labels;
  const std::vector<int> at = positions(sweep, point);
  for (int a = 0; a < at.size(); ++a) {
    const SweepAxis& axis = sweep.axes[a];
    labels.push_back((axis.labels.empty() ? axis.values : axis.labels)[at[a]]);
  }
  return labels;
}

void summarise(const Market& market, const Equilibrium& equilibrium, bool keep_series,
               SweepPoint& point) {
  std::vector<double> spot = spot_prices(market, equilibrium);
  const report::Errors errors = report::spot_price_errors(market, equilibrium);
  point.objective = equilibrium.objective;
  point.mean_spot_price = mean(spot);
  point.price_error = errors.mean_absolute;
  point.price_correlation = errors.correlation;
  point.currency = market.currency;
  for (int z = 0; z < zone_count(market); ++z) {
    const double zone_spot = mean(spot_prices(market, equilibrium, z));
    for (const report::ProductMeans& means : report::term_structure(market, equilibrium, z)) {
      point.products.push_back({market.products[means.product].name, means.price, means.volume_mw,
                                means.untraded, means.not_unique, zone_at(market, z).name,
                                zone_spot});
    }
  }
  const auto output = fuel_output(market, equilibrium);
  for (int l = 0; l < output.size(); ++l) {
    point.fuel_mw.emplace_back(market.fuels[l].name, mean(output[l]));
  }
  if (keep_series) {
    point.spot_price = std::move(spot);
    point.delivery = market.delivery;
  }
}

}  // namespace studies

SweepResult run_sweep(const Sweep& sweep, const StudyOptions& options) {
  if (options.executor.run && sweep.texts.empty())
    throw InputError("an executor needs the sweep's scenario as texts");
  return studies::solve_points(sweep, studies::solver_of_batches(options));
}

}  // namespace powereq
