#include "base/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <memory>

#include "powereq/error.hpp"

namespace powereq::input {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes;
  const char* meaning;
};

constexpr std::array<Signature, 4> byte_order_marks = {{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                        {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                        {"\xFF\xFE", "UTF-16LE"},
                                                        {"\xFE\xFF", "UTF-16BE"}}};

constexpr std::array<Signature, 3> other_formats = {
    {{"PK\x03\x04", "a workbook or a zip archive, not text; save the sheet as CSV"},
     {"\xD0\xCF\x11\xE0", "an .xls or encrypted workbook; save the sheet as CSV or .xlsx"},
     {"\x1F\x8B", "compressed; unpack it first"}}};

std::size_t line_at(std::string_view text, std::size_t position) {
  return 1 + std::count(text.begin(), text.begin() + position, '\n');
}

// The size of the well-formed character of two or more bytes that starts the text, or 0.
std::size_t character_size(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < size) return 0;
  unsigned code = lead & (0xFFU >> (size + 1));
  for (std::size_t i = 1; i < size; ++i) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3F);
  }
  const bool overlong = code < (size == 4 ? 0x10000U : size == 3 ? 0x800U : 0x80U);
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return overlong || surrogate || code > 0x10FFFF ? 0 : size;
}

std::size_t valid_utf8_size(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    std::uint64_t eight = 0x80;
    if (at + sizeof eight <= text.size()) std::memcpy(&eight, text.data() + at, sizeof eight);
    if ((eight & 0x8080808080808080) == 0) {
      at += sizeof eight;
    } else if (static_cast<unsigned char>(text[at]) < 0x80) {
      ++at;
    } else if (const std::size_t size = character_size(text.substr(at))) {
      at += size;
    } else {
      break;
    }
  }
  return at;
}

// Western text seldom has three accented letters in a row, or bytes that happen to be UTF-8.
std::size_t first_unlike_western(std::string_view text) {
  for (std::size_t at = 0, run = 0; at < text.size(); ++at) {
    run = static_cast<unsigned char>(text[at]) < 0x80 ? 0 : run + 1;
    if (run == 3 || (run > 0 && character_size(text.substr(at)) > 0)) return at;
  }
  return text.size();
}

std::string convert(std::string& bytes, const char* encoding, std::string_view name) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw InputError(
        fmt::format("{}: this system cannot decode {}; save the file as UTF-8", name, encoding));
  }
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> closer(handle,
                                                                                 iconv_close);
  std::string text;
  std::array<char, 1 << 14> block{};
  char* in = bytes.data();
  std::size_t unread = bytes.size();
  while (unread > 0) {
    char* out = block.data();
    std::size_t room = block.size();
    const bool stopped = iconv(handle, &in, &unread, &out, &room) == static_cast<std::size_t>(-1);
    const bool damaged = stopped && errno != E2BIG;
    text.append(block.data(), out);
    if (damaged) {
      throw InputError(fmt::format("{}, line {}: not valid {} text; save the file as UTF-8", name,
                                   line_at(text, text.size()), encoding));
    }
  }
  return text;
}

// With no mark, UTF-16 shows itself by the zero that goes with each ASCII character.
const char* wide_encoding(std::string_view bytes) {
  for (const Signature& mark : byte_order_marks) {
    if (bytes.starts_with(mark.bytes)) return mark.meaning;
  }
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t i = 0; i < pairs; ++i) {
    little += bytes[2 * i] != 0 && bytes[2 * i + 1] == 0;
    big += bytes[2 * i] == 0 && bytes[2 * i + 1] != 0;
  }
  return 2 * little > pairs ? "UTF-16LE" : 2 * big > pairs ? "UTF-16BE" : nullptr;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes) {
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}", file.string(), cause));
  };
  std::error_code error;
  const auto status = std::filesystem::status(file, error);
  if (status.type() == std::filesystem::file_type::not_found) throw refusal("no such file");
  if (error) throw refusal("cannot be read: " + error.message());
  if (is_directory(status)) throw refusal("is a folder, not a file");
  if (!is_regular_file(status)) throw refusal("is not an ordinary file");
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) throw refusal("cannot be read: " + error.message());
  if (size > max_bytes) {
    throw refusal(fmt::format("has {} bytes, and the limit is {} MiB", size, max_bytes >> 20));
  }
  std::ifstream in(file, std::ios::binary);
  if (!in) throw refusal("cannot be read: " + std::generic_category().message(errno));
  std::string bytes(size, '\0');
  if (!in.read(bytes.data(), std::ssize(bytes))) throw refusal("could not be read to its end");
  return bytes;
}

std::string to_utf8(std::string bytes, std::string_view name, std::vector<std::string>& warnings) {
  constexpr std::string_view mark = "\uFEFF";
  for (const Signature& format : other_formats) {
    if (bytes.starts_with(format.bytes)) {
      throw InputError(fmt::format("{}: is {}", name, format.meaning));
    }
  }
  if (const char* encoding = wide_encoding(bytes)) bytes = convert(bytes, encoding, name);
  if (const std::size_t zero = bytes.find('\0'); zero != std::string::npos) {
    throw InputError(fmt::format("{}, line {}: holds a zero byte, so it is damaged or is not text",
                                 name, line_at(bytes, zero)));
  }
  if (const std::size_t valid = valid_utf8_size(bytes); valid < bytes.size()) {
    if (bytes.starts_with(mark)) {
      throw InputError(fmt::format("{}, line {}: is marked as UTF-8 but is not; save it again",
                                   name, line_at(bytes, valid)));
    }
    if (const std::size_t odd = first_unlike_western(bytes); odd < bytes.size()) {
      warnings.push_back(
          fmt::format("{}, line {}: read as Windows-1252, which may garble this line; save the "
                      "file as UTF-8",
                      name, line_at(bytes, odd)));
    }
    bytes = convert(bytes, "WINDOWS-1252", name);
  }
  if (bytes.starts_with(mark)) bytes.erase(0, mark.size());
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // DOS's end of file.
  return bytes;
}

}  // namespace powereq::input
