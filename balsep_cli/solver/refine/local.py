"""Local search: Fiduccia-Mattheyses passes, band flows and annealing."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.bisect import _calls
from balsep_cli.solver.bisect.recipe import Recipe
from balsep_cli.solver.refine import _anneal
from balsep_cli.solver.refine.candidate import Candidate, seeded_workspace
from balsep_cli.solver.runtime.stop import Stop

# The last temperature, as a share of a separator vertex's mean cost.
COLD = 0.08
# How fast the price of size follows an overload. Softer lets a side drift far past its limit.
STIFFNESS = 0.3
# A separator with this share of the vertices is no surface: most runs then also try vertices far from it.
SCATTERED = 0.1


def descend(
    problem: Problem, labels: Labels, rng: np.random.Generator, stop: Stop, patience: int = Recipe.patience
) -> Candidate:
    """A balanced local optimum near `labels`, whose sides have no edge between them but may be too large."""
    labels = labels.copy()
    with seeded_workspace(rng, stop) as space:
        return Candidate(labels, _calls.descend(space, problem, labels, patience, Recipe.idle_passes))


def recut_band(
    problem: Problem, start: Candidate, recipe: Recipe, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """The lightest balanced cut that piercing finds near `start`, and never a heavier one."""
    if not recipe.band_levels:
        return start
    labels, limits = start.labels.copy(), (recipe.band_width, recipe.band_reach, recipe.band_patience)
    with seeded_workspace(rng, stop) as space:
        return Candidate(labels, _calls.recut_band(space, problem, labels, *limits))


def anneal(
    problem: Problem, start: Candidate, steps: int, hot: float, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Never heavier than `start`. `hot` is the first temperature, in mean costs of a separator vertex."""
    if start.weight == 0 or problem.total_size == 0:
        return start
    count = int(np.count_nonzero(start.labels == SEPARATOR))
    cost, size = start.weight / count, problem.total_size / problem.n
    seeding = 0.5 if rng.random() < 0.8 * min(count / (SCATTERED * problem.n), 1) ** 2 else 0.0
    labels, stiffness = start.labels.copy(), STIFFNESS * cost / (count * size**2)
    with seeded_workspace(rng, stop) as space:
        _anneal.anneal(space, problem, labels, steps, hot * cost, COLD * cost, stiffness, seeding)
    return descend(problem, labels, rng, stop)
