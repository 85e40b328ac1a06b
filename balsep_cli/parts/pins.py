"""Pinned vertices among K parts. No edge joins two that are pinned to different parts."""

import numpy as np

from balsep_cli.arrays import Indices, Labels
from balsep_cli.core.stop import Stop
from balsep_cli.problem import REMOVED, SIDE_A, SIDE_B, UNPINNED, Problem
from balsep_cli.proof.pins import Unpinned
from balsep_cli.settings import Settings
from balsep_cli.solver.solve import solve_problem


def dealt_by_pins(parts: Indices, pins: Indices, sides: Labels) -> tuple[Indices, Labels]:
    """The parts with side A's half first, as suits this cut best, and the side that this gives each pin."""
    count, is_pinned = int(parts.max()) + 1, pins != UNPINNED
    pull_to_b = np.bincount(pins[is_pinned], np.array([-1, 1, 0])[sides[is_pinned]], count)
    parts = parts[np.argsort(pull_to_b[parts], kind="stable")]
    side_of = np.full(max(count, int(pins.max()) + 1) + 1, UNPINNED, np.int8)
    side_of[parts] = np.arange(len(parts)) >= len(parts) // 2
    return parts, side_of.take(pins)


def pinned_cut(problem: Problem, ballast: int, sides: Labels, seed: int, stop: Stop) -> Labels:
    """A cut that keeps these sides. Where they overfill one, the limit gives way. Raises `Stopped`."""
    held = max(problem.side_size(sides, SIDE_A) + ballast, problem.side_size(sides, SIDE_B))
    # The ballast is one more vertex, pinned to side A.
    loaded = Problem(
        np.pad(problem.indptr, (0, 1), "edge"),
        problem.indices,
        np.pad(problem.costs, (0, 1)),
        np.append(problem.sizes, ballast),
        max(problem.max_side, held),
    )
    unpinned = Unpinned(loaded, np.append(sides, np.int8(SIDE_A)))
    found = solve_problem(
        unpinned.problem, Settings("fast", seed=seed), unpinned.first_partition(), stop=stop
    )
    stop.check()
    return unpinned.lift(found.labels)[:-1]


def force_pins(problem: Problem, pins: Indices, labels: Indices) -> Indices:
    """Put each pinned vertex into its part, and remove its neighbours in others."""
    labels = np.where(pins == UNPINNED, labels, pins)
    wanted = np.repeat(pins, np.diff(problem.indptr))
    labels[problem.indices[(wanted != UNPINNED) & (wanted != labels[problem.indices])]] = REMOVED
    return labels
