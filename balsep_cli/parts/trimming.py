"""The last resort for parts that exceed their limit: remove vertices until they keep it."""

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.core.csr import neighbour_sums
from balsep_cli.parts import tuning
from balsep_cli.parts.parting import Parting
from balsep_cli.parts.quota import Quota
from balsep_cli.problem import REMOVED, UNPINNED, Problem


def trimmed(problem: Problem, quota: Quota, labels: Indices) -> Parting:
    """Only pins can leave a part too large."""
    parting = Parting.of(problem, quota, labels)
    if parting.is_valid:
        return parting
    return Parting.of(problem, quota, trim(problem, quota, labels, problem.sizes))


def trim(problem: Problem, quota: Quota, labels: Indices, sizes: np.ndarray) -> Indices:
    """Each removal may lower the limit for all. `sizes` are the problem's, or exact ones as objects."""
    on_boundary = neighbour_sums(problem, (labels == REMOVED).astype(np.float32)) > 0
    # Sizes are all 1, or else the costs. So the cheapest vertices also overshoot the limit least.
    worth = (problem.costs + 0.5) * np.where(on_boundary, 1, tuning.INTERIOR_WORTH)
    worth[problem.sizes == 0] = np.finfo(float).max
    if quota.pins is not None:
        worth[quota.pins != UNPINNED] = np.inf
    # Each part's vertices, of which it keeps a prefix, but for those that are skipped.
    order = np.lexsort((-worth, labels))
    starts = np.searchsorted(labels[order], np.arange(max(quota.count, labels.max(initial=0) + 1) + 1))
    firsts, ends, skipped = starts[:-1], starts[1:], np.zeros(len(order), bool)
    least = firsts + np.bincount(labels[np.isinf(worth)], minlength=len(firsts))
    totals = np.concatenate([np.zeros(1, sizes.dtype), np.cumsum(sizes[order])])
    while True:
        limit = quota.limit(int((totals[ends] - totals[firsts]).sum()))
        fitting = np.clip(np.searchsorted(totals, totals[firsts] + limit, "right") - 1, least, ends)
        # A large vertex that does not fit must not take all the smaller ones with it.
        gaps = limit - (totals[fitting] - totals[firsts])
        blocked = (fitting + 1 < ends) & (gaps > limit // tuning.TRIMMED_GAP)
        if blocked.any():
            skipped[fitting[blocked]] = True
            totals[1:] = np.cumsum(np.where(skipped, 0, sizes[order]))
        elif np.array_equal(fitting, ends):
            break
        else:
            ends = fitting
    labels = labels.copy()
    labels[order[skipped | (np.arange(len(order)) >= np.append(ends, 0)[labels[order]])]] = REMOVED
    return labels
