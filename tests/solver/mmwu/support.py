"""Dense, literal versions of the paper's matrices, and short ways to run its parts."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from balsep_cli.partition import Balance, make_problem
from balsep_cli.solver.mmwu.constants import practical_constants
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.runtime.events import Tally
from balsep_cli.solver.runtime.stop import Stop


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


def finished_search(problem, best_weight, rounds=3, seed=0, eps=0.2, engine="native", **changes):
    constants = replace(practical_constants(problem, eps, rounds), **changes)
    rng = np.random.default_rng(seed)
    search = AlphaSearch(problem, eps, rounds, engine, rng, Stop(), Tally(), lambda: None, constants)
    while not search.done:
        search.step(best_weight)
    return search
