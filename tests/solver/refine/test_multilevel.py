import numpy as np

from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.stop import Stop
from balsep_cli.solver.refine import multilevel
from balsep_cli.solver.refine.candidate import Candidate, select
from tests.solver.refine.support import assert_valid, column_cut, problems


def test_combining_two_cuts_never_loses():
    for problem, rng in problems(40, 600):
        first, second = (multilevel.cut(problem, Recipe(*starts), rng, Stop()) for starts in ((2, 0), (0, 1)))
        combined = multilevel.combine(problem, first, second, Recipe(), rng, Stop())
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
