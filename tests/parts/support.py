"""A check of many parts and their optimum by brute force, in NetworkX and exact fractions."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx

from balsep_cli.formats.build import edge_pairs


def network(graph):
    found = nx.empty_graph(graph.vertices)
    found.add_edges_from(edge_pairs(graph).tolist())
    return found


def part_limit(rest, parts, imbalance, unit=1):
    """`unit` is the finest step of the sizes."""
    return math.floor((1 + Fraction(imbalance)) * math.ceil(Fraction(rest) / unit / parts)) * unit


def checked_parts(graph, labels, parts, imbalance="0.03", sizes=None, unit=1):
    """The size of each part, after asserting that they are valid. `graph` has the vertices 0 to n - 1."""
    labels, sizes = list(labels), sizes or [1] * len(graph)
    assert len(labels) == len(graph)
    assert set(labels) <= set(range(parts + 1))
    assert all(labels[u] == labels[v] or parts in (labels[u], labels[v]) for u, v in graph.edges)
    totals = [0] * (parts + 1)
    for label, size in zip(labels, sizes, strict=True):
        totals[label] += size
    assert max(totals[:-1]) <= part_limit(sum(totals[:-1]), parts, imbalance, unit)
    return totals[:-1]


def checked_components(graph, labels, limit, sizes=None):
    """The size of each component, after asserting that they are valid and numbered from the largest."""
    labels, sizes = list(labels), sizes or [1] * len(graph)
    found = list(nx.connected_components(graph.subgraph(v for v in graph if labels[v] != -1)))
    found.sort(key=lambda component: labels[min(component)])
    assert [{labels[v] for v in component} for component in found] == [{k} for k in range(len(found))]
    totals = [sum(sizes[v] for v in component) for component in found]
    assert totals == sorted(totals, reverse=True)
    assert max(totals, default=0) <= limit
    return totals


def optimum(graph, costs, sizes, fits):
    """The least cost of a separator for which `fits` accepts the sizes of the components."""
    sets = (gone for count in range(len(graph) + 1) for gone in combinations(graph, count))
    for gone in sorted(sets, key=lambda gone: sum(costs[v] for v in gone)):
        left = nx.connected_components(nx.restricted_view(graph, gone, []))
        if fits([sum(sizes[v] for v in component) for component in left]):
            return sum(costs[v] for v in gone)


def packs(pieces, loads, limit):
    if not pieces:
        return True
    tries = ([*loads[:k], loads[k] + pieces[0], *loads[k + 1 :]] for k in map(loads.index, set(loads)))
    return any(max(more) <= limit and packs(pieces[1:], more, limit) for more in tries)
