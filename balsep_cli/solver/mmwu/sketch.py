"""The sketched matrix exponential, which stands in for the paper's Gram approximation."""

import math
from collections.abc import Callable

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.solver.mmwu.feedback import Vectors


def sketch_exponential(
    multiply: Callable[[Vectors], Vectors], reach: float, gaussian: Vectors, tolerance: float
) -> Vectors:
    """exp(reach · (B - I)) · gaussian, by Chebyshev series, where `multiply` applies the symmetric B.

    On B's eigenvalues in [-1, 1] the error is about `tolerance`. Above 1 the series still grows, but
    more slowly than the exponential. It takes about sqrt(2 · reach · ln(1 / tolerance)) products.
    """
    coefficients = _chebyshev_coefficients(reach, tolerance).astype(np.float32)
    previous, current = gaussian, multiply(gaussian)
    total: Vectors = coefficients[0] / 2 * previous + coefficients[1] * current
    for coefficient in coefficients[2:]:
        following = multiply(current)
        following *= 2
        following -= previous
        total += coefficient * following
        previous, current = current, following
    return total


def _chebyshev_coefficients(reach: float, tolerance: float) -> Reals:
    """Those of exp(reach · (x - 1)). They are Bessel values, but scipy.special is slow to import."""
    nodes = 32 + math.ceil(8 * math.sqrt(reach))
    angles = (np.arange(nodes) + 0.5) * (math.pi / nodes)
    terms = np.cos(np.outer(np.arange(nodes), angles)) * np.exp(reach * (np.cos(angles) - 1))
    coefficients: Reals = terms.sum(axis=1) * (2 / nodes)
    return coefficients[: max(2, np.count_nonzero(coefficients > tolerance * coefficients[0]))]
