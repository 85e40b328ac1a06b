"""The ratio of a separator's weight to its bound, and the one that a run aims at."""

import math
from fractions import Fraction

from balsep_cli.settings import Settings

# On a tiny graph the paper's expression would ask for the optimum.
LEAST_PROMISE = 2


def promised_ratio(vertices: int, eps: float) -> Fraction:
    """The paper's O(√(log n / ε)), with the constant 1."""
    return Fraction(max(math.sqrt(math.log(max(vertices, 1))) / math.sqrt(eps), LEAST_PROMISE))


def target_ratio(settings: Settings, vertices: int) -> Fraction | None:
    """The caller's, or else the promise, which `fast` does not make."""
    if settings.ratio or settings.preset == "fast":
        return settings.ratio
    return promised_ratio(vertices, settings.eps)


def proven_ratio(weight: int | float, lower_bound: int | float) -> Fraction | None:
    """None if only the bound is 0. Decimal weights count by their digits."""
    if not lower_bound:
        return None if weight else Fraction(1)
    return Fraction(str(weight)) / Fraction(str(lower_bound))
