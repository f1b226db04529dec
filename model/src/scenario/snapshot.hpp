// A scenario as it was read, in texts that need no disk. Unlike `scenario_texts`, which starts from
// the market, they keep all that a later setting may act on: a fuel's energy content, the options
// of a file, its other columns, its rows outside the horizon.
#pragma once

#include "powereq/scenario_data.hpp"
#include "sources/document.hpp"

namespace powereq::input {

/// `readings` are those of reading `root`, which came from `source`.
ScenarioTexts snapshot(const ScenarioSource& source, const Node& root,
                       const std::vector<FileReading>& readings);

/// Makes frames again of the texts that were frames.
void restore_frames(Node& node, const ScenarioTexts& texts);

}  // namespace powereq::input
