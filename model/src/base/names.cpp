#include "base/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace powereq::input {
namespace {

// No-break, narrow no-break, thin and zero-width spaces, and a stray byte-order mark.
constexpr std::array<std::string_view, 5> wide_spaces = {"\u00A0", "\u202F", "\u2009", "\u200B",
                                                         "\uFEFF"};

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_small_or_digit(char c) { return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'); }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

std::size_t leading_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.front())) return is_space(text.front()) ? 1 : 0;
  for (std::string_view space : wide_spaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

std::size_t trailing_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.back())) return is_space(text.back()) ? 1 : 0;
  for (std::string_view space : wide_spaces) {
    if (text.ends_with(space)) return space.size();
  }
  return 0;
}

// The alphabets of Europe, all of which take two bytes a letter. The C library's own mapping
// would depend on which locales are installed.
unsigned lower_case(unsigned code) {
  const auto within = [code](unsigned first, unsigned last) {
    return code >= first && code <= last;
  };
  if (within(0xC0, 0xDE) && code != 0xD7) return code + 0x20;
  if (within(0x100, 0x12F) || within(0x14A, 0x177) || within(0x218, 0x21B)) return code | 1U;
  if (within(0x139, 0x148) || within(0x179, 0x17E)) return code + (code & 1U);
  if (within(0x391, 0x3AB) || within(0x410, 0x42F)) return code + 0x20;
  if (within(0x400, 0x40F)) return code + 0x50;
  return code;
}

// Insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> above(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(above.begin(), above.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
    std::swap(older, above);
    std::swap(above, row);
  }
  return above.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (const std::size_t size = leading_space(text)) text.remove_prefix(size);
  while (const std::size_t size = trailing_space(text)) text.remove_suffix(size);
  return text;
}

std::string fold_name(std::string_view name) {
  name = trim(name);
  std::string folded;
  while (!name.empty()) {
    const auto byte = static_cast<unsigned char>(name.front());
    if (const std::size_t size = leading_space(name)) {
      if (!folded.ends_with(' ')) folded += ' ';
      name.remove_prefix(size);
    } else if ((byte & 0xE0) == 0xC0 && name.size() > 1) {
      const unsigned code = lower_case((byte & 0x1FU) << 6 | (name[1] & 0x3F));
      folded += static_cast<char>(0xC0 | code >> 6);
      folded += static_cast<char>(0x80 | (code & 0x3F));
      name.remove_prefix(2);
    } else {
      folded += static_cast<char>(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
      name.remove_prefix(1);
    }
  }
  return folded;
}

std::string fold_header(std::string_view header) {
  std::string folded;
  for (const char c : fold_name(header)) {
    if (!is_ascii(c) || is_small_or_digit(c)) {
      folded += c;
    } else if (!folded.empty() && !folded.ends_with('_')) {
      folded += '_';
    }
  }
  if (folded.ends_with('_')) folded.pop_back();
  return folded;
}

std::string fold_words(std::string_view header) {
  std::string spaced;
  bool in_word = false;
  for (const char c : header) {
    if (in_word && c >= 'A' && c <= 'Z') spaced += ' ';
    spaced += c;
    in_word = is_small_or_digit(c);
  }
  return fold_header(spaced);
}

std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates) {
  constexpr std::size_t longest_word = 100;
  const std::string typed = fold_header(word);
  if (typed.empty() || typed.size() > longest_word) return std::nullopt;
  std::optional<std::string> best;
  std::size_t best_distance = longest_word;
  for (const std::string& candidate : candidates) {
    const std::string known = fold_header(candidate);
    if (known.size() > longest_word) continue;
    const std::size_t distance = edit_distance(typed, known);
    const bool slip = distance <= std::clamp<std::size_t>(known.size() / 4, 1, 3);
    const bool unit_left_out = known.starts_with(typed + '_') || typed.starts_with(known + '_');
    if ((slip || unit_left_out) && distance < best_distance) {
      best = candidate;
      best_distance = distance;
    }
  }
  return best;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  if (const auto near = nearest(word, candidates)) return "; did you mean " + quote(*near) + "?";
  return candidates.empty() ? "" : "; expected one of " + quote_list(candidates);
}

std::string quote(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 80);
  while (size > 0 && size < text.size() && continues_character(text[size])) --size;
  std::string shown(text.substr(0, size));
  std::ranges::replace_if(
      shown, [](char c) { return is_ascii(c) && (c < ' ' || c == 0x7F); }, ' ');
  return fmt::format("'{}{}'", shown, size < text.size() ? "..." : "");
}

std::string quote_list(const std::vector<std::string>& texts) {
  constexpr std::size_t most_shown = 20;
  std::string list;
  for (std::size_t i = 0; i < std::min(texts.size(), most_shown); ++i) {
    list += (i == 0 ? "" : ", ") + quote(texts[i]);
  }
  return texts.size() > most_shown ? list + ", ..." : list;
}

std::string toml_text(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      quoted += {'\\', c};
    } else if (static_cast<unsigned char>(c) < ' ' || c == 0x7F) {
      quoted += fmt::format("\\u{:04X}", static_cast<int>(c));
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

std::string toml_key(std::string_view name) {
  const auto bare = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '-';
  };
  return !name.empty() && std::ranges::all_of(name, bare) ? std::string(name) : toml_text(name);
}

NameIndex::NameIndex(std::vector<std::string> names) : names_(std::move(names)) {
  for (int i = 0; i < std::ssize(names_); ++i) {
    const std::string header = fold_header(names_[i]);
    by_header_[header].push_back(i);
    if (const std::string words = fold_words(names_[i]); words != header) {
      by_words_[words].push_back(i);
    }
  }
}

std::vector<int> NameIndex::matches_by_words(std::string_view name) const {
  const std::string words = fold_words(name);
  for (const auto* index : {&by_header_, &by_words_}) {
    if (const auto found = index->find(words); found != index->end()) return found->second;
  }
  return {};
}

std::vector<int> NameIndex::matches(std::string_view name) const {
  const auto found = by_header_.find(fold_header(name));
  if (found == by_header_.end()) return matches_by_words(name);
  if (found->second.size() == 1 && !found->first.empty()) return found->second;

  const std::string folded = fold_name(name);
  std::vector<int> exact;
  std::vector<int> but_for_case;
  for (const int i : found->second) {
    if (names_[i] == name) exact.push_back(i);
    if (fold_name(names_[i]) == folded) but_for_case.push_back(i);
  }
  if (!exact.empty()) return exact;
  // Names made of punctuation alone have nothing else to be told apart by.
  return !but_for_case.empty() || found->first.empty() ? but_for_case : found->second;
}

std::optional<int> NameIndex::find(std::string_view name) const {
  const std::vector<int> found = matches(name);
  return found.size() == 1 ? std::optional(found.front()) : std::nullopt;
}

}  // namespace powereq::input
