"""Answers and bounds for many parts, against code that shares nothing with the product."""

import os
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import balsep_cli
from balsep_cli import generate
from tests.parts.support import checked_components, checked_parts, network, optimum, packs, part_limit

SEEDS = range(int(os.environ.get("BALSEP_SEEDS", 60)))


def tiny(rng):
    """A graph, its weights and sizes, and the options that say so. Thirds have to be rounded."""
    n = int(rng.integers(2, 10))
    graph = nx.gnp_random_graph(n, rng.choice([1.5 / n, 3 / n, 0.5, 0.9]), seed=int(rng.integers(2**31)))
    low, high, unit = [(1, 1, 1), (1, 1, 1), (0, 3, 1), (1, 9, 1), (1, 10**12, 1), (1, 8, Fraction(1, 3))][
        rng.integers(6)
    ]
    weights = [unit * int(weight) for weight in rng.integers(low, high + 1, n)]
    by = rng.choice(["count", "weight"])
    options = {"weights": weights, "balance_by": by, "preset": rng.choice(["fast", "default", "default"])}
    return graph, weights, weights if by == "weight" else [1] * n, options


def assert_certified(graph, result, path, **options):
    result.write_certificate(path)
    options.pop("preset", None)
    verdict = balsep_cli.verify(graph, result, certificate=path, **options)
    assert verdict.valid, verdict.faults
    assert (verdict.weight, verdict.lower_bound, verdict.sides) == (
        result.weight,
        result.lower_bound,
        result.sides,
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_parts_of_tiny_graphs_are_valid_and_their_bounds_hold(seed, tmp_path):
    graph, costs, sizes, options = tiny(rng := np.random.default_rng(seed))
    parts, imbalance = int(rng.integers(2, min(len(graph), 5) + 1)), rng.choice(["0", "0.03", "0.5", "0.99"])
    options |= {"parts": parts, "imbalance": imbalance}
    result = balsep_cli.solve(graph, seed=seed, **options)
    # The limit is rounded to the weights' finest step, which is tiny for those that are no decimals.
    slack = any(Fraction(size).denominator > 1 for size in sizes)
    unit = Fraction(1, 3) if slack else 1
    checked_parts(
        graph, result.labels, parts, Fraction(imbalance) + slack * (1 + Fraction(imbalance)), sizes, unit
    )

    def fits(pieces):
        exact = (1 + Fraction(imbalance)) * sum(pieces) / parts
        return packs(pieces, [0] * parts, exact if slack else part_limit(sum(pieces), parts, imbalance))

    assert result.lower_bound <= float(optimum(graph, costs, sizes, fits))
    assert result.weight == pytest.approx(sum(costs[v] for v in result.separator))
    assert_certified(graph, result, tmp_path / "proof", **options)


@pytest.mark.parametrize("seed", SEEDS)
def test_components_of_tiny_graphs_are_valid_and_their_bounds_hold(seed, tmp_path):
    graph, costs, sizes, options = tiny(rng := np.random.default_rng(seed))
    limit = int(rng.integers(1, int(sum(sizes)) + 2))
    result = balsep_cli.solve(graph, seed=seed, max_component=limit, **options)
    found = checked_components(graph, result.labels, limit, sizes)
    best = optimum(graph, costs, sizes, lambda pieces: max(pieces, default=0) <= limit)
    assert result.lower_bound <= float(best) <= result.weight
    assert result.components_left == len(found)
    assert result.sides == pytest.approx([*found, 0, 0][:2])
    assert_certified(graph, result, tmp_path / "proof", max_component=limit, **options)


def test_a_limit_above_half_the_graph_does_not_make_two_sides():
    """Three paths of four each keep a limit of 7, though no two sides of 7 hold them."""
    graph = nx.disjoint_union_all([nx.path_graph(4)] * 3)
    assert balsep_cli.solve(graph, max_component=7).weight == 0
    graph.add_edges_from([(12, 0), (12, 4), (12, 8)])
    result = balsep_cli.solve(graph, max_component=7)
    assert (result.weight, result.lower_bound) == (1, 1)


@pytest.mark.parametrize("parts", [2, 3, 7, 12, 100])
def test_any_number_of_parts_of_a_mesh_are_even_and_connected(parts):
    mesh = generate.delaunay(6000, 1)
    graph, result = network(mesh), balsep_cli.solve(mesh, parts=parts, preset="fast")
    sizes = checked_parts(graph, result.labels, parts)
    assert list(result.sides) == sizes
    assert min(sizes) >= np.mean(sizes) / 2
    apart = sum(not nx.is_connected(graph.subgraph(np.flatnonzero(result.labels == k))) for k in range(parts))
    assert result.disconnected_parts == apart <= parts / 10
    # Hexagons in the plane would take about 1.6 times the root of the vertices times the parts.
    assert result.size < 1.6 * np.sqrt(6000 * parts) - 1.2 * np.sqrt(6000)


def test_the_default_is_lighter_than_fast_and_proves_half(tmp_path):
    mesh = generate.delaunay(2000, 2)
    fast, default = (balsep_cli.solve(mesh, parts=16, preset=preset) for preset in ("fast", "default"))
    assert default.weight < fast.weight
    assert default.lower_bound > 0.55 * default.weight
    assert default.stats["rounds"] > 0
    assert default.stats["bounds"]["sdp"] > 0
    assert_certified(mesh, default, tmp_path / "proof", parts=16)
    assert balsep_cli.solve(mesh, parts=16, eps=0.01).lower_bound < default.lower_bound


@pytest.mark.parametrize("options", [{"parts": 5}, {"max_component": "4%"}])
@pytest.mark.parametrize(
    "graph", [generate.grid(24, 24), generate.power_law(700, 2, 1)], ids=["mesh", "network"]
)
def test_the_threads_do_not_change_the_bytes(graph, options, tmp_path):
    answers = set()
    for threads in 1, 4:
        result = balsep_cli.solve(graph, threads=threads, **options)
        result.write_certificate(tmp_path / "proof")
        answers.add((result.labels.tobytes(), (tmp_path / "proof").read_bytes()))
    assert len(answers) == 1


@pytest.mark.parametrize(
    "graph", [generate.grid(40, 40), generate.power_law(1500, 2, 1)], ids=["mesh", "network"]
)
def test_a_run_with_no_time_still_answers(graph):
    result = balsep_cli.solve(graph, parts=6, time_limit=0)
    checked_parts(network(graph), result.labels, 6)
    assert result.status == "time-limit"
    assert result.size < graph.vertices / 2
    result = balsep_cli.solve(graph, max_component=40, time_limit=0)
    checked_components(network(graph), result.labels, 40)
    assert result.size < graph.vertices / 2


@pytest.mark.parametrize(
    ("graph", "options", "weight"),
    [
        (nx.star_graph(200), {"parts": 8}, 1),
        (nx.empty_graph(100), {"parts": 7}, 0),
        (nx.disjoint_union_all([nx.complete_graph(10)] * 12), {"parts": 4}, 0),
        (nx.path_graph(109), {"parts": 10}, 9),
        (nx.complete_graph(30), {"parts": 3}, 29),
        (nx.complete_bipartite_graph(3, 300), {"parts": 50}, 3),
        (nx.path_graph(109), {"max_component": 10}, 9),
        (nx.cycle_graph(41), {"max_component": 1}, 21),
        (nx.complete_graph(30), {"max_component": 4}, 26),
        (nx.balanced_tree(3, 5), {"max_component": 13}, 9),
        (nx.empty_graph(0), {"max_component": 3}, 0),
    ],
)
def test_shapes_whose_optimum_is_known(graph, options, weight):
    assert balsep_cli.solve(graph, **options).weight == weight


def test_the_search_avoids_dear_vertices_and_balances_by_weight():
    graph = network(generate.grid(30, 30))
    weights = [1 if v % 30 in (9, 19) else 50 for v in graph]
    assert balsep_cli.solve(graph, parts=3, imbalance="10%", weights=weights).weight == 60
    sizes = [1 + 9 * (v < 200) for v in graph]
    result = balsep_cli.solve(graph, parts=6, weights=sizes, balance_by="weight", preset="fast")
    assert list(result.sides) == checked_parts(graph, result.labels, 6, sizes=sizes)
    assert result.size < 140


def test_free_vertices_are_not_removed_for_nothing():
    graph = network(generate.grid(30, 30))
    weights = (np.random.default_rng(0).random(900) > 0.3).astype(int).tolist()
    assert balsep_cli.solve(graph, parts=4, weights=weights, preset="fast").size < 130


@pytest.mark.parametrize("preset", ["fast", "default"])
def test_pins_are_kept_at_little_cost(preset):
    graph = network(generate.grid(30, 30))
    pins = dict.fromkeys(range(30), 2) | dict.fromkeys(range(870, 900), 0) | {450: 1}
    result = balsep_cli.solve(graph, parts=3, pin=pins, preset=preset)
    checked_parts(graph, result.labels, 3)
    assert all(result.labels[v] == part for v, part in pins.items())
    assert result.weight <= 62
    verdict = balsep_cli.verify(graph, result, parts=3, pin={450: 2})
    assert verdict.faults == ("vertex 450 is pinned to part 2, but is in part 1",)


@pytest.mark.parametrize("seed", range(20))
def test_a_pin_is_not_given_up_for_vast_weights(seed):
    """With a part for nearly every vertex, the multipliers outgrow any cost."""
    rng, graph = np.random.default_rng(seed), nx.random_labeled_tree(16, seed=seed)
    weights, pins = rng.integers(1, 10**12, 16).tolist(), {0: 11}
    options = {"parts": 14, "imbalance": 0, "balance_by": "weight", "weights": weights, "pin": pins}
    with pytest.raises(balsep_cli.InputError, match=r"pins\. .* too large"):
        balsep_cli.solve(graph, preset="fast", **options)


def test_a_lone_vertex_that_is_too_large_counts_in_the_bound():
    graph = nx.disjoint_union(nx.path_graph(9), nx.empty_graph(2))
    result = balsep_cli.solve(graph, max_component=4, balance_by="weight", weights=[1] * 9 + [5, 5])
    assert (result.weight, result.lower_bound) == (11, 11)


def test_an_initial_answer_is_never_made_worse():
    mesh = generate.delaunay(1500, 3)
    for options in {"parts": 9}, {"max_component": 100}:
        good = balsep_cli.solve(mesh, **options)
        again = balsep_cli.solve(mesh, initial=good, preset="fast", **options)
        assert again.weight <= good.weight < balsep_cli.solve(mesh, preset="fast", **options).weight


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parts": 1}, "2 or more"),
        ({"parts": 2.5}, "2 or more"),
        ({"parts": 37}, "36 vertices cannot fill 37 parts"),
        ({"parts": 3, "balance": 0.4}, "balance= is a limit on two sides"),
        ({"parts": 3, "max_component": 5}, "each set the limit"),
        ({"max_component": 5, "imbalance": "3%"}, "each set the limit"),
        ({"max_component": 0}, "above 0"),
        ({"max_component": "150%"}, "up to 100%"),
        ({"max_component": 0.25}, "percent sign"),
        ({"max_component": "1%"}, "rounds down to none"),
        ({"parts": 3, "exact": True}, "exact=True is for one cut"),
        ({"parts": 3, "preset": "paper"}, "is for one cut"),
        ({"max_component": 5, "pin": {1: 0}}, "has none"),
        ({"parts": 3, "pin": {1: 0, 2: 2}}, "an edge joins vertex 1 in part 0 to vertex 2 in part 2"),
        ({"parts": 3, "pin": {1: 3}}, "0 to 2"),
        ({"parts": 3, "pin": dict.fromkeys(range(1, 14), 0)}, "part 0 is too large"),
        ({"parts": 3, "pin": dict.fromkeys(range(1, 13), 0)}, "found no partition that keeps these pins"),
        ({"parts": 3, "initial": [0] * 36}, "initial partition is not valid"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(options, message):
    with pytest.raises(balsep_cli.InputError, match=message):
        balsep_cli.solve(generate.grid(6, 6), **options)
