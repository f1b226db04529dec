// The only code that knows the defaults of older releases.
#pragma once

#include "powereq/market.hpp"

namespace powereq {

/// The market that a scenario stood for when results of this format were written, with the defaults
/// of that time spelt out. CHANGELOG.md lists them.
Market as_solved_in(int format, Market market);

}  // namespace powereq
