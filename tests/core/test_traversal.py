"""The foundation's walks, against NetworkX."""

import networkx as nx
import numpy as np
import pytest

from balsep_cli.core.csr import reverse_arcs
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.core.traversal import clustered, components, hops_from, peel_leaves
from tests.support import problem_from_edges


def sparse_graphs():
    rng = np.random.default_rng(0)
    for seed in range(60):
        n = int(rng.integers(1, rng.choice([12, 700])))
        graph = nx.gnm_random_graph(n, int(n * rng.uniform(0, 1.5)), seed=seed)
        yield graph, problem_from_edges(n, list(graph.edges), sizes=rng.integers(1, 5, n).tolist()), rng


def test_components_leave_out_the_excluded_vertices():
    for graph, problem, rng in sparse_graphs():
        excluded = rng.random(problem.n) < 0.2
        expected = sorted(map(sorted, nx.connected_components(graph.subgraph(np.flatnonzero(~excluded)))))
        component_of, order, ends, sizes = components(problem, problem.sizes, excluded)
        assert [sorted(each) for each in np.split(order, ends)[1:-1]] == expected
        assert [np.flatnonzero(component_of == k).tolist() for k in range(len(sizes))] == expected
        assert sizes.tolist() == [problem.sizes[each].sum() for each in expected]
        assert sorted(clustered(problem, order)) == sorted(order)


def test_hops_are_the_lengths_of_shortest_paths():
    for graph, problem, _ in sparse_graphs():
        expected = nx.shortest_path_length(graph, 0)
        assert hops_from(problem, 0).tolist() == [expected.get(v, -1) for v in graph]


def test_peeling_leaves_the_two_core_and_gives_each_root_the_size_of_its_trees():
    for graph, problem, _ in sparse_graphs():
        rows, sizes = (problem.indptr, problem.indices), problem.sizes.copy()
        peeled, roots, tops = peel_leaves(*rows, np.diff(problem.indptr), problem.costs, sizes, 10**9)
        assert set(graph) - set(peeled.tolist()) == set(nx.k_core(graph, 2))
        is_root = roots == np.arange(problem.n)
        assert (sizes[is_root] == np.bincount(roots, problem.sizes, problem.n)[is_root]).all()
        assert all(graph.has_edge(tops[v], roots[v]) for v in np.flatnonzero(~is_root))


def test_a_leaf_stays_if_it_is_too_large_or_cheaper_than_its_parent():
    star = problem_from_edges(4, [(0, 1), (0, 2), (0, 3)], costs=[2, 1, 2, 2], sizes=[1, 1, 1, 6])
    rows = star.indptr, star.indices, np.diff(star.indptr)
    assert peel_leaves(*rows, star.costs, star.sizes.copy(), 5)[0].tolist() == [2]


def test_each_arc_knows_its_reverse_unless_stopped():
    stop = Stop()
    for _, problem, _ in sparse_graphs():
        tails = np.repeat(np.arange(problem.n), np.diff(problem.indptr))
        reverse = reverse_arcs(problem.indptr, problem.indices, stop)
        assert (problem.indices[reverse] == tails).all()
        assert (tails[reverse] == problem.indices).all()
    stop.request("interrupted")
    with pytest.raises(Stopped):
        reverse_arcs(problem.indptr, problem.indices, stop)
