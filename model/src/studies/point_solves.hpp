// A sweep's points as one batch.
#pragma once

#include "batch/tasks.hpp"
#include "powereq/sweep.hpp"

namespace powereq::studies {

SweepResult solve_points(const Sweep& sweep, const SolveBatch& solve);

/// Makes that batch again from its recipe, on a worker.
void serve_sweep(Wire& recipe, const SolveBatch& solve);

}  // namespace powereq::studies
