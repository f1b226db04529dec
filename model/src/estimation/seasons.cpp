// Each candidate pattern is a regression on functions of the date, and Schwarz's criterion chooses
// among them. It is applied to what is new in each error, given the one before. Otherwise any price
// that wanders would pass for seasonal, and its risk would be removed.
#include "estimation/seasons.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>

namespace powereq::estimation {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using std::chrono::sys_days;

/// The shortest wave then lasts a month.
constexpr int most_harmonics = 12;
/// With fewer observations to spare, a pattern cannot be told from chance.
constexpr int fewest_spare_observations = 6;
/// Long waves fit a random walk better than chance would have it, as in Dickey and Fuller's test.
constexpr double penalty_factor = 2;
/// A commodity's prices move together, so a sample of them chooses as well as all.
constexpr int most_prices_in_choice = 48;
/// An error below this share of a price's spread is rounding, which no pattern should chase.
constexpr double least_error_share = 1e-9;

struct Pattern {
  bool trend = false;
  bool weekdays = false;
  bool months = false;  ///< A level for each month of the year, as monthly quotes have.
  int harmonics = 0;    ///< Of the year.
};

std::vector<Pattern> candidate_patterns() {
  std::vector<Pattern> patterns;
  for (const bool trend : {false, true}) {
    for (const bool weekdays : {false, true}) {
      for (int k = 0; k <= most_harmonics; ++k) patterns.push_back({trend, weekdays, false, k});
      patterns.push_back({trend, weekdays, true});
    }
  }
  return patterns;
}

MatrixXd regressors(const Pattern& pattern, std::span<const sys_days> windows, DeliveryDays days) {
  constexpr double year_days = 365.2425;
  const int first_wave = 2, first_weekday = first_wave + 2 * pattern.harmonics;
  const int first_month = first_weekday + (pattern.weekdays ? 7 : 0);
  MatrixXd x = MatrixXd::Zero(std::ssize(windows), first_month + (pattern.months ? 12 : 0));
  for (int t = 0; t < x.rows(); ++t) {
    const double years = static_cast<double>((windows[t] - windows.front()).count()) / year_days;
    x(t, 0) = 1;
    x(t, 1) = pattern.trend ? years : 0;
    for (int k = 0; k < pattern.harmonics; ++k) {
      x(t, first_wave + 2 * k) = std::cos(2 * std::numbers::pi * (k + 1) * years);
      x(t, first_wave + 2 * k + 1) = std::sin(2 * std::numbers::pi * (k + 1) * years);
    }
    if (pattern.weekdays) x(t, first_weekday + std::chrono::weekday(windows[t]).c_encoding()) = 1;
    for (int day = days.first; pattern.months && day <= days.second; ++day) {
      const std::chrono::year_month_day date(windows[t] + std::chrono::days(day));
      ++x(t, first_month + static_cast<unsigned>(date.month()) - 1);
    }
  }
  return x;
}

/// Orthonormal columns that span those of `x`, of which many may depend on the others.
MatrixXd orthonormal_basis(MatrixXd x) {
  constexpr double dependent = 1e-8;
  int rank = 0;
  for (int k = 0; k < x.cols(); ++k) {
    VectorXd column = x.col(k);
    const double length = column.norm();
    for (int pass = 0; pass < 2; ++pass) {
      for (int j = 0; j < rank; ++j) column -= x.col(j).dot(column) * x.col(j);
    }
    if (column.norm() > dependent * length) x.col(rank++) = column.normalized();
  }
  return x.leftCols(rank);
}

/// Regressions on one pattern, for contracts that deliver on any days.
class CalendarFit {
 public:
  CalendarFit(const Pattern& pattern, std::span<const sys_days> windows)
      : pattern_(pattern), windows_(windows) {}

  /// The errors of the regression, and the number of its parameters.
  std::pair<VectorXd, int> errors(VectorXd prices, DeliveryDays days) {
    if (!pattern_.months) days = {};
    if (!bases_.contains(days))
      bases_[days] = orthonormal_basis(regressors(pattern_, windows_, days));
    const MatrixXd& basis = bases_[days];
    for (int j = 0; j < basis.cols(); ++j) prices -= basis.col(j).dot(prices) * basis.col(j);
    return {std::move(prices), static_cast<int>(basis.cols())};
  }

 private:
  Pattern pattern_;
  std::span<const sys_days> windows_;
  std::map<DeliveryDays, MatrixXd> bases_;
};

/// The sum of squares of what a first-order autoregression leaves of the errors.
double innovations(const VectorXd& errors) {
  const auto earlier = errors.head(errors.size() - 1), later = errors.tail(errors.size() - 1);
  const double overlap = earlier.dot(later);
  const double memory = overlap > 0 ? std::min(overlap / earlier.squaredNorm(), 1.0) : 0;
  return (1 - memory * memory) * errors[0] * errors[0] + (later - memory * earlier).squaredNorm();
}

struct PriceSample {
  VectorXd prices;  ///< Less their mean.
  DeliveryDays days;
};

/// Less is better. The penalty has the correction for small samples.
double criterion(CalendarFit fit, const std::vector<PriceSample>& samples) {
  double sum = 0;
  for (const auto& [prices, days] : samples) {
    const auto [errors, parameters] = fit.errors(prices, days);
    const auto count = static_cast<double>(prices.size());
    if (count - parameters < std::max(fewest_spare_observations, parameters))
      return std::numeric_limits<double>::infinity();
    const double floor = std::pow(least_error_share * prices.norm(), 2);
    sum += count * std::log(innovations(errors) + floor) +
           penalty_factor * parameters * std::log(count) * count / (count - parameters - 1);
  }
  return sum;
}

}  // namespace

std::vector<std::string> remove_calendar(std::vector<std::vector<double>>& observations,
                                         std::span<const sys_days> windows, int first,
                                         std::span<const DeliveryDays> contracts) {
  const int count = static_cast<int>(windows.size()), size = static_cast<int>(contracts.size());
  const auto prices_of = [&](int contract) {
    VectorXd prices(count);
    for (int t = 0; t < count; ++t) prices[t] = observations[t][first + contract];
    return prices;
  };
  std::vector<PriceSample> samples;
  const int sampled = std::min(size, most_prices_in_choice);
  for (int k = 0; k < sampled; ++k) {
    const int contract = static_cast<int>(std::int64_t{k} * size / sampled);
    const VectorXd prices = prices_of(contract), moves = prices.array() - prices.mean();
    if (moves.norm() > least_error_share * prices.norm())
      samples.push_back({moves, contracts[contract]});
  }
  Pattern best;
  double least = std::numeric_limits<double>::infinity();
  for (const Pattern& pattern : candidate_patterns()) {
    const double value = criterion({pattern, windows}, samples);
    if (value >= least) continue;
    least = value;
    best = pattern;
  }

  std::vector<std::string> names;
  if (best.trend) names.emplace_back("trend");
  if (best.months || best.harmonics > 0) names.emplace_back("seasons");
  if (best.weekdays) names.emplace_back("weekdays");
  CalendarFit fit(best, windows);
  for (int contract = 0; contract < size && !names.empty(); ++contract) {
    const VectorXd prices = prices_of(contract);
    const double mean = prices.mean();
    const auto [errors, parameters] = fit.errors(prices.array() - mean, contracts[contract]);
    const double unbiased = std::sqrt((count - 1.0) / (count - parameters));
    for (int t = 0; t < count; ++t) observations[t][first + contract] = mean + unbiased * errors[t];
  }
  return names;
}

}  // namespace powereq::estimation
