#include "tables/units.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/names.hpp"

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
    if (word == fold_name(watts) || word == spelt + 's') return Unit{watts, prefix.factor};
    if (word == fold_name(watts) + 'h' || word == spelt + "hours") {
      return Unit{watts + 'h', prefix.factor, true};
    }
  }
  return std::nullopt;
}

// The last unit that no "per" comes before. "KW Nord" and "TW" alone are names, not units.
std::optional<Unit> last_unit(const UnitWords& words, bool bracketed) {
  for (std::size_t i = words.size(); i-- > 0;) {
    std::optional<Unit> unit = unit_of_word(words[i]);
    if (!unit || (i > 0 && words[i - 1] == "per")) continue;
    const bool name_like = !unit->energy && !bracketed && words[i].size() == 2 &&
                           (words[i] == "tw" || (words[i] != "mw" && i + 1 < words.size()));
    if (name_like) continue;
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

}  // namespace

std::optional<Unit> power_unit_in(std::string_view text) {
  for (std::size_t open = text.find_first_of("(["); open != text.npos;
       open = text.find_first_of("([", open + 1)) {
    const std::string_view inside = text.substr(open, text.find_first_of(")]", open) - open);
    if (auto unit = last_unit(unit_words(inside), true)) return unit;
  }
  return last_unit(unit_words(text), false);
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

}  // namespace powereq::input
