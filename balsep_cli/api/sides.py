"""The two sides that go with a bare separator: the pieces that it leaves, packed to keep the limit."""

import numpy as np
from numpy.typing import NDArray

from balsep_cli.api.measure import Amount, Measure
from balsep_cli.arrays import Labels
from balsep_cli.core.traversal import components
from balsep_cli.errors import InputError
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, UNPINNED

# Packing is a subset sum. The search keeps at most this many sums, which takes seconds.
_MAX_SUMS = 30_000_000
# A fraction counts as one more sum for every so many bits.
_SUM_BITS = 64


def with_sides(measure: Measure, in_separator: NDArray[np.bool_]) -> Labels:
    """A valid partition with this separator if there is one. Otherwise a side is too large, or a pin lost."""
    pairs, n = edge_pairs(measure.graph), len(in_separator)
    pairs = pairs[~in_separator[pairs].any(axis=1)]
    # Two more vertices hold each side's pins together. With their ballast they cannot share a side.
    if measure.pins is not None:
        pinned = np.flatnonzero((measure.pins != UNPINNED) & ~in_separator)
        pairs = np.concatenate([pairs, np.column_stack([pinned, n + measure.pins[pinned].astype(np.int64)])])
    piece_of, _, _, counts = components(from_edges(n + 2, *pairs.T))
    for vertex_sizes, limit in measure.size_limits():
        sizes, ballast = np.zeros(len(counts), vertex_sizes.dtype), 0 if measure.pins is None else limit + 1
        np.add.at(sizes, piece_of[:n][~in_separator], vertex_sizes[~in_separator])
        for anchor in piece_of[n:]:
            sizes[anchor] += ballast
        chosen = _side_a(sizes, limit + ballast)
        in_a = (~chosen if ballast and not chosen[piece_of[n]] else chosen)[piece_of]
        labels = np.where(in_separator, SEPARATOR, np.where(in_a[:n], SIDE_A, SIDE_B)).astype(np.int8)
        if max(sizes[chosen].sum(), sizes[~chosen].sum()) > limit + ballast or measure.fits(labels):
            break
    return labels


def _side_a(sizes: np.ndarray, limit: Amount) -> NDArray[np.bool_]:
    order = np.argsort(-sizes, kind="stable")
    in_a, loads = np.zeros(len(sizes), bool), [0, 0]
    for piece, size in zip(order.tolist(), sizes[order].tolist(), strict=True):
        side = int(loads[SIDE_B] < loads[SIDE_A])
        in_a[piece] = side == SIDE_A
        loads[side] += size
    if max(loads) > limit and (subset := _subset(sizes[order], sum(loads) - limit, limit)) is not None:
        in_a[order] = subset
    return in_a


def _subset(sizes: np.ndarray, least: Amount, most: Amount) -> NDArray[np.bool_] | None:
    """Which of the sizes add up to something from `least` to `most`, if any do."""
    stages, left, kept = [np.zeros(1, sizes.dtype)], sum(sizes.tolist()), 0
    for size in sizes.tolist():
        left -= size
        sums = np.union1d(stages[-1], stages[-1] + size)
        stages.append(sums[(sums <= most) & (sums + left >= least)])
        kept += len(stages[-1]) * (1 + most.denominator.bit_length() // _SUM_BITS)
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
