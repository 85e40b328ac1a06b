"""A reference: the paper's literal constants and embedding. Only tests run them, as T is far too large.

The oracle, the loop and the search on α that they drive are those of real runs.
"""

import math
from dataclasses import dataclass

import numpy as np

from balsep_cli.solver.mmwu.loop import Loop
from balsep_cli.solver.mmwu.search import AlphaSearch
from balsep_cli.solver.mmwu.sketch import sketch_exponential
from balsep_cli.solver.mmwu.tuning import Constants, practical_constants


@dataclass(frozen=True)
class LiteralConstants(Constants):
    eta: float


class LiteralLoop(Loop):
    def _embed(self, gaussian, alpha):
        return literal_embedding(self.dual, self._constants.eta / alpha, gaussian)


class LiteralSearch(AlphaSearch):
    loop_type = LiteralLoop


def literal_constants(problem, eps, c_prime, rho):
    """The paper's η, T and β0, for δ = α/2 and feedback of norm at most `rho` · α. T is in the thousands."""
    practical = practical_constants(problem, eps)
    n, delta, chain_length = problem.n, practical.delta, practical.chain_length
    return LiteralConstants(
        rounds_per_alpha=math.ceil(4 * n**2 * rho**2 * math.log(n) / 0.5**2),
        alpha_ceiling=4.0,
        reopening=1.0,
        keep_flows=False,
        eta=0.5 / (2 * n * rho**2),
        columns=math.ceil(64 * math.log(n)),
        terminal_share=2 * c_prime,
        demand=12 / delta,
        shortfall=0.5,
        stretch=2.0,
        congestion_penalty=0.0,
        sigma=0.05,
        delta=delta,
        spreading=True,
        side_by_side=0,
        chain_length=chain_length,
        directions=chain_length * math.ceil(n ** min(eps, 1) * math.log(n)),
        enough_paths=math.ceil(n ** (1 - eps) / 4),
    )


def literal_embedding(dual, eta, gaussian):
    """The rows of exp(η Σ N / 2) · gaussian, scaled to trace n."""
    graph, spreads = dual.graph(), dual.spreads.values()
    degrees = graph.sum(axis=1).astype(np.float64)
    diagonal = sum((spread.z * spread.members.sum() * spread.members for spread in spreads), -degrees)
    # Gershgorin's bounds for -L(H), and K_S lies between 0 and its diagonal term.
    radii = abs(graph).sum(axis=1).astype(np.float64)
    lowest, highest = (-degrees - radii).min(), (diagonal + radii).max() + 1e-9
    middle, radius = (highest + lowest) / 2, (highest - lowest) / 2

    def multiply(block):
        product = graph @ block + (diagonal - middle)[:, None] * block
        for spread in spreads:
            product -= spread.z * np.outer(spread.members, spread.members @ block)
        return np.asarray(product / radius, dtype=np.float32)

    vectors = sketch_exponential(multiply, eta * radius / 2, gaussian, tolerance=1e-7)
    vectors *= np.sqrt(len(vectors) / np.square(vectors).sum())
    return vectors
