import numpy as np

from balsep_cli.core.stop import Stop
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.local import fm_refine
from balsep_cli.solver.refine.reduction import reduce_problem
from balsep_cli.solver.refine.sweep import first_partition
from tests.solver.refine.support import checked_weight, problems
from tests.support import brute_force_optimum, problem_from_edges


def test_shrinking_keeps_the_optimum():
    smaller = 0
    for problem, _ in problems(500, 11):
        core = reduce_problem(problem).core
        assert brute_force_optimum(core) == brute_force_optimum(problem)
        smaller += core.n < problem.n
    assert smaller > 150


def test_lifting_keeps_the_weight_and_projecting_never_adds_to_it():
    for problem, rng in problems(500, 40):
        reduction = reduce_problem(problem)
        for labels in (
            first_partition(problem),
            fm_refine(problem, np.zeros(problem.n, np.int8), rng, Stop()).labels,
        ):
            projected = reduction.project(labels)
            weight = checked_weight(reduction.core, projected)
            assert weight <= Candidate.of(problem, labels).weight
            assert checked_weight(problem, reduction.lift(projected)) == weight


def test_a_star_is_reduced_to_its_centre_unless_its_leaves_are_cheaper():
    star = [(0, leaf) for leaf in range(1, 10)]
    assert reduce_problem(problem_from_edges(10, star)).core.sizes.tolist() == [10]
    assert reduce_problem(problem_from_edges(10, star, costs=[5] + [1] * 9)).core.n == 10
    assert reduce_problem(problem_from_edges(10, star), reduces=False).core.n == 10
