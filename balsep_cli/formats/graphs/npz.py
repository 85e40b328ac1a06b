"""A sparse matrix as scipy.sparse.save_npz writes it.

NumPy's own reader sets aside as much memory as a header claims, and parses the header as Python.
"""

import re
import zipfile
from functools import partial

import numpy as np

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.graphs.matrices import checked_shape, damaged, from_stored, sparse_pattern
from balsep_cli.formats.text.compression import ByteBudget, damage_named
from balsep_cli.graph import Graph
from balsep_cli.settings import PatternName

_MEND = "Write the adjacency matrix with scipy.sparse.save_npz."
# The length of the header takes two bytes in version 1 of .npy, and four in the later ones.
_START = re.compile(rb"\x93NUMPY(?:\x01\0(..)|[\2\3]\0(....))", re.DOTALL)
_HEADER = re.compile(
    rb"(?=.*'descr': *'(?P<type>[<>|=]?(?:[biufcSU][1-9]\d?|O))')"
    rb"(?=.*'fortran_order': *(?P<by_columns>True|False))"
    rb"(?=.*'shape': *\((?P<shape>(?:\d{1,18}+L?,? *){0,8})\))"
)
_AXES = "row", "col"


def read(archive: zipfile.ZipFile, budget: ByteBudget, pattern: PatternName) -> Graph:
    if "format.npy" not in archive.namelist():
        raise NotAGraphError("the file holds NumPy arrays, but no SciPy sparse matrix", _MEND)
    part = partial(_part, archive, budget)
    layout, shape = part("format"), part("shape")
    if shape.ndim != 1 or shape.dtype.kind not in "iu" or not 0 < len(shape) <= 64 or shape.min() < 0:
        raise damaged("it has no valid shape")
    sizes = checked_shape(shape.tolist(), pattern)
    # The name is stored as bytes or as UTF-32.
    name = layout.tobytes().replace(b"\0", b"").decode("latin-1")
    return from_stored(sizes, sparse_pattern(name, sizes, part), pattern)


def _part(archive: zipfile.ZipFile, budget: ByteBudget, name: str) -> np.ndarray:
    # SciPy also loads both axes from one array, and means to write them so.
    if name in _AXES and "coords.npy" in archive.namelist():
        if (coords := _part(archive, budget, "coords")).shape[:1] != (len(_AXES),):
            raise damaged("its entries do not each have a row and a column")
        return np.asarray(coords[_AXES.index(name)])
    if (file := f"{name}.npy") not in archive.namelist():
        raise damaged(f"{file} is missing")
    # zipfile unpacks no more than the size that it is asked for.
    budget.spend(size := archive.getinfo(file).file_size)
    with damage_named(), archive.open(file) as stream:
        content = stream.read(size + 1)
    if (array := _array(content)) is None:
        raise damaged(f"{file} does not hold the array that its header describes")
    return array


def _array(content: bytes) -> np.ndarray | None:
    if (start := _START.match(content)) is None:
        return None
    end = start.end() + int.from_bytes(start[1] or start[2], "little")
    if (header := _HEADER.match(content, start.end(), end)) is None:
        return None
    if header["type"].endswith(b"O"):
        raise InputError("the file holds pickled objects, which are never loaded", _MEND)
    shape = [int(length) for length in re.findall(rb"\d+", header["shape"])]
    try:
        values = np.frombuffer(content, header["type"].decode(), offset=end)
        return values.reshape(shape, order="F" if header["by_columns"] == b"True" else "C")
    except (TypeError, ValueError):
        return None
