"""Checks a programme's vectors and matrices, and puts them in the forms that the binding takes."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from powereq._errors import InputError

Vector: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = sparse.sparray | sparse.spmatrix | ArrayLike
Bound: TypeAlias = ArrayLike | Sequence[float | None] | None

_LARGEST_INDEX = np.iinfo(np.int32).max


def to_vector(values: ArrayLike, name: str, size: int | None = None) -> Vector:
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
    return to_vector(array, name, size)


def to_bounds(lower: Bound, upper: Bound, prefix: str, size: int) -> tuple[Vector, Vector]:
    """Bounds that the rounding of their type has crossed become equal; the solver judges others."""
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


def to_hessian(given: Matrix | None, size: int, is_full: bool) -> Any:
    matrix = to_matrix(given, "hessian", (size, size))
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


def to_labels(labels: ArrayLike | None, name: str) -> NDArray[np.int32]:
    values = to_vector([] if labels is None else labels, name)
    if not np.all((values == np.round(values)) & (np.abs(values) < _LARGEST_INDEX)):
        raise InputError(f"{name} must hold whole numbers: blocks from 0, or -1 for linking")
    return values.astype(np.int32)


def to_matrix(matrix: Any, name: str, empty_shape: tuple[int, int]) -> Any:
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


def to_columns(matrix: Any) -> dict[str, Any]:
    return {
        "rows": matrix.shape[0],
        "cols": matrix.shape[1],
        "starts": matrix.indptr.astype(np.int32),
        "indices": matrix.indices.astype(np.int32),
        "values": matrix.data,
    }


def from_columns(data: dict[str, Any]) -> Any:
    entries = data["values"], data["indices"], data["starts"]
    return sparse.csc_array(entries, shape=(data["rows"], data["cols"]))


def values_in_pattern(matrix: Any, pattern: Any, name: str) -> Vector:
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
