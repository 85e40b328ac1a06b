import numpy as np
import pytest
from scipy.linalg import expm

from balsep_cli import generate
from balsep_cli.solver.mmwu.dual import Dual
from balsep_cli.solver.mmwu.embedding import AdaptiveEmbedding
from balsep_cli.solver.mmwu.feedback import ChainFeedback, SpreadFeedback
from balsep_cli.solver.mmwu.sketch import sketch_exponential
from tests.solver.mmwu.reference import literal_embedding
from tests.solver.mmwu.support import feedback_matrix, finished_search, problem_of, run_at
from tests.support import problem_from_edges


@pytest.mark.parametrize("reach", [0.0, 0.01, 3.0, 400.0])
def test_the_sketch_agrees_with_a_dense_exponential(reach):
    rng = np.random.default_rng(0)
    basis = np.linalg.qr(rng.standard_normal((30, 30)))[0]
    matrix = (basis * np.cos(np.linspace(0, np.pi, 30))) @ basis.T
    gaussian = rng.standard_normal((30, 4), dtype=np.float32)
    sketch = sketch_exponential(matrix.astype(np.float32).__matmul__, reach, gaussian, 1e-5)
    assert np.allclose(sketch, expm(reach * (matrix - np.eye(30))) @ gaussian, atol=2e-4)


def test_the_literal_embedding_is_the_gram_factor_of_the_papers_matrix():
    problem = problem_of(generate.grid(5, 5))
    n, eta, dual = problem.n, 0.3, Dual(problem)
    spread = SpreadFeedback(0.02, (np.arange(n) > 1).astype(float))
    chain = ChainFeedback(np.array([[0, 7, 24], [3, 4, 9]], dtype=np.int32), 0.4)
    pieces = [*finished_search(problem, 5).dual.flows, spread, spread, chain]
    for feedback in pieces:
        dual.add(feedback)
    exact = expm(eta * sum(feedback_matrix(feedback, 1.0, n) for feedback in pieces))
    exact *= n / np.trace(exact)

    whole = literal_embedding(dual, eta, np.eye(n, dtype=np.float32))
    assert np.allclose(whole @ whole.T, exact, atol=1e-4)
    sketch = literal_embedding(dual, eta, np.random.default_rng(0).standard_normal((n, 2000), np.float32))
    assert np.allclose(sketch @ sketch.T, exact, atol=0.1 * exact.max())


def adaptive(problem):
    return AdaptiveEmbedding(problem, np.ones(problem.n), np.random.default_rng(0), run_at(problem, 1))


def test_the_adaptive_embedding_has_unit_rows_that_follow_the_graph():
    problem = problem_of(generate.grid(30, 30))
    gaussian = np.random.default_rng(0).standard_normal((problem.n, 8), dtype=np.float32)
    vectors = adaptive(problem)(Dual(problem), gaussian)
    assert np.allclose(np.linalg.norm(vectors, axis=1), 1, atol=1e-5)
    assert np.linalg.norm(vectors.mean(axis=0)) < 0.3
    assert np.square(vectors[30:] - vectors[:-30]).sum(axis=1).mean() < 0.05


def test_heavy_chaining_feedback_cannot_overflow_the_embedding():
    problem = problem_of(generate.grid(10, 10))
    dual = Dual(problem)
    dual.add(ChainFeedback(np.array([[0, 55, 99]], dtype=np.int32), 1e4))
    gaussian = np.random.default_rng(0).standard_normal((problem.n, 8), dtype=np.float32)
    assert np.isfinite(adaptive(problem)(dual, gaussian)).all()


def test_the_first_vectors_of_a_long_graph_already_run_from_end_to_end():
    problem = problem_of(generate.grid(2000, 3))
    gaussian = np.random.default_rng(0).standard_normal((problem.n, 4), dtype=np.float32)
    ends = adaptive(problem)(Dual(problem), gaussian).reshape(4, -1, 4).mean(axis=1)[[0, -1]]
    assert np.square(ends[0] - ends[1]).sum() > 3


def test_the_vectors_stay_spread_beside_a_small_loose_piece():
    """The exponential gives nearly all its trace to the tail, which leaves the bulk on one point."""
    bulk = np.random.default_rng(0).integers(500, size=(4000, 2))
    problem = problem_from_edges(530, [*bulk, *((v, v + 1) for v in range(499, 529))])
    gaussian = np.random.default_rng(0).standard_normal((problem.n, 4), dtype=np.float32)
    assert np.linalg.norm(adaptive(problem)(Dual(problem), gaussian).mean(axis=0)) < 0.5
