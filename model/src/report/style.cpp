#include "report/style.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "base/names.hpp"
#include "base/time.hpp"

namespace powereq::report {

std::string distinct_colour(int index) {
  constexpr std::array colours = {model_colour, "#e8892b", "#2e9c78", "#9463b8", "#d15b7f",
                                  "#58b0dc",    "#8c6d46", "#a9b234", "#6c7785"};
  return colours[index % colours.size()];
}

std::string graded_colour(int index, int count) {
  const double depth = count > 1 ? index / (count - 1.0) : 0.5;
  return fmt::format("hsl({:.0f}, 58%, {:.0f}%)", 160 + 150 * depth, 46 - 10 * depth);
}

std::string fuel_colour(std::string_view fuel, int index) {
  const std::string name = input::fold_name(fuel);
  if (name == "coal") return "#7b8594";
  if (name == "gas") return "#f0a24b";
  if (name == "oil") return "#9c4f7c";
  // The first colours are left to the model's line and to gas.
  return distinct_colour(index + 2);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", fixed(count), noun, count == 1 ? "" : "s");
}

std::string money_unit(std::string_view currency) {
  return std::string(currency.empty() ? "currency" : currency);
}

std::string price_unit(std::string_view currency) { return money_unit(currency) + "/MWh"; }

Axis price_axis(std::string_view currency, std::string title) {
  return {.title = std::move(title), .unit = price_unit(currency)};
}

Axis time_axis(const Delivery& delivery) {
  return {.title = "Delivery time",
          .scale = Scale::time,
          .start = delivery.start,
          .period_minutes = delivery.period_minutes,
          .time_zone = delivery.time_zone};
}

Axis category_axis(std::string title, std::vector<std::string> categories) {
  return {
      .title = std::move(title), .scale = Scale::categories, .categories = std::move(categories)};
}

std::string describe(const Delivery& delivery) {
  return fmt::format("{} of {} minutes from {}", counted(delivery.periods, "period"),
                     delivery.period_minutes, input::format_time(delivery.start));
}

}  // namespace powereq::report
