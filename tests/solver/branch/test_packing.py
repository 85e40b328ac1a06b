"""Components that do not pack: the optimum is found, and its certificate proves it."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from balsep_cli import solve, verify
from balsep_cli.partition import check_partition
from balsep_cli.settings import Settings
from balsep_cli.solver.branch import tables
from balsep_cli.solver.branch.packer import Packer
from balsep_cli.solver.refine.reduction import reduce_problem
from balsep_cli.solver.runtime.run import Run
from tests.solver.branch.support import milp_optimum
from tests.support import brute_force_optimum, problem_from_edges, proven_bound

CYCLE, CLIQUE, GRID = nx.cycle_graph, nx.complete_graph, nx.grid_2d_graph


def packed(problem):
    """The packer alone, from the separator that holds every vertex."""
    run = Run(problem, Settings(exact=True))
    reduction = reduce_problem(problem)
    packer = Packer(run, reduction if reduction.core.n else reduce_problem(problem, False))
    packer.advance(1e12)
    return run


def scattered_problem(rng, most_vertices):
    """A few kinds of component, each some number of times, with the vertices shuffled."""
    low, high = rng.choice([(1, 1), (1, 1), (1, 4), (0, 2), (1, 1000)])
    edges, costs = [], []
    while len(costs) < most_vertices - 2:
        n = rng.randint(2, min(most_vertices // 2, most_vertices - len(costs), 9))
        part = nx.compose(nx.path_graph(n), nx.gnp_random_graph(n, rng.choice([0, 0.4, 1]), rng))
        weights = [rng.randint(low, high) for _ in part]
        for _ in range(min(rng.randint(1, 5), (most_vertices - len(costs)) // n)):
            edges += [(u + len(costs), v + len(costs)) for u, v in part.edges]
            costs += weights
    place = rng.sample(range(len(costs)), len(costs))
    costs = np.array(costs)[np.argsort(place)]
    edges = [(place[u], place[v]) for u, v in edges]
    c = rng.choice([Fraction(1, 2), Fraction(1, 2), Fraction(12, 25)])
    return problem_from_edges(len(costs), edges, costs, rng.choice([None, costs]), c)


def check_seed(seed, most_vertices=13):
    """The number of cases in the certificate, or None if the packer left the problem to others."""
    problem = scattered_problem(random.Random(seed), most_vertices)
    run = packed(problem)
    if not run.over:
        return None
    check = check_partition(problem, run.labels)
    optimum = (brute_force_optimum if problem.n < 15 else milp_optimum)(problem)
    assert check.valid
    assert check.weight == run.weight == optimum == proven_bound(problem, run.bound.evidence)
    return len(run.bound.evidence.arrays.get("cases", ()))


def test_tables_alone_give_the_optimum():
    assert [check_seed(seed) for seed in range(40)].count(0) > 30


def test_the_cases_for_components_without_a_table_give_the_optimum(monkeypatch):
    monkeypatch.setattr(tables, "MAX_SWEEP_ROWS", 24)
    assert sum((check_seed(seed) or 0) > 1 for seed in range(80)) >= 2


@pytest.mark.parametrize(
    ("parts", "optimum"),
    [
        ([CYCLE(4)] * 19, 2),
        ([CYCLE(7)] * 101, 2),
        ([CLIQUE(10)] * 21, 5),
        ([GRID(4, 4)] * 19, 4),
        ([GRID(12, 12), *[CYCLE(4)] * 41], 2),
    ],
)
def test_alike_components_at_an_even_split(parts, optimum, tmp_path):
    graph = nx.disjoint_union_all(parts)
    result = solve(graph, balance="1/2", exact=True, preset="fast")
    result.write_certificate(tmp_path / "proof")
    found = verify(graph, result, balance="1/2", certificate=tmp_path / "proof")
    assert (result.weight, result.optimal, found.lower_bound, found.optimal) == (optimum, True, optimum, True)


def test_pins_and_threads_change_nothing_else(tmp_path):
    graph, options = nx.disjoint_union_all([CYCLE(4)] * 19), {"balance": "1/2", "pin": {0: 0, 4: 1, 9: 1}}
    one, two = (solve(graph, exact=True, preset="fast", threads=count, **options) for count in (1, 2))
    assert one.labels.tolist() == two.labels.tolist()
    one.write_certificate(tmp_path / "proof")
    found = verify(graph, two, certificate=tmp_path / "proof", **options)
    assert (found.weight, found.optimal) == (2, True)
