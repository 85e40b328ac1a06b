"""Labels of many parts, and their conversions. The separator's is REMOVED."""

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices, Labels
from balsep_cli.problem import REMOVED, SIDE_A, SIDE_B


def as_parts(sides: Labels) -> Indices:
    """The sides of one cut as the parts 0 and 1."""
    return np.array([SIDE_A, SIDE_B, REMOVED], np.int32).take(sides)


def numbered(is_chosen: NDArray[np.bool_]) -> Indices:
    """A number from 0 for each that is chosen, and REMOVED for the others and for one more at the end."""
    return np.append(np.where(is_chosen, np.cumsum(is_chosen) - 1, REMOVED), REMOVED).astype(np.int32)


def renumbered(labels: Indices, parts: Indices) -> Indices:
    """Each label's place among these ascending parts. Negative labels stay."""
    return np.where(labels < 0, labels, np.searchsorted(parts, labels)).astype(np.int32)
