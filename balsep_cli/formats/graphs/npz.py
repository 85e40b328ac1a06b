"""A sparse matrix as scipy.sparse.save_npz writes it. No pickle is ever loaded."""

import io
import zipfile
import zlib
from tokenize import TokenError

from scipy import sparse

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats import limits
from balsep_cli.formats.graphs.matrices import from_matrix
from balsep_cli.formats.text.compression import Budget
from balsep_cli.graph import Graph

_MEND = "Write the adjacency matrix with scipy.sparse.save_npz."


def read(data: bytes, archive: zipfile.ZipFile, budget: Budget) -> Graph:
    if "format.npy" not in archive.namelist():
        raise NotAGraphError("the file holds NumPy arrays, but no SciPy sparse matrix", _MEND)
    # zipfile unpacks no more than the size that an entry declares.
    budget.spend(sum(entry.file_size for entry in archive.infolist()))
    try:
        matrix = sparse.load_npz(io.BytesIO(data))
        # SciPy's compiled loops trust the indices.
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        ArithmeticError,
        zlib.error,
        TokenError,
    ) as error:
        raise InputError(f"the sparse matrix is damaged, or holds pickled objects ({error})", _MEND) from None
    limits.check_counts(matrix.shape[0], matrix.nnz, None)
    limits.check_mentioned(matrix.shape[0], 2 * matrix.nnz, None)
    return from_matrix(matrix)
