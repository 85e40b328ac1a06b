"""The paper's statements on its oracle, with its own constants and crafted embeddings."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.stop import Stop
from balsep_cli.solver.flow.choice import make_engine
from balsep_cli.solver.mmwu.chaining import Chaining
from balsep_cli.solver.mmwu.matching import Matching
from balsep_cli.solver.mmwu.oracle import Oracle
from balsep_cli.solver.mmwu.tuning import practical_constants, xi
from tests.solver.mmwu.reference import literal_constants
from tests.solver.mmwu.support import feedback_matrix, problem_of, run_at
from tests.support import problem_from_edges

EPS, C_PRIME = 0.2, 0.1
both_engines = pytest.mark.parametrize("engine", ["native", "igraph"])


def constants_for(problem, **changes):
    return replace(literal_constants(problem, EPS, C_PRIME, rho=1.0), **changes)


def matching_for(problem, constants, engine="native"):
    return Matching(problem, constants, make_engine(engine, problem.indptr, problem.indices, Stop()))


def ask(problem, constants, vectors, alpha, engine="native"):
    oracle = Oracle(problem, constants, np.random.default_rng(0), run_at(problem, 1))
    oracle.use(engine)
    return oracle(vectors, alpha, problem.costs.astype(float), np.zeros(problem.n))


def with_trace_n(points):
    return (points * math.sqrt(len(points) / np.square(points).sum())).astype(np.float32)


def scattered(n):
    return with_trace_n(np.random.default_rng(1).standard_normal((n, 5)))


def product_and_width(feedback, alpha, vectors):
    matrix = feedback_matrix(feedback, alpha, len(vectors))
    return (matrix * (vectors @ vectors.T)).sum(), np.linalg.norm(matrix, 2)


def beta(problem, constants, alpha):
    return 6 * alpha / (C_PRIME * problem.n * constants.delta)


def weighted_grid():
    grid = problem_of(generate.grid(10, 10))
    return replace(grid, costs=np.random.default_rng(2).integers(5, 20, grid.n))


def test_vectors_that_lie_together_get_spreading_feedback():
    problem, alpha = weighted_grid(), 3.0
    points = 1 + 0.05 * scattered(problem.n)
    points[0] *= 5
    vectors = with_trace_n(points)
    answer = ask(problem, constants_for(problem), vectors, alpha)
    (feedback,) = answer.feedback
    product, width = product_and_width(feedback, alpha, vectors)
    assert (feedback.kind, answer.met, answer.outcomes) == ("spread", True, [])
    assert feedback.members.tolist() == [0] + [1] * (problem.n - 1)
    assert -alpha + xi(problem) * problem.n**2 * feedback.z == pytest.approx(alpha)
    assert product <= 0
    assert width <= 2 * alpha / (xi(problem) * problem.n)


@both_engines
def test_a_flow_that_stretches_far_is_feedback(engine):
    problem, alpha = weighted_grid(), 1.5
    constants, vectors = constants_for(problem), scattered(problem.n)
    answer = ask(problem, constants, vectors, alpha, engine)
    (feedback,) = answer.feedback
    product, width = product_and_width(feedback, alpha, vectors)
    assert (feedback.kind, answer.met) == ("flow", True)
    assert product <= -alpha
    assert (feedback.load <= problem.costs * (1 + 1e-12)).all()
    assert (feedback.load > 0.9 * problem.costs).any()
    # The paper says β, but a Laplacian's norm reaches twice its largest degree.
    assert beta(problem, constants, alpha) < width <= 2 * beta(problem, constants, alpha)


@both_engines
def test_a_flow_that_falls_short_gives_a_light_balanced_cut(engine):
    problem, alpha = problem_of(generate.grid(20, 5)), 1.0
    constants = constants_for(problem)
    vectors = with_trace_n(np.linspace(-1, 1, problem.n)[:, None] * np.ones(3))
    answer = ask(problem, constants, vectors, alpha, engine)
    (outcome,) = answer.outcomes
    labels = outcome.labels
    assert (outcome.kind, answer.met, answer.feedback) == ("cut", False, [])
    assert 0 < (labels == 2).sum() <= 2 * C_PRIME * problem.n * beta(problem, constants, alpha)
    assert max((labels == 0).sum(), (labels == 1).sum()) <= (1 - C_PRIME) * problem.n
    assert not (np.repeat(labels, np.diff(problem.indptr)) + labels[problem.indices] == 1).any()


def many_small_paths(count=60):
    """Paths of three collinear vectors, far from each other: flows stay short, and chains are straight."""
    centres = np.random.default_rng(3).standard_normal((count, 1, 4)) * [0, 0.2, 0.2, 0.2]
    vectors = (centres + np.array([-0.3, 0, 0.3])[:, None] * [1, 0, 0, 0]).reshape(-1, 4) + 0.0
    edges = [(3 * k + i, 3 * k + i + 1) for k in range(count) for i in (0, 1)]
    return problem_from_edges(3 * count, edges, costs=[100] * (3 * count)), vectors.astype(np.float32)


@both_engines
def test_a_short_flow_gives_a_maximal_skew_symmetric_matching(engine):
    problem, vectors = many_small_paths()
    constants = constants_for(problem, terminal_share=0.5, delta=0.5, demand=2.0)
    matching, u = matching_for(problem, constants, engine), np.array([1.0, 0.3, -0.2, 0.1])
    rest = vectors, np.ones(problem.n), problem.costs.astype(float), 1.0
    outcome, mirror = matching(u, *rest), matching(-u, *rest)
    x, y = outcome.matched.T
    assert outcome.kind == "matching"
    assert len(set(outcome.matched.ravel())) == outcome.matched.size >= problem.n / 3
    assert ((vectors[y] - vectors[x]) @ u >= constants.sigma).all()
    assert (np.square(vectors[y] - vectors[x]).sum(axis=1) <= constants.delta).all()
    paths = outcome.feedback.paths.walks
    assert (np.isin(paths.starts, x) | np.isin(paths.ends, y)).all()
    assert np.array_equal(mirror.matched, outcome.matched[:, ::-1])
    assert np.array_equal(mirror.labels == 1, outcome.labels == 0)
    assert np.array_equal(mirror.score, -outcome.score)


def test_matchings_chain_into_feedback():
    problem, vectors = many_small_paths()
    # Every direction's flow is too short to be feedback, and hops of 0.09 violate by 0.18.
    changes = {"terminal_share": 0.5, "delta": 0.1, "demand": 2.0, "shortfall": 0.0, "directions": 400}
    constants, alpha = constants_for(problem, enough_paths=3, **changes), 1.0
    answer = ask(problem, constants, vectors, alpha)
    (feedback,) = answer.feedback
    product, width = product_and_width(feedback, alpha, vectors)
    assert (feedback.kind, answer.met) == ("chain", True)
    assert {outcome.kind for outcome in answer.outcomes} == {"matching"}
    # The paper's trace is n, and these vectors are shorter: its (α/n) I adds α, whatever X is.
    assert product - alpha * np.square(vectors).sum() / problem.n + alpha <= -alpha
    assert feedback.amount == pytest.approx(2 * alpha / (len(feedback.triangles) * constants.delta))
    assert width <= alpha / problem.n + feedback.amount * 4 * constants.chain_length


def test_only_the_violating_part_of_a_chain_is_feedback():
    points = np.array([[0, 0.3], [0, 0], [0.3, 0], [0.6, 0]], dtype=np.float32)
    constants = constants_for(weighted_grid(), delta=0.1, chain_length=3, enough_paths=1)
    chaining = Chaining(points, constants, np.random.default_rng(0))
    for pair in itertools.pairwise(range(4)):
        assert chaining.feedback(1.0) is None
        chaining.extend(np.array([pair], dtype=np.int32))
    assert chaining.enough
    assert chaining.feedback(1.0).triangles.tolist() == [[1, 2, 3]]


def test_a_long_violating_path_is_a_fan_of_triangles():
    points = np.array([[0], [0.2], [0.4], [0.6]], dtype=np.float32)
    constants = constants_for(weighted_grid(), delta=0.2, chain_length=3, enough_paths=1)
    chaining = Chaining(points, constants, np.random.default_rng(0))
    for pair in itertools.pairwise(range(4)):
        chaining.extend(np.array([pair], dtype=np.int32))
    feedback = chaining.feedback(1.0)
    tails, heads, amounts = feedback.pairs()
    assert -(amounts * np.square(points[tails] - points[heads]).ravel()).sum() == pytest.approx(
        feedback.amount * (3 * 0.04 - 0.36)
    )


def test_eps_sets_delta_the_chain_length_and_the_directions():
    problem = problem_of(generate.grid(100, 100))
    low, middle, high = (practical_constants(problem, eps) for eps in (0.05, 0.2, 0.5))
    assert middle.delta == pytest.approx(math.sqrt(0.2 / math.log(10_000)))
    assert low.delta < middle.delta < high.delta
    assert 2 == low.chain_length < high.chain_length
    assert low.directions < high.directions
