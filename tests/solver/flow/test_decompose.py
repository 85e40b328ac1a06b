from collections import Counter

import numpy as np

from balsep_cli.solver.flow.decompose import decompose
from tests.support import problem_from_edges, random_problem


def plain_paths(n, tails, heads, units, seed):
    """The documented rule, one unit at a time, on an acyclic flow."""
    steps = [(arc, k) for arc in range(len(units)) for k in range(units[arc])]
    arrivals = [[step for step in steps if heads[step[0]] == v] for v in range(n)]
    departures = [[step for step in steps if tails[step[0]] == v] for v in range(n)]

    def turned(v, place):
        length = max(len(arrivals[v]), len(departures[v]))
        return (place + (v + 1) ** 2 * seed % 2**32 * length // 2**32) % length

    paths = []
    for start in range(n):
        for place in range(len(arrivals[start]), len(departures[start])):
            path = [start]
            while (place := turned(path[-1], place)) < len(departures[path[-1]]):
                step = departures[path[-1]][place]
                path.append(int(heads[step[0]]))
                place = arrivals[path[-1]].index(step)
            paths.append(path)
    return paths


def test_any_flow_becomes_simple_paths_with_the_same_sources_and_sinks():
    rng, cancelled = np.random.default_rng(0), 0
    for _ in range(200):
        problem = random_problem(rng, 12)
        n, heads = problem.n, problem.indices
        tails = np.repeat(np.arange(n), np.diff(problem.indptr))
        flow = rng.integers(0, 5, len(heads)) * (rng.random(len(heads)) < 0.6)
        seed = int(rng.integers(2**32) * (rng.random() < 0.8))
        result = decompose(problem, flow.copy(), seed)
        paths = plain_paths(n, tails[result.arcs], heads[result.arcs], result.units, seed)

        assert all(len(set(path)) == len(path) for path in paths)
        assert sum(len(path) - 1 for path in paths) == result.units.sum()
        assert (result.units <= flow[result.arcs]).all()
        net = np.bincount(result.walks.starts, result.walks.counts, n) - np.bincount(
            result.walks.ends, result.walks.counts, n
        )
        assert np.array_equal(net, np.bincount(tails, flow, n) - np.bincount(heads, flow, n))
        pairs = np.repeat([result.walks.starts, result.walks.ends], result.walks.counts, axis=1).T.tolist()
        assert Counter(map(tuple, pairs)) == Counter((path[0], path[-1]) for path in paths)
        load = Counter(v for path in paths for v in path[1:] + path[:-1])
        assert result.walks.load.tolist() == [load[v] for v in range(n)]
        cancelled += result.units.sum() < flow.sum()
    assert cancelled > 100


def test_a_pure_cycle_leaves_nothing():
    triangle = problem_from_edges(3, [(0, 1), (1, 2), (0, 2)])
    result = decompose(triangle, np.array([7, 0, 0, 7, 7, 0]), 1)
    assert len(result.arcs) == len(result.walks.starts) == result.walks.load.sum() == 0


def test_turns_pair_the_ends_of_a_line_at_random_where_a_plain_queue_mirrors_them():
    line = problem_from_edges(400, [(v, v + 1) for v in range(399)])
    tails = np.repeat(np.arange(400), np.diff(line.indptr))
    flow = np.minimum(tails + 1, 399 - tails) * (line.indices > tails)
    plain, turned = (decompose(line, flow, seed).walks for seed in (0, 2654435761))
    assert (plain.starts + plain.ends == 399).all()
    assert abs(np.corrcoef(turned.starts, turned.ends)[0, 1]) < 0.3
