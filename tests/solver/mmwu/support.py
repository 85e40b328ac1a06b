"""Dense, literal versions of the paper's matrices, and short ways to run its parts."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from balsep_cli.partition import Balance, make_problem
from balsep_cli.proof.sdp import check_sdp
from balsep_cli.proof.sdp_paths import demand_graph, stored_flows
from balsep_cli.settings import Settings
from balsep_cli.solver.bounds.sdp import SdpBounds
from balsep_cli.solver.bounds.tuning import FINAL
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.mmwu.tuning import practical_constants
from balsep_cli.solver.runtime.run import Run


def problem_of(graph, c=Fraction(1, 3)):
    return make_problem(graph, Balance.parse(str(c)))


def laplacian(n, tails, heads, amounts):
    matrix = np.zeros((n, n))
    np.add.at(matrix, (tails, heads), -np.asarray(amounts, dtype=float))
    matrix += matrix.T
    return matrix - np.diag(matrix.sum(axis=1))


def complete_laplacian(members):
    """K_S."""
    return members.sum() * np.diag(members) - np.outer(members, members)


def feedback_matrix(feedback, alpha, n):
    if feedback.kind == "spread":
        return -alpha / n * np.eye(n) + feedback.z * complete_laplacian(feedback.members)
    if feedback.kind == "flow":
        return alpha / n * np.eye(n) - laplacian(n, *feedback.pairs())
    triangles = (laplacian(n, [a, b, a], [b, c, c], [1, 1, -1]) for a, b, c in feedback.triangles)
    return alpha / n * np.eye(n) + feedback.amount * sum(triangles)


def run_at(problem, best_weight, **settings):
    """A run that believes in a separator of this weight."""
    run = Run(problem, Settings(**{"flow": "native"} | settings))
    run.weight = best_weight
    return run


def finished_search(problem, best_weight, rounds=3, seed=0, **changes):
    constants = replace(practical_constants(problem, 0.2), **changes)
    search = AlphaSearch(
        problem, np.random.default_rng(seed), run_at(problem, max(best_weight, 1)), constants
    )
    search.plan(rounds)
    for _ in range(rounds):
        search.step()
    return search


def sdp_bound(search, best_weight):
    return SdpBounds(
        search, np.arange(search.problem.n, dtype=np.int32), run_at(search.problem, max(best_weight, 1))
    ).read(FINAL)


def checked(problem, arrays):
    curve, method = check_sdp(problem, arrays)
    return curve(problem.max_side), method


def read_graph_and_load(problem, arrays):
    return demand_graph(problem, arrays, stored_flows(problem, arrays))


def has_flows(problem):
    """Whether MMWU has anything to do, which the solver sees to before it starts a run."""
    return len(problem.indices) > 0 and problem.total_size > problem.max_side
