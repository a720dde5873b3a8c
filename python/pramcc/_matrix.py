"""The drop-in for scipy.sparse.csgraph.connected_components."""

from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _native

Labels = NDArray[np.int32]


@overload
def connected_components(
    csgraph: Any,
    directed: bool = ...,
    connection: str = ...,
    return_labels: Literal[True] = ...,
    *,
    threads: int | None = ...,
    algorithm: str = ...,
) -> tuple[int, Labels]: ...
@overload
def connected_components(
    csgraph: Any,
    directed: bool = ...,
    connection: str = ...,
    return_labels: Literal[False] = ...,
    *,
    threads: int | None = ...,
    algorithm: str = ...,
) -> int: ...
def connected_components(
    csgraph: Any,
    directed: bool = True,
    connection: str = "weak",
    return_labels: bool = True,
    *,
    threads: int | None = None,
    algorithm: str = "auto",
) -> tuple[int, Labels] | int:
    """Return what SciPy's function of this name does: the count, and int32 labels.

    `csgraph` is a square sparse matrix of any format, or a dense or masked array. As in SciPy, a
    stored zero of a sparse matrix is an edge, and a dense value within 1e-8 of zero is none.
    CSR and CSC matrices are read in place.
    """
    if not isinstance(connection, str) or connection.lower() not in ("weak", "strong"):
        raise ValueError("connection must be 'weak' or 'strong'")
    if directed and connection.lower() == "strong":
        raise ValueError(
            "pramcc finds weakly connected components only; "
            "for strong ones use scipy.sparse.csgraph.connected_components"
        )
    count, labels = _solve(csgraph, bool(return_labels), _native.Settings(threads, algorithm))
    return count if labels is None else (count, labels.view(np.int32))


def _solve(
    matrix: Any, labels: bool, settings: _native.Settings
) -> tuple[int, NDArray[np.uint32] | None]:
    if not hasattr(matrix, "tocsr") and not hasattr(matrix, "asformat"):
        is_edge = _dense_edges(matrix)
        rows, columns = map(_indices, np.nonzero(is_edge))
        return _native.coo_components(len(is_edge), rows, columns, labels, settings)
    vertices = _side(matrix.shape)
    if hasattr(matrix, "fill_value"):
        # An array of pydata's sparse.
        if matrix.fill_value != 0:
            raise ValueError(f"a sparse array's fill value must be 0, not {matrix.fill_value}")
        rows, columns = map(_indices, matrix.asformat("coo").coords)
        return _native.coo_components(vertices, rows, columns, labels, settings)
    if matrix.format == "coo":
        rows, columns = _indices(matrix.row), _indices(matrix.col)
        return _native.coo_components(vertices, rows, columns, labels, settings)
    if matrix.format == "bsr":
        # SciPy's conversion trusts the indices.
        matrix.check_format(full_check=True)
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocsr()
    offsets = _indices(matrix.indptr)
    if len(offsets) != vertices + 1:
        raise ValueError(f"the matrix is corrupt: {len(offsets)} offsets for {vertices} rows")
    # SciPy allows spare room after the last entry.
    targets = _indices(matrix.indices)[: max(offsets[-1], 0)]
    return _native.csr_components(offsets, targets, labels, settings)


def _side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the graph must be a square matrix, not of shape {shape}")
    if shape[0] > np.iinfo(np.int32).max:
        raise ValueError(f"{shape[0]} vertices are too many for int32 labels")
    return shape[0]


def _dense_edges(matrix: Any) -> NDArray[np.bool_]:
    """SciPy's reading: masked cells are no edges; without a mask, nor are 0, NaN and infinity."""
    if np.ma.isMaskedArray(matrix):
        _side(matrix.shape)
        return ~np.ma.getmaskarray(matrix)
    weights = np.asarray(matrix, dtype=np.float64)
    _side(weights.shape)
    return np.isfinite(weights) & ~np.isclose(weights, 0)


def _indices(array: Any) -> Any:
    array = np.asarray(array)
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise ValueError("the matrix is corrupt: its indices are not a list of integers")
    dtype = np.int32 if array.dtype == np.int32 else np.int64
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])
