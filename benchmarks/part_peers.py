"""METIS, KaHIP and Scotch on many parts. Each gives labels with -1 for the separator, and its seconds."""

import ctypes
import math
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from balsep_cli.arrays import Indices
from balsep_cli.formats import graph_bytes
from balsep_cli.graph import Graph
from balsep_cli.problem import REMOVED, SEPARATOR
from benchmarks.solvers import MissingPeerError, is_network, kahip_program, metis_cut, peer_library

IMBALANCE = 0.03


def metis_parts(graph: Graph, parts: int, seed: int) -> tuple[Indices, float] | None:
    """Recursive calls of its separator, with the imbalance shared among the levels. Only the calls are timed.

    It makes even cuts only, so there is no answer unless `parts` is a power of two.
    """
    if parts & (parts - 1):
        return None
    library, labels, seconds = peer_library("metis"), np.full(graph.vertices, REMOVED, np.int32), 0.0
    thousandths = max(1, math.floor(1000 * IMBALANCE / math.log2(parts)))
    waiting = [(adjacency(graph), np.arange(graph.vertices), 0, parts)]
    while waiting:
        matrix, vertices, first, count = waiting.pop()
        if count == 1 or len(vertices) < 2:
            labels[vertices] = first
            continue
        sides, spent = _metis_sides(library, matrix, seed, thousandths)
        seconds += spent
        for side in 0, 1:
            kept = np.flatnonzero(sides == side)
            waiting.append((matrix[kept][:, kept], vertices[kept], first + side * count // 2, count // 2))
    return labels, seconds


def metis_components(graph: Graph, limit: int, seed: int) -> tuple[Indices, float]:
    """The recursion that a user would write: cut each component that is too large."""
    library, labels, seconds = peer_library("metis"), np.zeros(graph.vertices, np.int32), 0.0
    waiting = [(adjacency(graph), np.arange(graph.vertices))]
    while waiting:
        matrix, vertices = waiting.pop()
        component_of = csgraph.connected_components(matrix, directed=False)[1]
        for large in np.flatnonzero(np.bincount(component_of) > limit):
            inside = np.flatnonzero(component_of == large)
            sides, spent = _metis_sides(library, matrix[inside][:, inside], seed, 200)
            removed, seconds = sides == SEPARATOR, seconds + spent
            removed[0] |= not removed.any()
            labels[vertices[inside[removed]]], kept = REMOVED, inside[~removed]
            waiting.append((matrix[kept][:, kept], vertices[kept]))
    return labels, seconds


def kahip_parts(graph: Graph, parts: int, seed: int) -> tuple[Indices, float]:
    """`kaffpa` cuts edges, and a second program covers them. The seconds include their reading."""
    preset = "esocial" if is_network(graph) else "eco"
    options = [f"--k={parts}", f"--seed={seed}"]
    cut = [
        kahip_program("kaffpa"),
        "graph",
        *options,
        f"--preconfiguration={preset}",
        "--output_filename=cut",
    ]
    cover = [kahip_program("partition_to_vertex_separator"), "graph", *options, "--input_partition=cut"]
    text, seconds = _run(graph, [cut, [*cover, "--output_filename=answer"]])
    labels = np.array(text.split(), np.int32)
    return np.where(labels == parts, REMOVED, labels), seconds


def scotch_parts(graph: Graph, parts: int, _seed: int) -> tuple[Indices, float]:
    """`gpart -o`. The seconds include the conversion of the file."""
    convert, divide = (shutil.which(f"scotch_{name}") or shutil.which(name) for name in ("gcv", "gpart"))
    if not (convert and divide):
        raise MissingPeerError("install Scotch (apt install scotch)")
    commands = [
        [convert, "-ic", "graph", "graph.grf"],
        [divide, str(parts), "graph.grf", "answer", "-o", "-b0.03"],
    ]
    text, seconds = _run(graph, commands)
    rows = np.array(text.split()[1:], np.int32).reshape(-1, 2)
    return rows[np.argsort(rows[:, 0]), 1], seconds


def _run(graph: Graph, commands: list[list[str]]) -> tuple[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "graph").write_bytes(graph_bytes(graph, "metis"))
        start = time.perf_counter()
        for command in commands:
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return Path(folder, "answer").read_text(), time.perf_counter() - start


def adjacency(graph: Graph) -> sparse.csr_array:
    entries = np.ones(len(graph.indices), np.int8), graph.indices, graph.indptr
    return sparse.csr_array(entries, shape=(graph.vertices, graph.vertices))


def _metis_sides(
    library: ctypes.CDLL, matrix: sparse.csr_array, seed: int, thousandths: int
) -> tuple[np.ndarray, float]:
    answer = metis_cut(library, matrix.indptr, matrix.indices, seed, thousandths)
    if answer.labels is None:
        raise RuntimeError("METIS failed")
    return answer.labels, answer.seconds
