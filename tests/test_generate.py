import networkx as nx
import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.traversal import count_components
from balsep_cli.errors import InputError
from tests.formats.views import assert_simple, edges

RANDOM_KINDS = {
    "delaunay": lambda n, seed: generate.delaunay(n, seed),
    "geometric": lambda n, seed: generate.geometric(n, 6, seed),
    "power_law": lambda n, seed: generate.power_law(n, 6, seed),
    "planted": lambda n, seed: generate.planted(n + 2, n // 100, 6, seed),
}


def as_networkx(graph):
    return nx.Graph(map(tuple, edges(graph)))


@pytest.mark.parametrize("shape", [(5,), (3, 4), (2, 1, 3), (2, 3, 4)])
def test_grids(shape):
    assert nx.is_isomorphic(as_networkx(generate.grid(*shape)), nx.grid_graph(shape))


@pytest.mark.parametrize("kind", RANDOM_KINDS)
def test_random_kinds_follow_their_seed_and_degree(kind):
    make = RANDOM_KINDS[kind]
    for n in range(4):
        assert_simple(make(n, 0))
    graph = make(2000, 1)
    assert 5.4 < 2 * graph.edges / graph.vertices < 6.3
    assert edges(graph) == edges(make(2000, 1)) != edges(make(2000, 2))
    assert graph.warnings == ()


def test_power_law_graphs_are_connected_and_have_hubs():
    graph = generate.power_law(2000, 4)
    assert count_components(graph) == 1
    assert np.diff(graph.indptr).max() > 100


def test_the_planted_separator_is_there():
    graph = as_networkx(generate.planted(62, 2, 16))
    cut = nx.minimum_node_cut(graph)
    graph.remove_nodes_from(cut)
    assert (len(cut), [len(part) for part in nx.connected_components(graph)]) == (2, [30, 30])


def test_random_weights_span_their_range():
    assert set(generate.with_random_weights(generate.grid(10, 10), 3).weights.tolist()) == {1, 2, 3}


@pytest.mark.parametrize(
    "make",
    [
        lambda: generate.grid(0, 3),
        lambda: generate.grid(10**5, 10**5),
        lambda: generate.delaunay(-1),
        lambda: generate.delaunay(5, seed=-1),
        lambda: generate.geometric(10**8, 100),
        lambda: generate.power_law(5, float("nan")),
        lambda: generate.planted(5, 4),
        lambda: generate.with_random_weights(generate.grid(3), 2**53),
    ],
)
def test_impossible_requests_are_refused(make):
    with pytest.raises(InputError):
        make()
