"""Where weights must be rounded, every claim is held against exact fractions."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

from balsep_cli import read_graph, solve, verify


def is_valid(graph, labels, sizes, limit):
    heaviest = max(
        sum(size for size, label in zip(sizes, labels, strict=True) if label == side) for side in (0, 1)
    )
    return heaviest <= limit and all(labels[u] + labels[v] != 1 for u, v in graph.edges)


def weight_of(labels, exact):
    return sum(weight for weight, label in zip(exact, labels, strict=True) if label == 2)


def test_thirds_that_fit_exactly_need_no_separator():
    graph, options = nx.Graph({0: [1], 2: []}), {"balance": "1/2", "balance_by": "weight"}
    options["weights"] = {0: 1 / 3, 1: 1 / 3, 2: 2 / 3}
    result = solve(graph, **options)
    assert (result.weight, result.optimal) == (0, True)
    assert verify(graph, {0: 0, 1: 0, 2: 1}, **options)


@pytest.mark.parametrize("by", ["count", "weight"])
def test_no_claim_is_false_for_the_weights_as_given(by):
    rng = random.Random(1)
    for _ in range(30):
        graph = nx.gnm_random_graph(5, rng.randrange(5), rng)
        weights = [Fraction(rng.randint(1, 3), 3) + Fraction(rng.randint(-1, 1), 10**17) for _ in graph]
        sizes = weights if by == "weight" else [1] * 5
        limit = Fraction(sum(sizes), 2)
        options = {"weights": weights, "balance": "1/2", "balance_by": by}
        every = {
            labels: is_valid(graph, labels, sizes, limit) for labels in itertools.product(range(3), repeat=5)
        }
        best = min(weight_of(labels, weights) for labels, valid in every.items() if valid)
        result = solve(graph, threads=1, preset="fast" if by == "weight" else "default", **options)
        found = tuple(result.labels.tolist())
        assert every[found]
        assert result.weight == float(weight_of(found, weights))
        assert result.lower_bound <= float(best)
        assert not result.optimal or weight_of(found, weights) == best
        for labels in rng.sample(sorted(every), 12):
            assert verify(graph, labels, **options).valid == every[labels]


def test_a_certificate_whose_limit_ignores_the_rounding_still_opens_and_proves_only_what_is_true(tmp_path):
    (tmp_path / "g.edges").write_text("a b\nc\nc c\n")
    (tmp_path / "w").write_text(f"a {1 / 3}\nb {1 / 3}\nc {2 / 3}\n")
    graph, options = (
        read_graph(tmp_path / "g.edges", weights=tmp_path / "w"),
        {"balance": 0.5, "balance_by": "weight"},
    )
    narrow = solve(replace(graph, exact_weights=None), **options)
    assert narrow.lower_bound > 0
    narrow.write_certificate(tmp_path / "c")
    found = verify(graph, [0, 0, 1], certificate=tmp_path / "c", **options)
    assert (found.valid, found.lower_bound) == (True, 0)
