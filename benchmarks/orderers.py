"""Our presets, METIS, AMD and CHOLMOD's NESDIS behind one call, from the graph in memory to the order."""

import ctypes
import ctypes.util
from collections.abc import Callable
from functools import partial
from typing import cast, get_args

import numpy as np

import balsep_cli
from balsep_cli.arrays import Indices
from balsep_cli.graph import Graph
from balsep_cli.settings import OrderPreset
from benchmarks.solvers import MissingPeerError

PRESETS: tuple[str, ...] = get_args(OrderPreset)
# Each peer's library, and its Debian package.
PEERS = {"METIS": ("metis", "libmetis5"), "AMD": ("amd", "libamd2"), "NESDIS": ("cholmod", "libcholmod3")}
# More than any version's cholmod_common needs.
_COMMON_BYTES = 2**14

Orderer = Callable[[Graph], Indices]


class _CholmodSparse(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_size_t) for name in ("nrow", "ncol", "nzmax")),
        *((name, ctypes.c_void_p) for name in ("p", "i", "nz", "x", "z")),
        *((name, ctypes.c_int) for name in ("stype", "itype", "xtype", "dtype", "sorted", "packed")),
    )


def make_orderer(name: str, seed: int, threads: int) -> Orderer:
    """The peers run with their defaults."""
    if name in PRESETS:
        preset = cast(OrderPreset, name)
        return lambda graph: balsep_cli.order(graph, preset=preset, seed=seed, threads=threads).perm
    library, package = PEERS[name]
    if (path := ctypes.util.find_library(library)) is None:
        raise MissingPeerError(f"install the library {library} (apt install {package})")
    return partial({"METIS": _metis, "AMD": _amd, "NESDIS": _nesdis}[name], ctypes.CDLL(path))


def _address(array: np.ndarray) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def _metis(library: ctypes.CDLL, graph: Graph) -> Indices:
    count, (order, inverse) = np.array([graph.vertices], np.int32), np.zeros((2, graph.vertices), np.int32)
    rows = map(_address, (count, graph.indptr, graph.indices))
    library.METIS_NodeND(*rows, None, None, _address(order), _address(inverse))
    return cast(Indices, order)


def _amd(library: ctypes.CDLL, graph: Graph) -> Indices:
    order = np.zeros(graph.vertices, np.int32)
    library.amd_order(graph.vertices, *map(_address, (graph.indptr, graph.indices, order)), None, None)
    return order


def _nesdis(library: ctypes.CDLL, graph: Graph) -> Indices:
    n, common = graph.vertices, ctypes.create_string_buffer(_COMMON_BYTES)
    rows = graph.indptr.ctypes.data, graph.indices.ctypes.data
    pattern = _CholmodSparse(n, n, len(graph.indices), *rows, stype=1, sorted=1, packed=1)
    outputs = np.zeros((3, n), np.int32)
    library.cholmod_start(common)
    library.cholmod_nested_dissection(
        ctypes.byref(pattern), None, ctypes.c_size_t(0), *map(_address, outputs), common
    )
    library.cholmod_finish(common)
    return cast(Indices, outputs[0])
