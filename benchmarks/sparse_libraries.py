"""METIS and SuiteSparse through ctypes: CHOLMOD's factorisation, and the peers' orders."""

import ctypes
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import numpy as np
from scipy import sparse

from balsep_cli.arrays import Indices
from balsep_cli.graph import Graph
from benchmarks.solvers import peer_library


class _Sparse(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_size_t) for name in ("nrow", "ncol", "nzmax")),
        *((name, ctypes.c_void_p) for name in ("p", "i", "nz", "x", "z")),
        *((name, ctypes.c_int) for name in ("stype", "itype", "xtype", "dtype", "sorted", "packed")),
    )


class _Common(ctypes.Structure):
    """The settings before `nmethods` take 144 bytes, and the last field is more than any version needs."""

    _fields_ = (
        ("settings", ctypes.c_char * 144),
        ("printing", ctypes.c_int * 3),
        ("error_handler", ctypes.c_void_p),
        ("nmethods", ctypes.c_int),
        ("rest", ctypes.c_char * 2**14),
    )


class _Factor(ctypes.Structure):
    """Its first fields. `minor` is n unless a pivot failed."""

    _fields_ = (
        *((name, ctypes.c_size_t) for name in ("n", "minor")),
        *((name, ctypes.POINTER(ctypes.c_int32)) for name in ("perm", "counts")),
    )


def load(name: str) -> ctypes.CDLL:
    # CHOLMOD asks OpenMP for four threads, however many cores there are.
    os.environ.update(OMP_THREAD_LIMIT="1", OPENBLAS_NUM_THREADS="1")
    return peer_library(name)


def blas() -> str:
    """The file that CHOLMOD's dense kernels come from, which decides much of its speed."""
    load("cholmod")
    maps = Path("/proc/self/maps")
    found = re.search(r"[^/]+/libblas\.so.*", maps.read_text()) if maps.exists() else None
    return found[0] if found else "an unknown BLAS"


def metis(graph: Graph) -> Indices:
    count, (order, inverse) = np.array([graph.vertices], np.int32), np.zeros((2, graph.vertices), np.int32)
    rows = map(_address, (count, graph.indptr, graph.indices))
    load("metis").METIS_NodeND(*rows, None, None, _address(order), _address(inverse))
    return cast(Indices, order)


def amd(graph: Graph) -> Indices:
    order = np.zeros(graph.vertices, np.int32)
    load("amd").amd_order(graph.vertices, *map(_address, (graph.indptr, graph.indices, order)), None, None)
    return order


def colamd(matrix: sparse.csc_array) -> Indices:
    """An order of the columns."""
    library, (rows, columns) = load("colamd"), matrix.shape
    library.colamd_recommended.restype = ctypes.c_size_t
    room = np.zeros(library.colamd_recommended(matrix.nnz, rows, columns), np.int32)
    room[: matrix.nnz], starts, report = (
        matrix.indices,
        matrix.indptr.astype(np.int32),
        np.zeros(20, np.int32),
    )
    if not library.colamd(rows, columns, len(room), _address(room), _address(starts), None, _address(report)):
        raise RuntimeError("COLAMD refused the matrix")
    return cast(Indices, starts[:-1])


def nesdis(graph: Graph) -> Indices:
    outputs, pattern = np.zeros((3, graph.vertices), np.int32), _symmetric(graph.indptr, graph.indices)
    with _cholmod() as (library, common):
        library.cholmod_nested_dissection(pattern, None, ctypes.c_size_t(0), *map(_address, outputs), common)
    return cast(Indices, outputs[0])


def factorise(graph: Graph, order: Indices) -> tuple[float, int]:
    """CHOLMOD's seconds for the numeric factorisation in this order, and its own count of L's nonzeros.

    The values are those of the Laplacian plus the identity.
    """
    adjacency = sparse.csc_array((np.ones(len(graph.indices)), graph.indices, graph.indptr))
    matrix = sparse.triu(sparse.diags_array(np.diff(graph.indptr) + 1.0) - adjacency, format="csc")
    arrays = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    given, order = _symmetric(*arrays), np.ascontiguousarray(order, np.int32)
    with _cholmod() as (library, common):
        library.cholmod_analyze_p.restype = ctypes.POINTER(_Factor)
        factor = library.cholmod_analyze_p(given, _address(order), None, ctypes.c_size_t(0), common)
        # The first one also pays for the memory, which those that follow it use again.
        library.cholmod_factorize(given, factor, common)
        start = time.perf_counter()
        library.cholmod_factorize(given, factor, common)
        seconds = time.perf_counter() - start
        if factor.contents.minor != graph.vertices:
            raise RuntimeError("CHOLMOD's factorisation failed")
        nonzeros = int(np.ctypeslib.as_array(factor.contents.counts, (graph.vertices,)).sum(dtype=np.int64))
        library.cholmod_free_factor(ctypes.byref(factor), common)
    return seconds, nonzeros


@contextmanager
def _cholmod() -> Iterator[tuple[ctypes.CDLL, Any]]:
    library, common = load("cholmod"), _Common()
    library.cholmod_start(ctypes.byref(common))
    common.nmethods = 1  # The first method is the order that is given.
    try:
        yield library, ctypes.byref(common)
    finally:
        library.cholmod_finish(ctypes.byref(common))


def _address(array: np.ndarray) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def _symmetric(indptr: Indices, indices: Indices, values: np.ndarray | None = None) -> Any:
    """A view of the arrays, of which CHOLMOD reads the upper triangle."""
    n, rows = len(indptr) - 1, (indptr.ctypes.data, indices.ctypes.data)
    matrix = _Sparse(n, n, len(indices), *rows, stype=1, sorted=1, packed=1)
    if values is not None:
        matrix.x, matrix.xtype = values.ctypes.data, 1
    return ctypes.byref(matrix)
