#include "tables/units.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/names.hpp"
#include "base/number.hpp"
#include "tables/table.hpp"
#include "tables/time_cell.hpp"

namespace powereq::input {
namespace {

using UnitWords = std::vector<std::string>;

struct Prefix {
  std::string_view symbol;
  std::string_view word;
  double factor;
};

constexpr std::array<Prefix, 4> prefixes = {
    {{"k", "kilo", 1e-3}, {"M", "mega", 1}, {"G", "giga", 1e3}, {"T", "tera", 1e6}}};

// In lower case, with "per" for a slash. "LoadkWh" and "LoadGW" are two words each.
UnitWords unit_words(std::string_view text) {
  std::string spaced;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text.substr(i).starts_with("kW")) {
      spaced += " kw";
      ++i;
    } else if (text.substr(i).starts_with("\u00b7")) {
      spaced += ' ';
      ++i;
    } else {
      spaced += text[i] == '/' ? " per " : text.substr(i, 1);
    }
  }
  const std::string folded = fold_words(spaced);
  UnitWords words;
  for (std::size_t start = 0, end = 0; start < folded.size(); start = end + 1) {
    end = std::min(folded.find('_', start), folded.size());
    words.push_back(folded.substr(start, end - start));
  }
  return words;
}

std::optional<Unit> unit_of_word(const std::string& word) {
  for (const Prefix& prefix : prefixes) {
    const std::string watts = std::string(prefix.symbol) + 'W';
    const std::string spelt = std::string(prefix.word) + "watt";
    for (const char* suffix : {"", "e", "el"}) {
      if (word == fold_name(watts) + suffix) return Unit{watts, prefix.factor};
    }
    if (word == spelt || word == spelt + 's') return Unit{watts, prefix.factor};
    if (word == fold_name(watts) + 'h' || word == spelt + "hours") {
      return Unit{watts + 'h', prefix.factor, true};
    }
  }
  return std::nullopt;
}

// "MW h" and "megawatt-hours" are one word each.
UnitWords with_hours_joined(UnitWords words, bool bracketed) {
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    const std::optional<Unit> unit = unit_of_word(words[i]);
    const std::string& next = words[i + 1];
    const bool hours =
        next == "h" || next == "hours" || (bracketed && (next == "hr" || next == "hour"));
    const bool closes = i + 2 == words.size() || words[i + 2] == "per";
    if (!unit || unit->energy || !hours || !closes) continue;
    words[i] = fold_name(unit->name) + 'h';
    words.erase(words.begin() + static_cast<std::ptrdiff_t>(i) + 1);
  }
  return words;
}

bool means_thousand(std::string_view word) {
  return word == "1000" || word == "x1000" || word == "000" || word == "thousand" ||
         word == "thousands";
}

// Whether the words round a unit say only what is measured, and so are no part of a name.
bool has_no_name(const UnitWords& words) {
  constexpr std::array<std::string_view, 20> common = {
      "demand", "load",   "total",  "actual",     "forecast",    "net",   "gross", "system",
      "power",  "energy", "output", "generation", "consumption", "value", "avg",   "average",
      "in",     "of",     "x",      "1"};
  return std::ranges::all_of(words, [&](const std::string& word) {
    return std::ranges::count(common, word) > 0 || means_thousand(word) || unit_of_word(word);
  });
}

Unit thousand_of(const Unit& unit) {
  for (std::size_t i = 0; i + 1 < prefixes.size(); ++i) {
    if (!unit.name.starts_with(prefixes[i].symbol)) continue;
    const Prefix& next = prefixes[i + 1];
    return {std::string(next.symbol) + unit.name.substr(1), next.factor, unit.energy};
  }
  return {"1000 " + unit.name, unit.factor * 1000, unit.energy};
}

// The last unit that no "per" comes before. "KW Nord" and "TW" alone are names, not units.
std::optional<Unit> last_unit(std::string_view text, bool bracketed) {
  const UnitWords words = with_hours_joined(unit_words(text), bracketed);
  // KW in capitals is German for a power station.
  const bool nameless = has_no_name(words) && text.find("KW ") == text.npos;
  for (std::size_t i = words.size(); i-- > 0;) {
    std::optional<Unit> unit = unit_of_word(words[i]);
    if (!unit || (i > 0 && words[i - 1] == "per")) continue;
    const bool inside = unit->name != "MW" && i + 1 < words.size() && !nameless;
    const bool name_like =
        !unit->energy && !bracketed && words[i].size() <= 4 && (unit->name == "TW" || inside);
    if (name_like) continue;
    if (i > 0 && means_thousand(words[i - 1]) && nameless) unit = thousand_of(*unit);
    const std::string over = i + 2 < words.size() && words[i + 1] == "per" ? words[i + 2] : "";
    const bool hourly = over == "h" || over == "hr" || over == "hour" ||
                        std::ranges::count(words, "average") + std::ranges::count(words, "avg") > 0;
    if (unit->energy && (over == "d" || over == "day")) {
      return Unit{unit->name + "/d", unit->factor / 24};
    }
    return unit->energy && hourly ? Unit{unit->name + "/h", unit->factor} : unit;
  }
  return std::nullopt;
}

// These are units only if they fill the brackets. The last two are 10,000 kW, as in Japan and
// China.
std::optional<Unit> rarer_unit(std::string_view text) {
  const std::array<Unit, 7> units = {{{"W", 1e-6},
                                      {"Wh", 1e-6, true},
                                      {"GJ", 1 / 3.6, true},
                                      {"TJ", 1000 / 3.6, true},
                                      {"10^3 MW", 1e3},
                                      {"\u4e07kW", 10},
                                      {"\u4e07kWh", 10, true}}};
  const auto found = std::ranges::find(units, trim(text), &Unit::name);
  return found == units.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

std::optional<Unit> power_unit_in(std::string_view text) {
  for (std::size_t open = text.find_first_of("(["); open != text.npos;
       open = text.find_first_of("([", open + 1)) {
    const std::string_view inside = text.substr(open, text.find_first_of(")]", open) - open);
    if (auto unit = rarer_unit(inside.substr(1))) return unit;
    if (auto unit = last_unit(inside, true)) return unit;
  }
  return last_unit(text, false);
}

std::optional<Unit> possible_unit_in(std::string_view text) {
  for (const std::string& word : unit_words(text)) {
    auto unit = unit_of_word(word);
    if (unit && (unit->name == "kW" || unit->name == "GW")) return unit;
  }
  return std::nullopt;
}

double price_factor_in(std::string_view text) {
  UnitWords words = unit_words(text);
  std::erase(words, "per");
  const auto kwh = std::ranges::find(words, "kwh");
  if (kwh == words.end()) return 1;
  constexpr std::array<std::string_view, 9> hundredths = {"c",     "ct",  "cent", "cents", "p",
                                                          "pence", "ore", "öre",  "øre"};
  return kwh != words.begin() && std::ranges::count(hundredths, *std::prev(kwh)) > 0 ? 10 : 1000;
}

bool opens_with_units(const Table& table) {
  bool any = false;
  for (int column = 0; column < table.columns() && table.rows() > 0; ++column) {
    const std::string_view cell = table.text(0, column);
    if (parse_number(cell, '.') || parse_number(cell, ',') || scan_cell(cell)) return false;
    any = any || power_unit_in(cell) || price_factor_in(cell) != 1;
  }
  return any;
}

}  // namespace powereq::input
