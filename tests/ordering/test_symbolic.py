from dataclasses import astuple

import numpy as np
import pytest

from balsep_cli.api.order_result import td_bytes
from balsep_cli.graph import Graph
from balsep_cli.ordering.symbolic import analyse, factor_pixels, positions_in, sum_of_squares
from tests.ordering.support import decomposition_width, eliminated, graph_of, graphs, plain_costs


def test_the_counts_are_those_of_plain_elimination():
    for graph, rng in graphs(300, 40):
        order = rng.permutation(graph.vertices).astype(np.int32)
        assert astuple(analyse(graph, order).costs) == plain_costs(graph, order)


def test_a_factor_too_large_to_hold_is_counted():
    """With its centre first, a star fills completely."""
    n = 3_200_000
    star = Graph(
        np.r_[0, np.arange(n - 1, 2 * n - 1)].astype(np.int32),
        np.r_[np.arange(1, n), np.zeros(n - 1)].astype(np.int32),
        np.ones(n, np.int64),
    )
    costs = analyse(star, np.arange(n, dtype=np.int32)).costs
    assert astuple(costs) == (n * (n + 1) // 2, n * (n + 1) * (2 * n + 1) // 6, n, n - 1, 1)
    assert costs.flops > 2**63


def test_squares_add_up_past_64_bits():
    assert sum_of_squares(np.full(1000, 499_999_999)) == 1000 * 499_999_999**2


@pytest.mark.parametrize("order", [[0, 1], [0, 1, 1], [0, 1, 3], [-1, 0, 1], [0, 1, 2, 2]])
def test_only_a_permutation_reaches_the_kernels(order):
    with pytest.raises(ValueError, match="not a permutation"):
        positions_in(np.array(order, np.int32), 3)


def test_the_picture_has_ink_exactly_where_the_factor_has_nonzeros():
    for graph, rng in graphs(60, 60):
        n, order = graph.vertices, rng.permutation(graph.vertices).astype(np.int32)
        pixels = int(rng.integers(1, n + 1))
        expected = np.eye(pixels, dtype=bool)
        for k, column in enumerate(eliminated(graph, order)):
            expected[[row * pixels // n for row in range(n) if column >> row & 1], k * pixels // n] = True
        assert (factor_pixels(graph, order, pixels) == expected).all()


def test_any_order_gives_a_tree_decomposition_of_its_width():
    for graph, rng in [*graphs(150, 40), (graph_of(1, []), np.random.default_rng(0))]:
        factor = analyse(graph, rng.permutation(graph.vertices).astype(np.int32))
        assert decomposition_width(td_bytes(factor).decode(), graph) == factor.costs.width
    assert td_bytes(analyse(graph_of(0, []), np.empty(0, np.int32))) == b"s td 0 0 0\n"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("s td 2 2 4\nb 1 1 2\nb 2 3 4\n1 2", "an edge is in no bag"),
        ("s td 3 2 4\nb 1 1 2\nb 2 2 3\nb 3 3 4\n1 3\n2 3", "bags are apart"),
        ("s td 3 2 4\nb 1 1 2\nb 2 2 3\nb 3 3 4\n1 2\n2 1", "a cycle"),
    ],
)
def test_the_validator_refuses_what_is_no_tree_decomposition(text, fault):
    with pytest.raises(AssertionError, match=fault):
        decomposition_width(text, graph_of(4, [(0, 1), (1, 2), (2, 3)]))
