from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse as sp

from balsep_cli import generate
from balsep_cli.solver.refine import multilevel
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.coarsen import coarsen, finest_level
from balsep_cli.solver.refine.local import descend
from balsep_cli.solver.refine.pool import select
from balsep_cli.solver.runtime.stop import Stop
from tests.solver.refine.support import assert_valid, column_cut, problem_of, problems


def tie_matrix(level):
    return sp.csr_array((level.ties, level.problem.indices, level.problem.indptr)).toarray()


@pytest.mark.parametrize("eager", [False, True])
def test_each_level_is_the_contraction_of_the_one_before(eager):
    problem = problem_of(generate.with_random_weights(generate.delaunay(600), 50))
    blocks = (np.arange(600) % 2).astype(np.int8)
    levels = coarsen(finest_level(problem), 50, np.random.default_rng(0), Stop(), eager=eager, blocks=blocks)
    assert len(levels) > 2
    assert len(set(zip(levels[1].group_of, blocks, strict=True))) == levels[1].problem.n
    for fine, coarse in pairwise(levels):
        members = np.eye(coarse.problem.n, dtype=np.int64)[coarse.group_of]
        expected = members.T @ tie_matrix(fine) @ members
        np.fill_diagonal(expected, 0)
        np.testing.assert_allclose(tie_matrix(coarse), expected, rtol=1e-5)
        assert (coarse.problem.costs == fine.problem.costs @ members).all()
        assert (coarse.problem.sizes == fine.problem.sizes @ members).all()


def test_every_multilevel_cut_is_valid():
    for problem, rng in problems(40, 600):

        def refine(level, labels, rng=rng):
            return descend(level, labels, rng, Stop())

        finest = finest_level(problem)
        first = multilevel.cut_edges(finest, 2, refine, rng, Stop())
        second = multilevel.cut_vertices(finest, rng.random() < 0.5, refine, rng, Stop())
        combined = multilevel.combine(finest, first, second, refine, rng, Stop())
        for candidate in (first, second, combined):
            assert_valid(problem, candidate)
        assert combined.weight <= first.weight


def test_the_pool_keeps_the_lightest_of_each_idea():
    labels = column_cut(100, 50)
    mirrored = np.array([1, 0, 2], dtype=np.int8)[labels]
    across = labels.reshape(100, 100).T.ravel()
    offers = [(column_cut(100, 51), 5), (labels, 3), (mirrored, 4), (across, 9), (column_cut(100, 40), 7)]
    candidates = [Candidate(*offer) for offer in offers]
    assert [each.weight for each in select(candidates, 5)] == [3, 7, 9]
    assert [each.weight for each in select(candidates, 2)] == [3, 7]
