"""The algorithm's constants as one value: those that real runs use, and the paper's own."""

import math
from dataclasses import dataclass

from balsep_cli.problem import Problem

# Directions, and so flows, in one round. More of them share an embedding, which grows stale.
MAX_DIRECTIONS = 16
# Vertices and arcs that one round's flows may cover. It keeps a round short on a very large graph.
ROUND_WORK = 12_000_000
# Steps of the α-search that a run's rounds are divided among.
ALPHA_STEPS = 8


@dataclass(frozen=True)
class Constants:
    """Amounts that the paper states in terms of α are given for α = 1."""

    # The α-search.
    rounds_per_alpha: int  # T
    alpha_ceiling: float  # α stays below this many best weights.
    reopening: float  # A verdict on α leaves at least this ratio between the interval's ends.
    keep_flows: bool  # Every flow is feedback, at this α and all later ones, and no outcome ends a call.
    # The embedding.
    eta: float | None  # η, or None to fit the step to each embedding.
    columns: int  # d
    # Matching(u).
    terminal_share: float  # 2c'
    demand: float  # 2c'nβ
    shortfall: float  # A flow that routes less than this share of the demand ends in a cut.
    stretch: float  # The Σ d_xy ‖x - y‖² that makes a flow feedback.
    congestion_price: float  # How steeply a vertex loses capacity as earlier flows load it.
    sigma: float  # σ
    delta: float  # Δ
    # Chaining.
    chain_length: int  # K
    directions: int
    enough_paths: int  # |P|


def practical_constants(problem: Problem, eps: float, rounds: int) -> Constants:
    n = max(problem.n, 2)
    # Leaving the middle fifth out spends no capacity on pairs that are close already.
    terminal_share, demand = 0.4, 0.4
    affordable = min(MAX_DIRECTIONS, ROUND_WORK // (n + len(problem.indices)))
    return Constants(
        rounds_per_alpha=max(1, rounds // ALPHA_STEPS),
        alpha_ceiling=2.0,
        reopening=1.3,
        keep_flows=True,
        eta=None,
        columns=8,
        terminal_share=terminal_share,
        demand=demand,
        # The bound is best when the flows only just saturate: any more, and they take detours.
        shortfall=0.75,
        stretch=1.0,
        congestion_price=3.0,
        sigma=0.05,
        delta=_delta(n, eps),
        chain_length=_chain_length(n, eps),
        directions=max(_chain_length(n, eps), min(round(n**eps), affordable)),
        # More than a chain can find, so that each violating path gets f_p = β, as much as a routed one.
        enough_paths=math.ceil(2 * terminal_share * n / (demand * _delta(n, eps))),
    )


def literal_constants(problem: Problem, eps: float, c_prime: float, rho: float) -> Constants:
    """The paper's η, T and β0, for δ = α/2 and feedback of norm at most `rho` · α.

    T is in the thousands at four vertices, so this is for tests.
    """
    n, delta, chain_length = problem.n, _delta(problem.n, eps), _chain_length(problem.n, eps)
    return Constants(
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
        congestion_price=0.0,
        sigma=0.05,
        delta=delta,
        chain_length=chain_length,
        directions=chain_length * math.ceil(n ** min(eps, 1) * math.log(n)),
        enough_paths=math.ceil(n ** (1 - eps) / 4),
    )


def balance(problem: Problem) -> float:
    """c, as the limit on a side implies it."""
    return 1 - problem.max_side / max(problem.total_size, 1)


def xi(problem: Problem) -> float:
    return 9 / 4 * balance(problem) ** 2


def _delta(n: int, eps: float) -> float:
    return math.sqrt(eps / math.log(n))


def _chain_length(n: int, eps: float) -> int:
    return max(2, math.ceil(_delta(n, eps) * math.log(n)))
