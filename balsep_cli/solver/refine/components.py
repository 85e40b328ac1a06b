"""Pack the components that a separator leaves into two sides."""

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.traversal import components
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, Problem

# Bits of subset-sum table, over all pieces. Past that, sizes are rounded and a packing may be missed.
TABLE_BITS = 2**27


def filler_size(problem: Problem) -> int:
    """The largest piece that fits into one side or the other, however the rest is placed."""
    return 2 * problem.max_side - problem.total_size + 1


def pack(problem: Problem, component_of: Indices, sizes: Amounts) -> Labels:
    """Labels that are balanced where the components allow it. The component -1 is the separator."""
    is_large = sizes > 2 * problem.max_side - int(sizes.sum()) + 1
    is_large[np.argsort(sizes)[-1:]] = True
    large = sizes[is_large]
    in_b = _half_of(large)
    sides = np.full(len(sizes) + 1, SEPARATOR, dtype=np.int8)
    sides[:-1][is_large] = np.where(in_b, SIDE_B, SIDE_A)
    a, b = int(large[~in_b].sum()), int(large[in_b].sum())
    sides[:-1][~is_large] = share_filler(sizes[~is_large], a, b, problem.max_side)
    return sides.take(component_of)


def pack_without_separator(problem: Problem) -> Labels | None:
    """The graph's own components as two sides, if they fit."""
    component_of, _, _, sizes = components(problem, problem.sizes)
    labels = pack(problem, component_of, sizes)
    in_b = problem.side_size(labels, SIDE_B)
    return labels if max(in_b, problem.total_size - in_b) <= problem.max_side else None


def share_filler(sizes: Amounts, a: int, b: int, max_side: int) -> Labels:
    """Sides for pieces of filler, beside sides of size a and b: A takes them until it has its half."""
    after = a + np.cumsum(sizes)
    to_a = (after <= max_side) & (2 * (after - sizes) < a + b + int(sizes.sum()) - sizes)
    return np.where(np.logical_and.accumulate(to_a), SIDE_A, SIDE_B).astype(np.int8)


def _half_of(sizes: Amounts) -> NDArray[np.bool_]:
    """The subset whose sum comes nearest to half of the total from below."""
    chosen = np.zeros(len(sizes), dtype=bool)
    total = int(sizes.sum())
    if 2 * int(sizes.max(initial=0)) >= total:
        chosen[np.argsort(sizes)[:-1]] = True
        return chosen
    bundles = _bundles(sizes)
    unit = total * len(bundles) // (2 * TABLE_BITS) + 1
    amounts = [(int(sizes[bundle].sum()) + unit // 2) // unit for bundle in bundles]
    mask = (2 << sum(amounts) // 2) - 1
    reachable = [1]
    for amount in amounts:
        reachable.append((reachable[-1] | reachable[-1] << amount) & mask)
    target = reachable[-1].bit_length() - 1
    for i in reversed(range(len(bundles))):
        if not reachable[i] >> target & 1:
            chosen[bundles[i]] = True
            target -= amounts[i]
    return chosen


def _bundles(sizes: Amounts) -> list[NDArray[np.intp]]:
    """Equal pieces in bundles of 1, 2, 4 and so on, from which any number of them can be made."""
    order = np.argsort(sizes, kind="stable")
    bundles = []
    for equal in np.split(order, np.flatnonzero(np.diff(sizes[order])) + 1):
        bundles += [equal[2**k - 1 : 2 ** (k + 1) - 1] for k in range(len(equal).bit_length())]
    return bundles
