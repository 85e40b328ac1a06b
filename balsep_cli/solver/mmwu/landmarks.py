"""Rough coordinates from distances. They show a long graph's shape, which a short series cannot find."""

import numpy as np

from balsep_cli.core.traversal import hops_from
from balsep_cli.problem import Problem
from balsep_cli.solver.mmwu import tuning
from balsep_cli.solver.mmwu.feedback import Vectors


def landmark_coordinates(problem: Problem, rng: np.random.Generator) -> Vectors:
    """Squared hops from vertices far apart, centred as in classical scaling, in rows of length 1 or so."""
    nearest = hops_from(problem, int(rng.integers(problem.n)))
    squares = np.empty((tuning.LANDMARKS, problem.n), dtype=np.float32)
    for number, row in enumerate(squares):
        hops = hops_from(problem, int(nearest.argmax()))
        nearest = np.minimum(nearest, hops) if number else hops
        np.square(hops, out=row, dtype=np.float32)
    squares -= squares.mean(axis=1, keepdims=True)
    squares -= squares.mean(axis=0)
    squares /= np.sqrt(tuning.LANDMARKS * np.square(squares).mean()) or 1
    return squares.T


def crossing_hops(problem: Problem) -> float:
    """About the length of a path between the far ends of the graph: from its first sixth to its last."""
    far_end = int(hops_from(problem, 0).argmax())
    hops = np.sort(hops_from(problem, far_end))
    return float(hops[-1 - len(hops) // 6] - hops[len(hops) // 6] + 1)
