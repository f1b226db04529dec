// A batch as tasks for an executor. Each worker makes the same batch from its recipe, and solves a
// part of it.
#pragma once

#include <string>
#include <string_view>

#include "batch/batch.hpp"

namespace powereq::studies {

/// The first item of a recipe.
enum class StudyKind { sweep, backtest, fit };

/// Whatever solves a batch, or a task's part of it, and returns an outcome for each index.
using SolveBatch = std::function<std::vector<Outcome>(const Batch&)>;

/// By the executor, if `options` has one, and otherwise here. `options` must outlive the result.
SolveBatch solver_of_batches(const StudyOptions& options);

/// The worker's side. `make_batch` reads the recipe, and gives its batch to the solver.
std::string reply_to_task(std::string_view study, std::string_view task,
                          const std::function<bool()>& interrupted,
                          const std::function<void(Wire& recipe, const SolveBatch&)>& make_batch);

}  // namespace powereq::studies
