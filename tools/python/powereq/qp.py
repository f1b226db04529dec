"""Convex quadratic programmes on SciPy matrices.

minimise    x'Hx / 2 + cost'x + constant
subject to  row_lower <= Ax <= row_upper,   lower <= x <= upper
"""

import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from powereq import _core
from powereq._errors import InputError, InputWarning
from powereq._solving import (
    Options,
    Residuals,
    Status,
    Timings,
    common_fields,
    core_callback,
    core_options,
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

Vector: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = sparse.sparray | sparse.spmatrix | ArrayLike
Bound: TypeAlias = ArrayLike | Sequence[float | None] | None

LINKING = -1
"""The block label of a variable or row that joins the blocks."""

_LARGEST_INDEX = np.iinfo(np.int32).max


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
        self._hessian = _from_columns(data["hessian"])
        self._constraints = _from_columns(data["constraints"])
        self._is_full = problem.hessian_form == "full"
        self._solver = _core.Solver(data, core_options(options))
        self._callback = core_callback(options)
        self._lock = threading.Lock()

    def solve(self, warm_start: Result | ArrayLike | None = None) -> Result:
        """A warm start is an earlier result, or a guess at x alone."""
        start = None if warm_start is None else self._start_from(warm_start)
        with self._alone() as solver:
            data = solver.solve(start, self._callback)
        for message in data["warnings"]:
            warnings.warn(message, InputWarning, stacklevel=2)
        structure = Structure(**data["structure"])
        return Result(**{**data, **common_fields(data), "structure": structure})

    def update_cost(self, cost: ArrayLike) -> None:
        with self._alone() as solver:
            solver.update_cost(_vector(cost, "cost", self._size))

    def update_bounds(self, lower: Bound, upper: Bound) -> None:
        with self._alone() as solver:
            solver.update_bounds(*_bounds(lower, upper, "", self._size))

    def update_row_bounds(self, row_lower: Bound, row_upper: Bound) -> None:
        with self._alone() as solver:
            solver.update_row_bounds(*_bounds(row_lower, row_upper, "row_", self._rows))

    def update_hessian(self, hessian: Matrix) -> None:
        """The new matrix may have nonzeros only where the first one had entries."""
        matrix = _hessian(hessian, self._size, self._is_full)
        with self._alone() as solver:
            solver.update_hessian(_values_in_pattern(matrix, self._hessian, "hessian"))

    def update_constraints(self, constraints: Matrix) -> None:
        """The new matrix may have nonzeros only where the first one had entries."""
        matrix = _matrix(constraints, "constraints", (0, self._size))
        with self._alone() as solver:
            solver.update_constraints(_values_in_pattern(matrix, self._constraints, "constraints"))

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
            "cost": _vector(cost, "cost", self._size),
            "lower": _vector(lower, "lower", self._size),
            "upper": _vector(upper, "upper", self._size),
            "row_lower": _vector(row_lower, "row_lower", self._rows),
            "row_upper": _vector(row_upper, "row_upper", self._rows),
        }
        for name, given, pattern in (
            ("hessian", hessian, self._hessian),
            ("constraints", constraints, self._constraints),
        ):
            if given is not None:
                change[name] = _values_in_pattern(_matrix(given, name, (0, 0)), pattern, name)
        with self._alone() as solver:
            return SolutionChange(**solver.forward_derivative(self._start_from(at), change))

    def reverse_derivative(
        self, at: Result, *, x: ArrayLike = 0, y: ArrayLike = 0, z: ArrayLike = 0
    ) -> Gradient:
        """The gradient of x @ at.x + y @ at.y + z @ at.z, for these weights."""
        weights = {
            "x": _vector(x, "x", self._size),
            "y": _vector(y, "y", self._rows),
            "z": _vector(z, "z", self._size),
        }
        with self._alone() as solver:
            gradient = solver.reverse_derivative(self._start_from(at), weights)
        for name, pattern in (("hessian", self._hessian), ("constraints", self._constraints)):
            entries = gradient[name], pattern.indices.copy(), pattern.indptr.copy()
            gradient[name] = sparse.csc_array(entries, shape=pattern.shape)
        return Gradient(**gradient)

    def _start_from(self, start: Any) -> dict[str, Vector]:
        if all(hasattr(start, name) for name in "xyz"):
            return {name: _vector(getattr(start, name), name) for name in "xyz"}
        x = _vector(start, "warm_start", self._size)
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
    for message in named.pop("warnings"):
        warnings.warn(message, InputWarning, stacklevel=2)
    data = named.pop("problem")
    triangle = _from_columns(data["hessian"])
    problem = Problem(
        **{key: data[key] for key in ("cost", "row_lower", "row_upper", "lower", "upper")},
        constant=data["constant"],
        hessian=sparse.csc_array(triangle + sparse.triu(triangle, 1).T),
        constraints=_from_columns(data["constraints"]),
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
    cost = _vector(problem.cost, "cost")
    size = len(cost)
    hessian = _hessian(problem.hessian, size, problem.hessian_form == "full")
    constraints = _matrix(problem.constraints, "constraints", (0, size))
    rows = constraints.shape[0]
    form = position_of(problem.hessian_form, ("full", "upper", "lower"), "hessian_form")
    lower, upper = _bounds(problem.lower, problem.upper, "", size)
    row_lower, row_upper = _bounds(problem.row_lower, problem.row_upper, "row_", rows)
    return {
        "cost": cost,
        "constant": float(problem.constant),
        "hessian": _columns(hessian),
        "hessian_form": form,
        "constraints": _columns(constraints),
        "row_lower": row_lower,
        "row_upper": row_upper,
        "lower": lower,
        "upper": upper,
        "blocks": {
            "of_variable": _labels(problem.blocks, "blocks"),
            "of_row": _labels(problem.row_blocks, "row_blocks"),
            "parent": _labels(problem.block_parents, "block_parents"),
        },
    }


def _vector(values: ArrayLike, name: str, size: int | None = None) -> Vector:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    if array.ndim == 0 and size is not None:
        array = np.full(size, array)
    if array.ndim != 1 or size not in (None, len(array)):
        wanted = "one dimension" if size is None else f"{size} entries"
        raise InputError(f"{name} must have {wanted}, and its shape is {array.shape}")
    return np.ascontiguousarray(array, dtype=np.float64)


def _precision(values: Any) -> float:
    """The relative error that a short computation leaves in numbers of this type."""
    kind = values.dtype if sparse.issparse(values) else np.asarray(values).dtype
    return max(32 * float(np.finfo(kind).eps) if kind.kind == "f" else 0, 1e-12)


def _bound(values: Bound, name: str, size: int, absent: float) -> Vector:
    array = np.asarray(values)
    if array.dtype == object:
        filled = [absent if value is None else value for value in array.flat]
        array = np.array(filled).reshape(array.shape)
    return _vector(array, name, size)


def _bounds(lower: Bound, upper: Bound, prefix: str, size: int) -> tuple[Vector, Vector]:
    """Bounds that only rounding has crossed become equal. The solver refuses any others."""
    low = _bound(lower, prefix + "lower", size, -np.inf).copy()
    high = _bound(upper, prefix + "upper", size, np.inf).copy()
    precision = max(_precision(lower), _precision(upper))
    crossed = np.flatnonzero((low > high) & np.isfinite(low) & np.isfinite(high))
    above, below = low[crossed], high[crossed]
    # Beside a zero there is no size to go by, so that allows for the rounding of numbers near 1.
    at_zero = (above == 0) | (below == 0)
    rounded = above - below <= np.where(at_zero, 1e-15, precision * np.abs(above))
    middle = np.where(at_zero, 0, (above + below) / 2)
    low[crossed[rounded]] = high[crossed[rounded]] = middle[rounded]
    return low, high


def _hessian(given: Matrix | None, size: int, is_full: bool) -> Any:
    matrix = _matrix(given, "hessian", (size, size))
    return _symmetrised(matrix, _precision(given)) if is_full else matrix


def _symmetrised(matrix: Any, precision: float) -> Any:
    """Averaged with its transpose, if only rounding tells them apart."""
    if matrix.shape[0] != matrix.shape[1]:
        return matrix
    skew = (matrix - matrix.T).tocoo()
    sizes = np.sqrt(np.abs(matrix.diagonal()))
    if skew.nnz == 0 or not np.all(
        np.abs(skew.data) <= precision * sizes[skew.row] * sizes[skew.col]
    ):
        return matrix
    # Adding the two matrices would drop stored zeros, which an update may need.
    half = matrix.tocoo()
    places = np.concatenate([half.row, half.col]), np.concatenate([half.col, half.row])
    return sparse.csc_array((np.tile(half.data / 2, 2), places), shape=matrix.shape)


def _labels(labels: ArrayLike | None, name: str) -> NDArray[np.int32]:
    values = _vector([] if labels is None else labels, name)
    if not np.all((values == np.round(values)) & (np.abs(values) < _LARGEST_INDEX)):
        raise InputError(f"{name} must hold whole numbers: blocks from 0, or -1 for linking")
    return values.astype(np.int32)


def _matrix(matrix: Any, name: str, empty_shape: tuple[int, int]) -> Any:
    """A sorted copy by columns, with repeated entries summed."""
    if matrix is None:
        return sparse.csc_array(empty_shape)
    if not sparse.issparse(matrix):
        matrix = np.asarray(matrix)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"{name} must be a matrix of real numbers")
    if max(*matrix.shape, matrix.size) > _LARGEST_INDEX:
        raise InputError(f"{name} is too large: the limit is {_LARGEST_INDEX} entries")
    result = sparse.csc_array(matrix, dtype=np.float64, copy=True)
    result.sum_duplicates()
    return result


def _columns(matrix: Any) -> dict[str, Any]:
    return {
        "rows": matrix.shape[0],
        "cols": matrix.shape[1],
        "starts": matrix.indptr.astype(np.int32),
        "indices": matrix.indices.astype(np.int32),
        "values": matrix.data,
    }


def _from_columns(data: dict[str, Any]) -> Any:
    entries = data["values"], data["indices"], data["starts"]
    return sparse.csc_array(entries, shape=(data["rows"], data["cols"]))


def _values_in_pattern(matrix: Any, pattern: Any, name: str) -> Vector:
    if matrix.shape != pattern.shape:
        raise InputError(f"{name} must have the shape {pattern.shape}, not {matrix.shape}")
    matrix.eliminate_zeros()
    size = pattern.shape[0]
    new, old = (m.col.astype(np.int64) * size + m.row for m in (matrix.tocoo(), pattern.tocoo()))
    outside = new[~np.isin(new, old)]
    if len(outside) > 0:
        column, row = divmod(int(outside[0]), size)
        raise InputError(f"{name} has an entry at ({row}, {column}), where the first had none")
    values = np.zeros(len(old))
    values[np.searchsorted(old, new)] = matrix.data
    return values
