from balsep_cli.core.stop import Stop
from balsep_cli.problem import SEPARATOR
from balsep_cli.solver.refine.quotient import Quotient
from balsep_cli.solver.refine.reinsert import from_hubs
from balsep_cli.solver.refine.sweep import first_partition
from tests.solver.refine.support import checked_weight, problems


def test_partitions_pass_between_a_problem_and_its_quotient_and_gain_no_weight():
    for problem, rng in problems(300, 40):
        start = from_hubs(problem, rng.random(), rng, Stop())
        quotient = Quotient.of(problem, (start.labels == SEPARATOR) | (rng.random(problem.n) < 0.2), Stop())
        assert checked_weight(quotient.problem, quotient.project(start.labels)) <= start.weight
        any_cut = first_partition(quotient.problem)
        assert checked_weight(problem, quotient.lift(any_cut)) == checked_weight(quotient.problem, any_cut)
