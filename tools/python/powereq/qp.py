"""Convex quadratic programmes on SciPy matrices.

minimise    x'Hx / 2 + cost'x + constant
subject to  row_lower <= Ax <= row_upper,   lower <= x <= upper
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from powereq import _core
from powereq._arrays import Bound as Bound
from powereq._arrays import Matrix as Matrix
from powereq._arrays import Vector as Vector
from powereq._arrays import (
    from_columns,
    to_bounds,
    to_columns,
    to_hessian,
    to_labels,
    to_matrix,
    to_vector,
    values_in_pattern,
)
from powereq._errors import InputError, warn_of
from powereq._solving import (
    Options,
    Residuals,
    Status,
    Timings,
    common_fields,
    core_options,
    iteration_listener,
    position_of,
)

__all__ = [
    "LINKING",
    "Gradient",
    "NamedProblem",
    "Problem",
    "Result",
    "SolutionChange",
    "Solver",
    "Structure",
    "read",
    "solve",
    "write",
]

LINKING = -1
"""The block label of a variable or row that joins the blocks."""


@dataclass(frozen=True, eq=False)
class Problem:
    """A bound may be one number for all, and None is no bound. Equal bounds make an equality.

    `blocks` labels each variable with a block, from 0, or with `LINKING`, for the Schur
    back end. Rows go where their variables allow, unless `row_blocks` labels them too.
    `block_parents` gives the block above each block, to nest them.
    """

    cost: ArrayLike
    _: KW_ONLY
    hessian: Matrix | None = None
    hessian_form: Literal["full", "upper", "lower"] = "full"
    constant: float = 0.0
    constraints: Matrix | None = None
    row_lower: Bound = -np.inf
    row_upper: Bound = np.inf
    lower: Bound = -np.inf
    upper: Bound = np.inf
    blocks: ArrayLike | None = None
    row_blocks: ArrayLike | None = None
    block_parents: ArrayLike | None = None


@dataclass(frozen=True)
class Structure:
    """What the back end made of the Newton system: the nodes of its tree, by kind."""

    fronts: int = 0
    chains: int = 0
    bundles: int = 0
    dense_leaves: int = 0
    sparse_leaves: int = 0
    largest_front: int = 0
    factor_entries: int = 0


@dataclass(frozen=True, eq=False)
class NamedProblem:
    """A problem with what a file adds to it. With no names, they are x1, x2 and r1, r2 and so on.

    `problem` is always a minimisation. With `maximise`, the file maximises its negative.
    """

    problem: Problem
    _: KW_ONLY
    maximise: bool = False
    name: str = ""
    variable_names: Sequence[str] = ()
    row_names: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Result:
    """At a solution Hx + cost = A'y + z, so a multiplier is positive at a lower bound.

    `certificate` holds row weights for `infeasible` and a direction for `unbounded`.
    """

    status: Status
    objective: float
    x: Vector
    y: Vector
    z: Vector
    certificate: Vector
    residuals: Residuals
    iterations: int
    kkt: str
    timings: Timings
    structure: Structure = field(default_factory=Structure)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class SolutionChange:
    """The rates at which a solution moves."""

    x: Vector
    y: Vector
    z: Vector


@dataclass(frozen=True, eq=False)
class Gradient:
    """A derivative by each of a problem's numbers. The matrices have the problem's patterns."""

    cost: Vector
    lower: Vector
    upper: Vector
    row_lower: Vector
    row_upper: Vector
    hessian: sparse.csc_array
    constraints: sparse.csc_array


class Solver:
    """Keeps the analysis of one problem, so that it can be solved again with other numbers."""

    def __init__(self, problem: Problem, **options: Unpack[Options]) -> None:
        data = _core_problem(problem)
        self._size, self._rows = len(data["cost"]), len(data["row_lower"])
        self._hessian = from_columns(data["hessian"])
        self._constraints = from_columns(data["constraints"])
        self._is_full = problem.hessian_form == "full"
        self._solver = _core.Solver(data, core_options(options))
        self._listeners = iteration_listener(options)
        self._lock = threading.Lock()

    def solve(self, warm_start: Result | ArrayLike | None = None) -> Result:
        """A warm start is an earlier result, or a guess at x alone."""
        result = self._solve_quietly(warm_start)
        warn_of(result.warnings)
        return result

    def _solve_quietly(self, warm_start: Result | ArrayLike | None = None) -> Result:
        """For the plug-ins. A warning only explains a status, by numbers that their users lack."""
        start = None if warm_start is None else self._start_from(warm_start)
        with self._alone() as solver:
            data = solver.solve(start, self._listeners)
        structure = Structure(**data["structure"])
        return Result(**{**data, **common_fields(data), "structure": structure})

    def update_cost(self, cost: ArrayLike) -> None:
        with self._alone() as solver:
            solver.update_cost(to_vector(cost, "cost", self._size))

    def update_bounds(self, lower: Bound, upper: Bound) -> None:
        with self._alone() as solver:
            solver.update_bounds(*to_bounds(lower, upper, "", self._size))

    def update_row_bounds(self, row_lower: Bound, row_upper: Bound) -> None:
        with self._alone() as solver:
            solver.update_row_bounds(*to_bounds(row_lower, row_upper, "row_", self._rows))

    def update_hessian(self, hessian: Matrix) -> None:
        """The new matrix may have nonzeros only where the first one had entries."""
        matrix = to_hessian(hessian, self._size, self._is_full)
        with self._alone() as solver:
            solver.update_hessian(values_in_pattern(matrix, self._hessian, "hessian"))

    def update_constraints(self, constraints: Matrix) -> None:
        """The new matrix may have nonzeros only where the first one had entries."""
        matrix = to_matrix(constraints, "constraints", (0, self._size))
        with self._alone() as solver:
            solver.update_constraints(values_in_pattern(matrix, self._constraints, "constraints"))

    def forward_derivative(
        self,
        at: Result,
        *,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = 0,
        row_lower: ArrayLike = 0,
        row_upper: ArrayLike = 0,
        hessian: Matrix | None = None,
        constraints: Matrix | None = None,
    ) -> SolutionChange:
        """How fast the solution `at` moves when the problem's numbers move at these rates.

        An equality moves when both its bounds do. A matrix must lie within the problem's pattern.
        """
        change = {
            "cost": to_vector(cost, "cost", self._size),
            "lower": to_vector(lower, "lower", self._size),
            "upper": to_vector(upper, "upper", self._size),
            "row_lower": to_vector(row_lower, "row_lower", self._rows),
            "row_upper": to_vector(row_upper, "row_upper", self._rows),
        }
        for name, given, pattern in (
            ("hessian", hessian, self._hessian),
            ("constraints", constraints, self._constraints),
        ):
            if given is not None:
                change[name] = values_in_pattern(to_matrix(given, name, (0, 0)), pattern, name)
        with self._alone() as solver:
            return SolutionChange(**solver.forward_derivative(self._start_from(at), change))

    def reverse_derivative(
        self, at: Result, *, x: ArrayLike = 0, y: ArrayLike = 0, z: ArrayLike = 0
    ) -> Gradient:
        """The gradient of x @ at.x + y @ at.y + z @ at.z, for these weights."""
        weights = {
            "x": to_vector(x, "x", self._size),
            "y": to_vector(y, "y", self._rows),
            "z": to_vector(z, "z", self._size),
        }
        with self._alone() as solver:
            gradient = solver.reverse_derivative(self._start_from(at), weights)
        for name, pattern in (("hessian", self._hessian), ("constraints", self._constraints)):
            entries = gradient[name], pattern.indices.copy(), pattern.indptr.copy()
            gradient[name] = sparse.csc_array(entries, shape=pattern.shape)
        return Gradient(**gradient)

    def _start_from(self, start: Any) -> dict[str, Vector]:
        if all(hasattr(start, name) for name in "xyz"):
            return {name: to_vector(getattr(start, name), name) for name in "xyz"}
        x = to_vector(start, "warm_start", self._size)
        return {"x": x, "y": np.zeros(self._rows), "z": np.zeros(self._size)}

    @contextmanager
    def _alone(self) -> Iterator[_core.Solver]:
        # Waiting would deadlock a call made from `on_iteration`.
        if self._lock.locked():
            raise RuntimeError("this Solver is in use; give each thread its own")
        with self._lock:
            yield self._solver


def solve(problem: Problem, **options: Unpack[Options]) -> Result:
    """Raises InputError for bad data. A problem with no solution is a status, not an error."""
    return Solver(problem, **options).solve()


def read(
    file: str | PathLike[str], *, dec: str | PathLike[str] | None = None, relax: bool = False
) -> NamedProblem:
    """Reads MPS, QPS or CPLEX's LP format, gzipped or not, and any blocks from the file `dec`.

    `relax` reads integer variables as continuous.
    """
    named = _core.read_problem(Path(file), None if dec is None else Path(dec), bool(relax))
    warn_of(named.pop("warnings"))
    data = named.pop("problem")
    triangle = from_columns(data["hessian"])
    problem = Problem(
        **{key: data[key] for key in ("cost", "row_lower", "row_upper", "lower", "upper")},
        constant=data["constant"],
        hessian=sparse.csc_array(triangle + sparse.triu(triangle, 1).T),
        constraints=from_columns(data["constraints"]),
        blocks=None if dec is None else data["blocks"]["of_variable"],
        row_blocks=None if dec is None else data["blocks"]["of_row"],
    )
    return NamedProblem(problem, **named)


def write(
    file: str | PathLike[str],
    problem: Problem | NamedProblem,
    *,
    dec: str | PathLike[str] | None = None,
) -> None:
    """Writes MPS with every digit, and the top level of the blocks to the file `dec`."""
    path, dec_path = Path(file).absolute(), None if dec is None else Path(dec).absolute()
    if path.suffix.lower() in (".lp", ".gz"):
        raise InputError(f"{file}: only plain MPS is written, so name the file .mps or .qps")
    if dec_path and dec_path.resolve() == path.resolve():
        raise InputError(f"{file}: the problem and its blocks need two files")
    named = problem if isinstance(problem, NamedProblem) else NamedProblem(problem)
    data = {
        "problem": _core_problem(named.problem),
        "maximise": bool(named.maximise),
        "name": str(named.name),
        "variable_names": [str(name) for name in named.variable_names],
        "row_names": [str(name) for name in named.row_names],
    }
    _core.write_problem(path, dec_path, data)


def _core_problem(problem: Problem) -> dict[str, Any]:
    cost = to_vector(problem.cost, "cost")
    size = len(cost)
    hessian = to_hessian(problem.hessian, size, problem.hessian_form == "full")
    constraints = to_matrix(problem.constraints, "constraints", (0, size))
    rows = constraints.shape[0]
    form = position_of(problem.hessian_form, ("full", "upper", "lower"), "hessian_form")
    lower, upper = to_bounds(problem.lower, problem.upper, "", size)
    row_lower, row_upper = to_bounds(problem.row_lower, problem.row_upper, "row_", rows)
    return {
        "cost": cost,
        "constant": float(problem.constant),
        "hessian": to_columns(hessian),
        "hessian_form": form,
        "constraints": to_columns(constraints),
        "row_lower": row_lower,
        "row_upper": row_upper,
        "lower": lower,
        "upper": upper,
        "blocks": {
            "of_variable": to_labels(problem.blocks, "blocks"),
            "of_row": to_labels(problem.row_blocks, "row_blocks"),
            "parent": to_labels(problem.block_parents, "block_parents"),
        },
    }
