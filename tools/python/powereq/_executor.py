"""Sends a study's tasks to an executor, and gathers the replies."""

import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from powereq import _core
from powereq._progress import Meter

# For an executor that does not say, or a cluster whose workers have yet to start.
_USUAL_WORKERS = 16
_POLL_SECONDS = 0.01


class Executor(Protocol):
    """A Dask client, an executor of `concurrent.futures`, or anything else with their `submit`."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


def count_workers(executor: Executor) -> int:
    if not callable(getattr(executor, "submit", None)):
        raise TypeError(f"an executor needs a submit method; {type(executor).__name__} has none")
    client = getattr(executor, "_client", executor)  # Dask's `get_executor` wraps one.
    if hasattr(client, "nthreads"):
        return int(sum(client.nthreads().values())) or _USUAL_WORKERS
    return int(getattr(executor, "_max_workers", _USUAL_WORKERS))


def run_task(study: bytes, task: bytes) -> bytes:
    return _core.run_task(study, task)


def keep(study: bytes) -> bytes:
    return study


def run_tasks(
    executor: Executor, meter: Meter, study: bytes, tasks: Sequence[tuple[int, bytes]]
) -> list[bytes]:
    """Each task comes with its number of solves. Whatever ends the wait cancels those left."""
    futures: list[Any] = []
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # Dask then sends it once to a worker. Scattered data would die with that worker.
            shared = executor.submit(keep, study) if hasattr(executor, "scatter") else study
            for _, task in tasks:
                futures.append(executor.submit(run_task, shared, task))
        replies: dict[int, bytes] = {}
        total = sum(solves for solves, _ in tasks)
        while True:
            for place, future in enumerate(futures):
                if place not in replies and future.done():
                    replies[place] = future.result()
            meter.show(sum(tasks[place][0] for place in replies), total)
            if len(replies) == len(tasks):
                return [replies[place] for place in range(len(tasks))]
            time.sleep(_POLL_SECONDS)
    except BaseException:
        _cancel(executor, futures)
        raise


def _cancel(executor: Any, futures: list[Any]) -> None:
    if hasattr(executor, "scatter"):
        executor.cancel(futures)  # One message to Dask's scheduler, not one for each.
    else:
        for future in futures:
            future.cancel()
