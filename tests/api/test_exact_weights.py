"""With `exact`, the answer is the optimum for the weights as given, by a brute force over fractions."""

import itertools
import math
import random
import tracemalloc
from fractions import Fraction

import networkx as nx
import pytest

from balsep_cli import solve, verify
from balsep_cli.api import measure
from balsep_cli.solver.branch import tuning, unrounded

HALF = {"balance": "1/2", "balance_by": "weight"}
WEIGHTS = [
    lambda rng: rng.randint(0, 4) / 3,
    lambda rng: rng.randint(1, 7) / rng.choice([3, 7]),
    lambda rng: Fraction(rng.randint(0, 4), rng.choice([1, 3, 7])),
    lambda rng: (
        Fraction(rng.randint(1, 3), 3) + Fraction(rng.randint(-1, 1), 10 ** rng.choice([17, 40, 700]))
    ),
    lambda rng: rng.choice([1e-300, 3e-20, 1e-20, 1 / 3, 1, 1e14, 1e14 / 3]),
    lambda rng: rng.choice([Fraction(1, 3 * 10**30), Fraction(2, 7), 1 / 7, 10**13, 0]),
    lambda rng: rng.random(),
]


def as_fractions(weights):
    return [Fraction(repr(weight)) if isinstance(weight, float) else Fraction(weight) for weight in weights]


def valid_partitions(graph, exact, options):
    """Each with its weight."""
    unit = math.lcm(*(weight.denominator for weight in exact))
    costs = [int(weight * unit) for weight in exact]
    sizes = costs if options["balance_by"] == "weight" else [1] * len(graph)
    limit, found = (1 - Fraction(options["balance"])) * sum(sizes), {}
    places = [[options["pin"][v]] if v in options.get("pin", ()) else range(3) for v in graph]
    for labels in itertools.product(*places):
        if all(labels[u] + labels[v] != 1 for u, v in graph.edges):
            a, b = (
                sum(size for size, at in zip(sizes, labels, strict=True) if at == side) for side in (0, 1)
            )
            if max(a, b) <= limit:
                found[labels] = Fraction(sum(c for c, at in zip(costs, labels, strict=True) if at == 2), unit)
    return found


def check_seed(seed, folder, most_vertices=6):
    rng = random.Random(seed)
    n, draw = rng.randint(2, most_vertices), rng.choice(WEIGHTS)
    graph = nx.path_graph(n) if rng.random() < 0.2 else nx.gnm_random_graph(n, rng.randrange(2 * n), rng)
    options = {
        "weights": [draw(rng) for _ in graph],
        "balance": rng.choice(["1/2", "1/2", "1/3", "3/7"]),
        "balance_by": rng.choice(["count", "weight", "weight"]),
        "pin": {v: rng.randrange(2) for v in rng.sample(range(n), rng.choice([0, 0, 1, 2]))},
    }
    if not (valid := valid_partitions(graph, as_fractions(options["weights"]), options)):
        with pytest.raises(ValueError, match="no partition can keep these pins"):
            solve(graph, exact=True, **options)
        return
    best = min(valid.values())
    result = solve(graph, exact=True, seed=seed, preset="fast" if seed % 20 else "default", **options)
    assert valid[tuple(result.labels.tolist())] == best
    assert (result.weight, result.lower_bound, result.optimal) == (float(best), float(best), True)
    result.write_certificate(folder / "proof")
    found = verify(graph, result, certificate=folder / "proof", **options)
    assert found.valid
    assert found.lower_bound <= float(best)
    assert found.optimal == (result.bound_note is None)
    labels = tuple(rng.choice([label, label, rng.randrange(3)]) for label in rng.choice(list(valid)))
    assert verify(graph, labels, **options).valid == (labels in valid)
    (folder / "bare").write_text("".join(f"{v}\n" for v in graph if labels[v] == 2))
    packs = any([at == 2 for at in each] == [at == 2 for at in labels] for each in valid)
    # A file with a line for each vertex is a partition.
    assert set(labels) == {2} or verify(graph, folder / "bare", **options).valid == packs


def gives_up(_):
    yield 0
    return False


@pytest.fixture(params=["both searches", "branching alone", "long denominators"])
def way(request, monkeypatch):
    if request.param == "branching alone":
        monkeypatch.setattr(unrounded._Settler, "_by_tables", gives_up)
    if request.param == "long denominators":
        monkeypatch.setattr(measure, "MAX_SCALE_BITS", 0)
    return request.param


def test_tiny_problems(way, tmp_path):
    for seed in range(20):
        check_seed(len(way) * 1000 + seed, tmp_path)


def test_a_path_of_thirds_in_every_order():
    for weights in set(itertools.permutations([1, 1, 1, 2 / 3, 1 / 3])):
        best = min(valid_partitions(nx.path_graph(5), as_fractions(weights), HALF).values())
        result = solve(nx.path_graph(5), weights=weights, exact=True, preset="fast", **HALF)
        assert (result.weight, result.optimal) == (float(best), True)


def test_tiny_weights_beside_huge_ones_are_still_told_apart():
    rng = random.Random(0)
    tiny = [rng.choice([1, 1, 3, None]) for _ in range(64)]
    options = {"exact": True, "preset": "fast", "threads": 1}
    whole = solve(nx.grid_2d_graph(8, 8), weights=[each or 1000 for each in tiny], **options)
    weights = [Fraction(each, 10**20) if each else 10**12 for each in tiny]
    result = solve(nx.grid_2d_graph(8, 8), weights=weights, **options)
    assert (result.weight, result.optimal) == (whole.weight / 10**20, True)


def test_a_run_that_cannot_settle_the_ties_says_so(monkeypatch):
    monkeypatch.setattr(tuning, "LEAST_TIE_WORK", 0)
    monkeypatch.setattr(tuning, "PASSES_PER_NODE", 0)
    result = solve(nx.path_graph(5), weights=[1, 1, 1, 2 / 3, 1 / 3], exact=True, **HALF)
    assert not result.optimal
    assert result.lower_bound <= 1
    assert "not proven optimal" in result.bound_note
    assert result.bound_note in result.warnings


@pytest.mark.parametrize("by", ["count", "weight"])
def test_fractions_with_a_long_common_denominator_take_little_memory(by):
    graph, weights = nx.path_graph(5000), [Fraction(1, k) for k in range(1, 5001)]
    tracemalloc.start()
    result = solve(graph, weights=weights, balance_by=by, preset="fast")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # One number over that denominator for each vertex would take 4.5 MB.
    assert peak < 4_000_000
    assert result.weight == float(sum(weights[v] for v in result.separator))
    if by == "weight":
        sides = (float(sum(weights[v] for v in side)) for side in (result.side_a, result.side_b))
        assert (*result.sides, result.max_side) == (*sides, float(sum(weights) * 2 / 3))
