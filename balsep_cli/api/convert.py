"""From the graphs, weights and partitions that callers hold to ours. Nothing given is changed or kept."""

import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from balsep_cli import formats
from balsep_cli.api.result import Result
from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.vertices.weights import scale_weights
from balsep_cli.graph import Graph
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B

FilePath = str | os.PathLike[str]
# A value for each vertex: in vertex order, or by id.
PerVertex = Mapping[Any, Any] | Iterable[Any]


def as_graph(
    source: Any,
    format: str | None,
    weights: FilePath | PerVertex | None,
    weight_attr: str | None,
    unweighted: bool,
) -> Graph:
    from_file = isinstance(source, str | os.PathLike)
    if from_file and (weights is None or isinstance(weights, str | os.PathLike)):
        return formats.read_graph(
            source, format=format, weights=weights, weight_attr=weight_attr, unweighted=unweighted
        )
    if (weights is not None) + (weight_attr is not None) + bool(unweighted) > 1:
        raise InputError("weights, weight_attr and unweighted each choose the weights", "Give only one.")
    if from_file:
        source = formats.read_graph(source, format=format, unweighted=True)
    elif format is not None:
        raise InputError("format applies only to a file", "Leave it out for a graph in memory.")
    if isinstance(weights, os.PathLike) or (isinstance(weights, str) and isinstance(source, Graph)):
        raise InputError("a weight file goes with a graph file", "Pass it to read_graph, or pass the values.")
    if isinstance(weights, str):
        weights, weight_attr = None, weights
    graph, attribute = _from_memory(source, weight_attr or "weight")
    if unweighted:
        return replace(graph, weights=np.ones(graph.vertices, np.int64), weight_scale=1)
    if weight_attr is not None and attribute is None and graph.vertices:
        raise InputError(f"no vertex has the attribute {weight_attr!r}")
    weights = attribute if weights is None else weights
    return graph if weights is None else _with_weights(graph, weights)


def _from_memory(source: Any, attribute: str) -> tuple[Graph, list[Any] | None]:
    """The graph, and the attribute's values if any vertex has it."""
    if isinstance(source, Graph):
        return source, None
    # A library that was never imported cannot have made the graph, so none is imported here.
    sparse, igraph, networkx = map(sys.modules.get, ["scipy.sparse", "igraph", "networkx"])
    if sparse and sparse.issparse(source):
        return _from_matrix(source), None
    if igraph and isinstance(source, igraph.Graph):
        known = source.vs.attributes()
        ids = tuple(source.vs["name"]) if "name" in known else range(source.vcount())
        graph = _from_pairs(ids, source.get_edgelist(), "igraph")
        values = source.vs[attribute] if attribute in known else []
    elif networkx and isinstance(source, networkx.Graph):
        index = {node: v for v, node in enumerate(source)}
        graph = _from_pairs(tuple(index), ((index[u], index[v]) for u, v in source.edges()), "networkx")
        values = [value for _, value in source.nodes(data=attribute)]
    else:
        raise TypeError(
            f"cannot use a {type(source).__name__} as a graph. Pass a path, a balsep_cli.Graph, "
            "a scipy.sparse matrix, an igraph.Graph or a NetworkX graph."
        )
    return graph, values if any(value is not None for value in values) else None


def _from_matrix(matrix: Any) -> Graph:
    """The pattern of A + Aᵀ. A stored zero counts, as it does in a factorisation."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix has shape {matrix.shape}", "An adjacency matrix is square.")
    n, entries = matrix.shape[0], matrix.tocoo(copy=True)
    # The zeros in these two layouts are padding.
    if matrix.format in ("bsr", "dia"):
        entries.eliminate_zeros()
    # A diagonal and an unsymmetric pattern are ordinary in a matrix, so neither is worth a warning.
    return replace(from_edges(n, entries.row, entries.col, ids=range(n), format="scipy"), warnings=())


def _from_pairs(ids: Sequence[Hashable], edges: Iterable[tuple[int, int]], format: str) -> Graph:
    ends = np.fromiter(chain.from_iterable(edges), np.int64)
    return from_edges(len(ids), ends[::2], ends[1::2], ids=ids, format=format)


def _with_weights(graph: Graph, weights: PerVertex) -> Graph:
    amounts, scale, warnings = scale_weights(
        _in_vertex_order(graph, weights, "weight"), lambda vertex: (repr(graph.id_of(vertex)), None)
    )
    return replace(graph, weights=amounts, weight_scale=scale, warnings=(*graph.warnings, *warnings))


def as_labels(graph: Graph, partition: FilePath | Result | PerVertex) -> Labels:
    if isinstance(partition, str | os.PathLike):
        return formats.read_partition(partition, graph)
    values = _in_vertex_order(graph, partition.labels if isinstance(partition, Result) else partition, "part")
    wrong = np.flatnonzero(~np.isin(values, (SIDE_A, SIDE_B, SEPARATOR)))
    if len(wrong):
        raise InputError(
            f"vertex {graph.id_of(wrong[0])!r} has the part {values[wrong[0]]}", "Use 0, 1 or 2."
        )
    return values.astype(np.int8)


def _in_vertex_order(graph: Graph, given: PerVertex, noun: str) -> np.ndarray:
    """Anything but an array is kept as objects, so that no large or exact number is rounded."""
    if isinstance(given, Mapping):
        values = np.empty(graph.vertices, object)
        for vertex in range(graph.vertices):
            if (name := graph.id_of(vertex)) not in given:
                raise InputError(f"vertex {name!r} has no {noun}", "Give one for every vertex.")
            values[vertex] = given[name]
    else:
        values = np.asarray(given) if isinstance(given, np.ndarray) else np.fromiter(given, object)
    if values.shape != (graph.vertices,):
        found = f"{len(values):,} {noun}s" if values.ndim == 1 else f"{noun}s of shape {values.shape}"
        raise InputError(f"there are {found} for {graph.vertices:,} vertices", "Give one for each vertex.")
    return values
