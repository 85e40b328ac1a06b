"""MATLAB's .mat up to version 7: the SuiteSparse collection's `Problem.A`, or a file's one square matrix."""

import numpy as np

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.graphs.matlab_elements import Matrix, matrices_in
from balsep_cli.formats.graphs.matrices import checked_shape, from_stored
from balsep_cli.formats.text.compression import ByteBudget
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph
from balsep_cli.settings import PatternName

_MEND = "Save the adjacency matrix alone, or name it A."


def read(data: bytes, budget: ByteBudget, pattern: PatternName) -> Graph:
    # Scalars and vectors are what stands beside a graph.
    matrices = {name: each for name, each in matrices_in(data, budget) if each.sparse or min(each.shape) > 1}
    name = _choose(matrices, must_be_square=pattern == "sum")
    shape = checked_shape(matrices[name].shape, pattern)
    rows, columns = matrices[name].pattern()
    # MATLAB stores no zeros, so the collection lists them apart. Its other formats have them as entries.
    zeros = matrices.get(f"{name[:-2]}.Zeros") if name.endswith(".A") else None
    if zeros is not None and zeros.shape == shape:
        rows, columns = map(np.concatenate, zip((rows, columns), zeros.pattern(), strict=True))
    return from_stored(shape, (rows, columns), pattern, reading=f"the matrix {quoted(name)}")


def _choose(matrices: dict[str, Matrix], must_be_square: bool) -> str:
    if named := next((name for name in ("Problem.A", "A") if name in matrices), None):
        return named
    names = [name for name, each in matrices.items() if each.shape[0] == each.shape[1] or not must_be_square]
    kind = "square " * must_be_square
    names = [name for name in names if matrices[name].sparse] or names
    # A problem of the collection may have been saved again under another name.
    names = [name for name in names if f"{name.removesuffix('.A')}.Zeros" in matrices] or names
    if not names:
        raise NotAGraphError(f"the MATLAB file holds no {kind}matrix", _MEND)
    if len(names) > 1:
        raise InputError(f"the MATLAB file holds the {kind}matrices {quoted(', '.join(names))}", _MEND)
    return names[0]
