"""The SDP checker on evidence that no solver of ours would write."""

import itertools

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.errors import InputError
from balsep_cli.proof import sdp_spectrum as spectrum
from balsep_cli.proof.sdp import SINCE_VERSION_2
from balsep_cli.proof.sdp_paths import MAX_FLOW_STEPS
from tests.solver.mmwu.support import (
    checked,
    finished_search,
    has_flows,
    problem_of,
    read_graph_and_load,
    sdp_bound,
)
from tests.support import brute_force_optimum, problem_from_edges, random_problem


def honest(problem, best_weight):
    if not has_flows(problem):
        return {}
    return dict(sdp_bound(finished_search(problem, best_weight, rounds=2), best_weight).evidence.arrays)


def arbitrary(problem, rng):
    """Well-formed evidence with flows that conserve nothing."""
    n, slots = problem.n, len(problem.indices)
    tails = np.repeat(np.arange(n), np.diff(problem.indptr))
    heights = [rng.random(n) for _ in range(3)]
    flows = [np.flatnonzero((rng.random(slots) < 0.8) & (up[tails] < up[problem.indices])) for up in heights]
    return {
        "edge_shares": rng.integers(0, 300, n),
        "flow_lengths": np.array([len(arcs) for arcs in flows]),
        "flow_multipliers": rng.integers(0, 300, 3),
        "flow_seeds": rng.integers(0, 2**32, 3),
        "arc_gaps": np.concatenate([np.diff(arcs, prepend=-1) - 1 for arcs in flows]),
        "arc_units": rng.integers(0, 4, sum(map(len, flows))),
        "triangles": rng.integers(0, n, (2, 3)),
        "triangle_amounts": rng.integers(0, 100, 2),
        "y": rng.normal(300, 300, n),
        "mu": rng.exponential(300 / max(problem.total_size, 1), 1),
        "eigenvalue": np.array([-4.0]),
        "lanczos_steps": np.array([100]),
    }


def matrix_of(problem, arrays):
    graph, _ = read_graph_and_load(problem, arrays)
    return spectrum.ScaledMatrix(graph, problem.sizes, arrays["y"].astype(float), arrays["mu"][0])


def with_best_eigenvalue(problem, arrays):
    lowest = np.linalg.eigvalsh(matrix_of(problem, arrays).dense())[0]
    return arrays | {"eigenvalue": np.array([lowest - 2 * spectrum.ROUNDING])}


def test_loads_pay_for_what_any_separator_cuts_of_h():
    """The combinatorial step of the proof, for every partition of small graphs, balanced or not."""
    rng, checked = np.random.default_rng(0), 0
    for _ in range(60):
        problem = random_problem(rng, 7)
        try:
            graph, load = read_graph_and_load(problem, arbitrary(problem, rng))
        except InputError:
            continue
        tails = np.repeat(np.arange(problem.n), np.diff(problem.indptr))
        signs = np.array(list(itertools.product([1, -1, 0], repeat=problem.n)))
        signs = signs[(signs[:, tails] * signs[:, problem.indices] >= 0).all(axis=1)]
        between = graph.toarray() - np.diag(graph.diagonal())
        expected = between.sum() - ((signs @ between) * signs).sum(axis=1)
        assert (2 * (signs == 0) @ load >= expected).all()
        checked += 1
    assert checked > 40


def test_arbitrary_evidence_never_proves_more_than_the_optimum():
    rng, positive = np.random.default_rng(1), 0
    for _ in range(200):
        problem = random_problem(rng, 9)
        try:
            arrays = with_best_eigenvalue(problem, arbitrary(problem, rng))
        except InputError:
            continue
        assert np.abs(np.linalg.eigvalsh(matrix_of(problem, arrays).dense())).max() <= 2
        bound, _ = checked(problem, arrays)
        assert bound <= brute_force_optimum(problem)
        positive += bound > 0
    assert positive > 20


def mutated(array, rng):
    array, place = array.copy(), rng.integers(max(array.size, 1))
    odd = [0, 1, -1, 2**31, 2**53, 2**63 - 1][rng.integers(6)]
    match rng.integers(8):
        case 0:
            return array.astype([np.float32, np.int8, np.uint64, bool, np.float64][rng.integers(5)])
        case 1:
            return [array[1:], array[None], np.append(array, array), np.array(odd)][rng.integers(4)]
        case 2:
            return rng.permutation(array)
        case 3:
            return array * 0
        case 4:
            return array * np.array(3, dtype=array.dtype)
        case 5:
            return (array / 2).astype(array.dtype)
    if array.dtype.kind == "f":
        odd = [odd, np.nan, np.inf, 1e30, -1e30, 1e-320][rng.integers(6)]
    array = array.astype(np.float64 if array.dtype.kind == "f" else np.int64)
    array.flat[place : place + 1] = odd
    return array


def test_no_change_to_honest_evidence_gets_a_bound_above_the_optimum():
    rng, accepted, refused = np.random.default_rng(2), 0, 0
    for _ in range(25):
        problem = random_problem(rng, 9)
        optimum = brute_force_optimum(problem)
        arrays = honest(problem, optimum)
        for _ in range(80 if arrays else 0):
            with np.errstate(all="ignore"):
                changes = {name: mutated(arrays[name], rng) for name in rng.choice(list(arrays), 2)}
            try:
                bound, _ = checked(problem, arrays | changes)
            except InputError:
                refused += 1
            else:
                accepted += 1
                assert bound <= optimum
    assert min(accepted, refused) > 100


@pytest.mark.parametrize(("side", "method"), [(10, "Cholesky"), (30, "Lanczos")])
def test_an_eigenvalue_just_too_high_is_refused(side, method):
    problem = problem_of(generate.grid(side, side))
    arrays = honest(problem, side)
    assert method in checked(problem, arrays)[1]
    lowest = np.linalg.eigvalsh(matrix_of(problem, arrays).dense())[:1]
    assert arrays["eigenvalue"] < lowest
    with pytest.raises(InputError, match="eigenvalue"):
        checked(problem, arrays | {"eigenvalue": lowest + 1e-9, "lanczos_steps": np.array([50])})


def test_the_lowest_ritz_value_is_found_from_below():
    rng = np.random.default_rng(0)
    for steps in 1, 2, 60, 400:
        diagonal, beside = rng.uniform(-1, 1, steps), rng.uniform(0, 0.5, steps - 1)
        lowest = np.linalg.eigvalsh(np.diag(diagonal) + np.diag(beside, -1))[0]
        assert -1e-14 <= lowest - spectrum._lowest_ritz_value(diagonal.tolist(), beside.tolist()) < 1e-10


def test_lanczos_copes_with_a_matrix_that_is_zero():
    problem = problem_from_edges(1000, [])
    arrays = {name: array * 0 for name, array in arbitrary(problem, np.random.default_rng(0)).items()}
    arrays |= {"eigenvalue": np.array([-0.1]), "lanczos_steps": np.array([100])}
    assert checked(problem, arrays)[0] == 0


@pytest.mark.parametrize(
    ("units", "fault"),
    [
        ([1, 0, 10**6 + 1, 10**6], "circles"),
        ([2, 1, 0, 0], "circles"),
        ([2**23, 0, 0, 0], "too many paths"),
        ([MAX_FLOW_STEPS] * 4, "too long"),
    ],
)
def test_a_few_bytes_cannot_ask_for_much_work(units, fault):
    problem = problem_from_edges(3, [(0, 1), (1, 2)])
    flow = {
        "flow_lengths": [4],
        "flow_multipliers": [1],
        "flow_seeds": [0],
        "arc_gaps": [0] * 4,
        "arc_units": units,
    }
    arrays = arbitrary(problem, np.random.default_rng(0)) | {name: np.array(flow[name]) for name in flow}
    with pytest.raises(InputError, match=fault):
        checked(problem, arrays)


def test_missing_arrays_and_empty_graphs_are_refused():
    problem = problem_of(generate.grid(4, 4))
    arrays = honest(problem, 4)
    for name in arrays.keys() - SINCE_VERSION_2:
        with pytest.raises(InputError, match="expected arrays"):
            checked(problem, {other: arrays[other] for other in arrays if other != name})
    with pytest.raises(InputError, match="without vertices"):
        checked(problem_from_edges(0, []), arrays)
