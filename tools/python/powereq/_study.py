"""What sweeps, backtests and fits do around their call to the C++."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypedDict, cast

from powereq._errors import in_keywords
from powereq._executor import Executor, count_workers, run_tasks
from powereq._progress import Progress, meter_for
from powereq._solving import Options, core_options


class StudyOptions(TypedDict, total=False):
    """The options of a solve that a study takes. Its solves share `threads` and `memory_limit`."""

    tolerance: float
    max_iterations: int
    time_limit: float
    kkt: Literal["auto", "schur", "sparse"]
    threads: int
    memory_limit: float


@dataclass(frozen=True)
class StudyCall:
    options: dict[str, Any]
    workers: int
    listeners: dict[str, Callable[..., object]]


@contextmanager
def study_call(
    label: str, executor: Executor | None, progress: Progress, options: StudyOptions
) -> Iterator[StudyCall]:
    for name in options.keys() - StudyOptions.__annotations__.keys():
        known = ", ".join(StudyOptions.__annotations__)
        raise TypeError(f"unknown option {name!r} of a {label}; expected one of {known}")
    with meter_for(label, progress) as meter, in_keywords():

        def on_step(step: dict[str, Any]) -> None:
            meter.note(f"step {step['number']}, loss {step['loss']:.5g}")

        listeners: dict[str, Callable[..., object]] = {
            "on_progress": meter.show,
            "on_step": on_step,
        }
        if executor is not None:
            listeners["executor"] = partial(run_tasks, executor, meter)
        workers = 0 if executor is None else count_workers(executor)
        yield StudyCall(core_options(cast(Options, options)), workers, listeners)
