"""What every solve takes and reports, whether of a market or of a bare programme."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, cast

from powereq import _core
from powereq._errors import InputError

Status = Literal[
    "optimal",
    "inaccurate",
    "infeasible",
    "unbounded",
    "iteration_limit",
    "time_limit",
    "interrupted",
    "numerical_failure",
]


@dataclass(frozen=True)
class Residuals:
    """Errors in the optimality conditions, each relative to the size of its terms."""

    primal: float
    dual: float
    gap: float


@dataclass(frozen=True)
class Timings:
    """Wall-clock seconds. The first four add up to `total`."""

    setup: float
    factor: float
    solve: float
    vectors: float
    total: float


@dataclass(frozen=True)
class Iteration:
    number: int
    objective: float
    residuals: Residuals
    step: float
    seconds: float
    stage: str = ""


class Options(TypedDict, total=False):
    """The keyword arguments of a solve."""

    tolerance: float
    max_iterations: int
    time_limit: float
    kkt: Literal["auto", "schur", "sparse"]
    threads: int
    equilibrate: bool
    presolve: bool
    memory_limit: float
    on_iteration: Callable[[Iteration], bool | None] | None


def position_of(word: object, words: Sequence[str], what: str) -> int:
    """The value of a C++ enumerator, given their names in order."""
    if word not in words:
        raise InputError(f"{what} must be one of {', '.join(words)}, not {word!r}")
    return words.index(word)


def whole_number(value: Any) -> int:
    return max(-(2**31), min(operator.index(value), 2**31 - 1))


_CONVERSIONS: dict[str, Callable[[Any], object]] = {
    "tolerance": float,
    "max_iterations": whole_number,
    "time_limit": float,
    "kkt": lambda word: position_of(word, ("auto", "schur", "sparse"), "kkt"),
    "threads": whole_number,
    "equilibrate": bool,
    "presolve": bool,
    "memory_limit": float,
}


def core_options(options: Options) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if name != "on_iteration"}
    for name in given.keys() - _CONVERSIONS.keys():
        known = ", ".join(Options.__annotations__)
        raise TypeError(f"unknown option {name!r}; expected one of {known}")
    return {name: _CONVERSIONS[name](value) for name, value in given.items()}


def iteration_listener(options: Options) -> dict[str, Callable[..., object]]:
    on_iteration = options.get("on_iteration")
    if on_iteration is None:
        return {}

    def goes_on(data: dict[str, Any]) -> bool:
        answer = on_iteration(Iteration(**{**data, "residuals": Residuals(**data["residuals"])}))
        return answer is None or bool(answer)

    return {"on_iteration": goes_on}


def common_fields(data: dict[str, Any]) -> dict[str, Any]:
    """The fields that the two kinds of result share."""
    return {
        "status": cast(Status, _core.status_name(data["status"])),
        "objective": data["objective"],
        "iterations": data["iterations"],
        "kkt": data["kkt"],
        "residuals": Residuals(**data["residuals"]),
        "timings": Timings(**data["timings"]),
    }
