"""The two sides that go with a bare separator: the pieces that it leaves, packed to keep the limit."""

import numpy as np
from numpy.typing import NDArray

from balsep_cli.api.measure import Measure
from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.partition import component_roots
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, UNPINNED

# Packing is a subset sum. The search keeps at most this many sums, which takes seconds.
_MAX_SUMS = 30_000_000


def with_sides(measure: Measure, in_separator: NDArray[np.bool_]) -> Labels:
    """A valid partition with this separator if there is one. Otherwise a side is too large, or a pin lost."""
    pairs, n = edge_pairs(measure.graph), len(in_separator)
    pairs = pairs[~in_separator[pairs].any(axis=1)]
    # Two more vertices hold each side's pins together. With their ballast they cannot share a side.
    ballast = 0 if measure.pins is None else measure.limit + 1
    if measure.pins is not None:
        pinned = np.flatnonzero((measure.pins != UNPINNED) & ~in_separator)
        pairs = np.concatenate([pairs, np.column_stack([pinned, n + measure.pins[pinned].astype(np.int64)])])
    roots, piece_of = np.unique(component_roots(from_edges(n + 2, *pairs.T)), return_inverse=True)
    sizes = np.zeros(len(roots), measure.sizes.dtype)
    np.add.at(sizes, piece_of[:n][~in_separator], measure.sizes[~in_separator])
    for anchor in piece_of[n:]:
        sizes[anchor] += ballast
    in_a = _side_a(sizes, measure.limit + ballast)[piece_of]
    if ballast and not in_a[n]:
        in_a = ~in_a
    return np.where(in_separator, SEPARATOR, np.where(in_a[:n], SIDE_A, SIDE_B)).astype(np.int8)


def _side_a(sizes: np.ndarray, limit: int) -> NDArray[np.bool_]:
    order = np.argsort(-sizes, kind="stable")
    in_a, loads = np.zeros(len(sizes), bool), [0, 0]
    for piece, size in zip(order.tolist(), sizes[order].tolist(), strict=True):
        side = int(loads[SIDE_B] < loads[SIDE_A])
        in_a[piece] = side == SIDE_A
        loads[side] += size
    if max(loads) > limit and (subset := _subset(sizes[order], sum(loads) - limit, limit)) is not None:
        in_a[order] = subset
    return in_a


def _subset(sizes: np.ndarray, least: int, most: int) -> NDArray[np.bool_] | None:
    """Which of the sizes add up to something from `least` to `most`, if any do."""
    stages, left, kept = [np.zeros(1, sizes.dtype)], int(sizes.sum()), 0
    for size in sizes.tolist():
        left -= size
        sums = np.union1d(stages[-1], stages[-1] + size)
        stages.append(sums[(sums <= most) & (sums + left >= least)])
        kept += len(stages[-1])
        if not len(stages[-1]):
            return None
        if stages[-1][-1] >= least:
            break
        if kept > _MAX_SUMS:
            cause = "the pieces that the separator leaves can be packed in too many ways to try them all"
            raise InputError(cause, "Give the partition, which says the side of each vertex.")
    chosen, total = np.zeros(len(sizes), bool), stages[-1][-1]
    for piece in reversed(range(len(stages) - 1)):
        if total not in stages[piece]:
            chosen[piece], total = True, total - sizes[piece]
    return chosen
