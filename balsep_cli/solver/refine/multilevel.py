"""The search's multilevel cuts, all made by the compiled bisector."""

from collections.abc import Callable

import numpy as np

from balsep_cli.arrays import Indices, Labels
from balsep_cli.bisect.kernels import Hierarchy, bisect
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.stop import Stop
from balsep_cli.problem import Problem
from balsep_cli.solver.refine.candidate import Candidate, seeded_workspace


def cut(problem: Problem, recipe: Recipe, rng: np.random.Generator, stop: Stop) -> Candidate:
    with seeded_workspace(rng, stop) as space:
        return Candidate(*bisect(space, problem, recipe, [problem.max_side])[0])


def cut_coarsely(
    problem: Problem,
    vertices: int,
    first_cut: Callable[[Problem, Indices], Labels],
    recipe: Recipe,
    rng: np.random.Generator,
    stop: Stop,
    blocks: Labels | None = None,
) -> Candidate:
    """Carry down the labels that `first_cut` gives for a coarse problem and each vertex's group in it."""
    with seeded_workspace(rng, stop) as space:
        levels = Hierarchy(space, problem, vertices, blocks=blocks)
        return Candidate(*levels.uncoarsen(first_cut(levels.coarsest(), levels.groups()), recipe))


def combine(
    problem: Problem,
    first: Candidate,
    second: Candidate,
    recipe: Recipe,
    rng: np.random.Generator,
    stop: Stop,
) -> Candidate:
    """Refine `first` on levels whose groups respect both partitions, so that it can borrow from `second`."""

    def restrict(coarse: Problem, group_of: Indices) -> Labels:
        labels = np.empty(coarse.n, dtype=np.int8)
        labels[group_of] = first.labels
        return labels

    return cut_coarsely(
        problem, recipe.coarsest, restrict, recipe, rng, stop, 3 * first.labels + second.labels
    )
