"""Graphs in forms that are easy to compare."""

from fractions import Fraction

import networkx as nx

MESH = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5), first_label=1)
MESH_EDGES = {frozenset(map(str, edge)) for edge in MESH.edges}


def ids(graph):
    return [str(graph.id_of(v)) for v in range(graph.vertices)]


def edges(graph):
    names = ids(graph)
    rows = (graph.indices[graph.indptr[v] : graph.indptr[v + 1]] for v in range(graph.vertices))
    return {frozenset((names[v], names[u])) for v, row in enumerate(rows) for u in row}


def path_edges(names):
    return {frozenset(names[k : k + 2]) for k in range(len(names) - 1)}


def weights(graph):
    return [Fraction(int(weight), graph.weight_scale) for weight in graph.weights]


def assert_simple(graph):
    arcs = set()
    assert graph.indptr[0] == 0
    assert len(graph.weights) == graph.vertices == len(set(ids(graph)))
    for v in range(graph.vertices):
        row = graph.indices[graph.indptr[v] : graph.indptr[v + 1]].tolist()
        assert row == sorted(set(row) - {v})
        arcs |= {(v, u) for u in row}
    assert arcs == {(u, v) for v, u in arcs}
