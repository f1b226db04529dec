// An input is an MPS file and then, after a form feed, a .dec file. Each must either be refused
// with InputError, or give something that is the same after it is written and read again.
#include <cstdint>

#include "round_trip.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace powereq::qp;
  using namespace fuzz;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::string_view mps = input.substr(0, input.find('\f')), dec = input.substr(mps.size());

  auto named = unless_refused([&] { return parse_problem(mps, {.relax = true}); });
  if (!named) return 0;
  check_round_trip(*named);

  const auto blocks = unless_refused([&] { return parse_dec(dec, *named); });
  if (!blocks) return 0;
  named->problem.blocks = *blocks;
  if (const auto dec_again = text_of(write_dec, *named)) {
    const std::vector<int> of_row = parse_dec(*dec_again, *named).of_row;
    for (size_t i = 0; i < of_row.size(); ++i) {
      if ((of_row[i] == Blocks::root) != (blocks->of_row[i] == Blocks::root)) std::abort();
    }
  }
  return 0;
}
