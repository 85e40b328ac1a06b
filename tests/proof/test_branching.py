"""Trees that are written by hand or altered, and flows that lie. None may prove more than the optimum."""

import itertools
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from balsep_cli.errors import InputError
from balsep_cli.proof import branch_tree
from balsep_cli.proof.branch_tree import FLOW, FREE, KEPT, OPEN, SETS, VERTEX
from balsep_cli.proof.branching import FlowSource
from balsep_cli.proof.certificate import CertificateError, write_certificate
from balsep_cli.proof.check import check_certificate, check_evidence
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.kernels import spread_sides, value_of
from balsep_cli.solver.branch.network import find_flows
from tests.solver.branch.support import branched
from tests.support import brute_force_optimum, grid_problem, problem_from_edges, proven_bound, random_problem

# The optimum is 2. A lighter separator misses the left half or the right half.
RING = problem_from_edges(12, [(v, (v + 1) % 12) for v in range(12)])
LEFT, RIGHT = list(range(6)), list(range(6, 12))
# A vertex of the half is on side 0, and at a multiplier of 1 the rest of the ring flows into it.
CLOSED_LEFT, CLOSED_RIGHT = [VERTEX, 0, FLOW, 30], [VERTEX, 6, FLOW, 30]


def evidence(words, ceiling=1, scale=100, shift=0, problem=RING):
    arrays = {"terms": np.array([ceiling, scale, shift], np.int64), "tree": np.array(words, np.int64)}
    return Evidence("branching", arrays | {"groups": np.arange(problem.n, dtype=np.int32)})


def sets(*members, amount=100):
    return [SETS, 0, amount, len(members), *(word for each in members for word in (len(each), *each))]


HALVES = [*sets(LEFT, RIGHT), *CLOSED_LEFT, *CLOSED_RIGHT]


def test_a_tree_that_is_written_by_hand():
    assert proven_bound(RING, evidence(HALVES)) == 2


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (evidence([*sets(LEFT, RIGHT), *CLOSED_LEFT]), "ends before every case"),
        (evidence([*sets(LEFT), *CLOSED_LEFT]), "falls short"),
        (evidence([*sets(LEFT, LEFT), *CLOSED_LEFT, *CLOSED_LEFT]), "overlap"),
        (evidence([*sets(LEFT, RIGHT, amount=101), *CLOSED_LEFT, *CLOSED_RIGHT]), "overlap"),
        (
            evidence(
                [*sets([0, 2, 4, 6, 8, 10], [1, 3, 5, 7, 9, 11]), VERTEX, 0, FLOW, 30, VERTEX, 1, FLOW, 30]
            ),
            "short",
        ),
        (evidence([*sets(LEFT, [6, -1]), *CLOSED_LEFT, *CLOSED_RIGHT]), "not free"),
        (evidence([VERTEX, 0, *sets([0], [1])]), "not free"),
        (evidence([VERTEX, 0, VERTEX, 0]), "has its part already"),
        (evidence([VERTEX, 12]), "out of range"),
        (evidence([*sets(LEFT, RIGHT), *CLOSED_LEFT, OPEN]), "out of range"),
        (evidence([FLOW, 2**62]), "out of range"),
        (evidence([FLOW, -1]), "out of range"),
        (evidence([SETS, 0, 100, 10**15]), "out of range"),
        (evidence([*HALVES, FLOW, 0]), "after its last node"),
        (evidence([]), "ends before"),
        (evidence(HALVES, ceiling=2), "falls short"),
        (evidence(HALVES, ceiling=-1), "out of range"),
        (evidence(HALVES, scale=2**60), "units"),
        (evidence(HALVES, shift=-1), "units"),
        (evidence(HALVES, problem=grid_problem(3, 3)), "this graph's shape"),
        (Evidence("branching", {"tree": np.array(HALVES)}), "arrays of a branching tree"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_tree_is_refused_by_cause(bad, message):
    with pytest.raises(CertificateError, match=message):
        proven_bound(RING, bad)


def test_an_oversized_tree_is_refused(monkeypatch, tmp_path):
    with (tmp_path / "proof").open("wb") as file:
        write_certificate(file, RING, evidence(HALVES + [0] * 100))
    monkeypatch.setattr("balsep_cli.proof.limits.MAX_TREE_WORDS", 50)
    with pytest.raises(CertificateError, match="too large"):
        check_certificate(tmp_path / "proof", RING, FlowSource(find_flows))
    monkeypatch.setattr(branch_tree, "max_held_words", lambda _: 200)
    with pytest.raises(CertificateError, match="too deep"):
        proven_bound(RING, evidence(HALVES))


def test_the_file_of_version_3_is_still_accepted():
    stored = Path(__file__).parent / "data"
    verdict = check_certificate(
        stored / "grid-branching.v3.cert", grid_problem(12, 12), FlowSource(find_flows)
    )
    assert (verdict.kind, verdict.lower_bound) == ("branching", 10)
    pins = np.array([0, *[-1] * 142, 1], np.int8)
    verdict = check_certificate(stored / "pinned.v3.cert", grid_problem(12, 12), FlowSource(find_flows), pins)
    assert (verdict.kind, verdict.lower_bound) == ("branching", 10)


def networkx_flows(rules):
    problem = rules.problem
    arcs = list(
        zip(
            np.repeat(range(problem.n), np.diff(problem.indptr)).tolist(),
            problem.indices.tolist(),
            strict=True,
        )
    )

    def find(claim):
        network = nx.DiGraph([(("out", u), ("in", v)) for u, v in arcs])
        network.add_nodes_from(["source", "sink"])
        for v, part in enumerate(claim.state.tolist()):
            supply = {} if part == 1 - claim.side else {"capacity": claim.multiplier * int(rules.shares[v])}
            network.add_edge("source", ("in", v), **supply)
            limit = {FREE: {"capacity": int(claim.capacities[v])}, 2: {"capacity": 0}}.get(part, {})
            network.add_edge(("in", v), "sink" if part == claim.side else ("out", v), **limit)
        flows = nx.maximum_flow(network, "source", "sink")[1]
        return np.array([flows["out", u]["in", v] for u, v in arcs], np.int64)

    return find


def test_the_flows_may_come_from_any_code():
    problem = grid_problem(6, 7, costs=np.random.default_rng(0).integers(1, 5, 42))
    run = branched(problem)
    assert (
        check_evidence(problem, run.bound.evidence, flows=FlowSource(networkx_flows)).lower_bound
        == run.weight
    )


@pytest.mark.parametrize(
    "lie", [lambda f: 3 * f, lambda f: f * 0 + 2**62, lambda f: -f[::-1], lambda f: f[1:]]
)
def test_a_lying_flow_is_not_believed(lie):
    def liar(rules):
        honest = find_flows(rules)
        return lambda claim: np.ascontiguousarray(lie(honest(claim)))

    words = [
        *sets(LEFT[:4], [4, 5, 6, 7], [8, 9, 10, 11]),
        *(w for v in (0, 4, 8) for w in (VERTEX, v, FLOW, 90)),
    ]
    with pytest.raises(CertificateError, match="falls short"):
        check_evidence(RING, evidence(words, ceiling=2), flows=FlowSource(liar))


def test_the_flow_inequality_holds_for_any_amounts_on_the_arcs():
    rng, tight = np.random.default_rng(0), 0
    for _ in range(300):
        problem = random_problem(rng, max_n=6)
        state = rng.choice([0, 1, 2, KEPT, FREE], problem.n, p=[0.2, 0.1, 0.1, 0.1, 0.5]).astype(np.int8)
        labels = np.array(list(itertools.product(range(3), repeat=problem.n)))
        tails = np.repeat(np.arange(problem.n), np.diff(problem.indptr))
        agrees = ((labels == state) | (state == FREE) | ((state == KEPT) & (labels < 2))).all(axis=1)
        labels = labels[agrees & (labels[:, tails] + labels[:, problem.indices] != 1).all(axis=1)]
        if not spread_sides(problem.indptr, problem.indices, state):
            assert not len(labels)
            continue
        assert (labels[:, state < 2] == state[state < 2]).all()
        capacities, multiplier = 4 * problem.costs, int(rng.integers(3))
        flow = rng.integers(3, size=len(tails)) * (state[tails] != 2)
        value = value_of(
            problem.indptr, problem.indices, state, capacities, problem.sizes, 0, multiplier, flow
        )
        least = (
            ((labels == 2) & (state == FREE)) @ capacities + multiplier * (labels == 0) @ problem.sizes
        ).min()
        assert value <= least
        tight += value == least > 0
    assert tight > 10


def altered(tree, rng, n):
    at, other = rng.integers(len(tree), size=2)
    tree = tree.copy()
    match rng.integers(5):
        case 0:
            return np.delete(tree, np.s_[at : at + 2 * rng.integers(1, 4)])
        case 1:
            tree[at] = rng.integers(n)
        case 2:
            tree[at] = tree[other]
        case 3:
            tree[at] = max(tree[at] * rng.uniform(0.3, 3), 1)
    return tree


def test_no_altered_tree_rules_out_the_optimum():
    rng, accepted = np.random.default_rng(2), 0
    problems = [grid_problem(8, 8), grid_problem(5, 12, costs=rng.integers(1, 4, 60))]
    for problem in problems + [random_problem(rng) for _ in range(30)]:
        run = branched(problem)
        if (proof := run.bound.evidence).kind != "branching":
            continue
        assert problem.n > 12 or run.weight == brute_force_optimum(problem)
        for _ in range(200 if problem.n > 12 else 20):
            terms = proof.arrays["terms"].copy()
            terms[0] = rng.choice([terms[0], run.weight])
            arrays = {**proof.arrays, "terms": terms, "tree": altered(proof.arrays["tree"], rng, problem.n)}
            try:
                bound = proven_bound(problem, replace(proof, arrays=arrays))
            except InputError:
                continue
            assert bound <= run.weight
            accepted += 1
    assert accepted > 50


def test_a_fault_is_seen_on_whichever_thread_meets_it():
    problem = grid_problem(8, 80)
    proof = branched(problem).bound.evidence
    assert proven_bound(problem, proof, threads=3) == 8
    raised = proof.arrays["terms"] + [1, 0, 0]
    with pytest.raises(CertificateError, match="falls short"):
        proven_bound(problem, replace(proof, arrays={**proof.arrays, "terms": raised}), threads=3)
