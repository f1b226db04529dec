#include "files/text.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <system_error>

#include "powereq/error.hpp"

namespace powereq::qp::files {

std::string read_text(const std::filesystem::path& file) {
  constexpr std::uint64_t size_limit = 4ULL << 30;
  constexpr unsigned chunk_size = 1U << 18;
  const auto error = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}", file.string(), cause));
  };
  const auto system_error = [&] { return error(std::generic_category().message(errno)); };
  const auto too_large = [&] { return error("is past the limit of 4 GiB of text"); };

  // zlib passes through a file that is not gzipped.
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> in(gzopen(file.c_str(), "rb"), gzclose);
  if (!in) throw system_error();
  std::string text;
  std::error_code is_a_pipe;
  if (const auto size = std::filesystem::file_size(file, is_a_pipe); !is_a_pipe) {
    if (size > size_limit) throw too_large();
    text.reserve(size);
  }
  std::string chunk(chunk_size, '\0');
  for (int count; (count = gzread(in.get(), chunk.data(), chunk_size)) > 0;) {
    const std::string_view bytes(chunk.data(), count);
    if (bytes.find('\0') != std::string_view::npos) {
      throw error("is neither ASCII or UTF-8 text nor a gzip of it");
    }
    if (text.size() + count > size_limit) throw too_large();
    text += bytes;
  }
  int code = Z_OK;
  gzerror(in.get(), &code);
  if (code == Z_ERRNO) throw system_error();
  if (code != Z_OK) throw error("its gzip data is damaged or cut short");
  return text;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  size_t first = 0;
  while (first < text.size() && is_blank(text[first])) ++first;
  size_t end = first;
  while (end < text.size() && !is_blank(text[end])) ++end;
  const std::string_view word = text.substr(first, end - first);
  text.remove_prefix(end);
  return word;
}

bool is_keyword(std::string_view word, std::string_view upper_case) {
  return std::equal(
      word.begin(), word.end(), upper_case.begin(), upper_case.end(),
      [](char c, char upper) { return (c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c) == upper; });
}

std::string shown(std::string_view text) {
  constexpr size_t longest = 80;
  std::string start(text.substr(0, longest));
  std::replace_if(
      start.begin(), start.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return fmt::format("'{}{}'", start, text.size() > longest ? "..." : "");
}

std::string at_line(std::string_view source, std::int64_t line, std::string_view cause) {
  return fmt::format("{}, line {}: {}", source, line, cause);
}

Lines::Lines(std::string_view text, char comment, std::int64_t before)
    : rest_(text), comment_(comment), number_(before) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (before == 0 && rest_.starts_with(byte_order_mark)) {
    rest_.remove_prefix(byte_order_mark.size());
  }
}

bool Lines::next() {
  while (!rest_.empty()) {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    ++number_;
    while (!line_.empty() && is_blank(line_.back())) line_.remove_suffix(1);
    if (!line_.empty() && line_.front() != comment_) return true;
  }
  return false;
}

}  // namespace powereq::qp::files
