"""MATLAB's .mat up to version 7: the SuiteSparse collection's `Problem.A`, or a file's one square matrix."""

import io
import warnings
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
import scipy.io
from scipy import sparse

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats import limits
from balsep_cli.formats.graphs.matlab_elements import checked_and_unpacked
from balsep_cli.formats.graphs.matrices import from_matrix, require_square
from balsep_cli.formats.text.compression import COPY_AGAIN, Budget
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph

_MEND = "Save the adjacency matrix alone, or name it A."


def read(data: bytes, budget: Budget) -> Graph:
    matrices = _load(data, budget)
    name = _choose(matrices)
    matrix = matrices[name]
    require_square(matrix.shape)
    # MATLAB stores no zeros, so the collection lists them apart. Its other formats have them as entries.
    zeros = matrices.get("Problem.Zeros") if name == "Problem.A" else None
    if zeros is not None and zeros.shape == matrix.shape:
        matrix = (matrix != 0) + (zeros != 0)
    limits.check_mentioned(matrix.shape[0], 2 * matrix.size, None)
    return from_matrix(matrix, reading=f"the matrix {quoted(name)}")


def _load(data: bytes, budget: Budget) -> dict[str, Any]:
    try:
        data = checked_and_unpacked(data, budget)
        with warnings.catch_warnings(action="error", category=scipy.io.matlab.MatReadWarning):
            return dict(_matrices(scipy.io.loadmat(cast(Any, io.BytesIO(data)))))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # On a damaged file SciPy raises whatever it runs into.
        raise InputError(f"the MATLAB file is damaged or truncated ({error})", COPY_AGAIN) from None


def _matrices(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The numeric matrices among the variables, and among the fields of those that are structures."""
    for name, value in variables.items():
        if sparse.issparse(value):
            # SciPy's compiled loops trust the indices.
            matrix = sparse.csc_array(cast(Any, value))
            matrix.check_format(full_check=True)
            yield prefix + name, matrix
        elif isinstance(value, np.ndarray) and not name.startswith("__"):
            if value.dtype.names and value.size == 1 and not prefix:
                yield from _matrices(dict(zip(value.dtype.names, value.item(), strict=True)), f"{name}.")
            elif value.dtype.kind in "biufc" and value.ndim == 2 and min(value.shape) > 1:
                yield prefix + name, value


def _choose(matrices: dict[str, Any]) -> str:
    if named := next((name for name in ("Problem.A", "A") if name in matrices), None):
        return named
    square = [name for name, matrix in matrices.items() if matrix.shape[0] == matrix.shape[1]]
    names = [name for name in square if sparse.issparse(matrices[name])] or square
    if not names:
        raise NotAGraphError("the MATLAB file holds no square matrix", _MEND)
    if len(names) > 1:
        raise InputError(f"the MATLAB file holds the square matrices {quoted(', '.join(names))}", _MEND)
    return names[0]
