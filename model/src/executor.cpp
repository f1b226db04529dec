#include "powereq/executor.hpp"

#include "batch/wire.hpp"
#include "fitting/passes.hpp"
#include "history/window_solves.hpp"
#include "studies/point_solves.hpp"

namespace powereq {

std::string run_task(std::string_view study, std::string_view task,
                     const std::function<bool()>& interrupted) {
  using namespace studies;
  return reply_to_task(study, task, interrupted, [](Wire& recipe, const SolveBatch& solve) {
    switch (recipe.read<StudyKind>()) {
      case StudyKind::sweep:
        return serve_sweep(recipe, solve);
      case StudyKind::backtest:
        return serve_backtest(recipe, solve);
      case StudyKind::fit:
        return fitting::serve_fit(recipe, solve);
    }
    throw InputError("a task is of no known study");
  });
}

}  // namespace powereq
