// The parts of a backtest's files that a fit's files have too.
#pragma once

#include "history/scores.hpp"
#include "report/page.hpp"
#include "tables/csv_writer.hpp"

namespace powereq::studies {

// Cells of scores.csv, with no end of the row.
void write_score_headers(CsvWriter& csv, const Market& history);
void write_score(CsvWriter& csv, const Market& history, const Score& score);

std::string windows_csv(const Market& history, const std::vector<BacktestWindow>& windows);

/// Lists the windows that have no solution, and the warnings.
void add_troubles(report::Page& page, const Market& history, const Backtest& backtest);
/// A section with the scores, the series, and the error in each window.
void add_quantity(report::Page& page, const Market& history, const Backtest& backtest,
                  const Quantity& quantity, const std::string& title_suffix = "");

}  // namespace powereq::studies
