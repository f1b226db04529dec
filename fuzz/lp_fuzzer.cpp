// An input is an LP file. It must either be refused with InputError, or give a problem that
// survives being written as MPS and, if it has no integers, is the same without `relax`.
#include <cstdint>

#include "round_trip.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace powereq::qp;
  const auto read = [&](bool relax) {
    const std::string_view text(reinterpret_cast<const char*>(data), size);
    return fuzz::unless_refused([&] { return parse_problem(text, {.relax = relax}, "input.lp"); });
  };
  const auto relaxed = read(true), strict = read(false);
  if (strict && !(relaxed && fuzz::same(*strict, *relaxed))) std::abort();
  if (relaxed) fuzz::check_round_trip(*relaxed);
  return 0;
}
