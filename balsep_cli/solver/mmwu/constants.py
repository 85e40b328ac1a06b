"""The algorithm's constants as one value: those that real runs use, and the paper's own."""

import math
from dataclasses import dataclass

from balsep_cli.problem import Problem

# A round's flows share an embedding and run side by side. More of them would prove less for each flow.
FLOWS_PER_ROUND = 2


@dataclass(frozen=True)
class Constants:
    """Amounts that the paper states in terms of α are given for α = 1."""

    # The α-search.
    rounds_per_alpha: int  # T
    alpha_ceiling: float  # α stays below this many best weights.
    reopening: float  # After a verdict for α, the interval reaches at least this many times α.
    keep_flows: bool  # Every flow is feedback, at this α and all later ones.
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
    # The oracle.
    spreading: bool  # Whether vectors can lie together, so that the easy case is needed.
    side_by_side: int  # Flows in independent directions, at once, before any chain.
    chain_length: int  # K
    directions: int
    enough_paths: int  # |P|


def practical_constants(problem: Problem, eps: float) -> Constants:
    n = max(problem.n, 2)
    # Leaving the middle fifth out spends no capacity on pairs that are close already. At this demand, the
    # flows for α just fill a separator of weight α.
    terminal_share, demand, delta = 0.4, 0.5, _delta(n, eps)
    return Constants(
        rounds_per_alpha=1,
        alpha_ceiling=2.0,
        reopening=1.5,
        keep_flows=True,
        eta=None,
        columns=4,
        terminal_share=terminal_share,
        demand=demand,
        # The bound is best when the flows only just saturate: any more, and they take detours.
        shortfall=0.85,
        # The paper's stretch for each unit of demand, which its lemma on matchings rests on.
        stretch=demand * delta / 6,
        congestion_price=2.5,
        sigma=0.05,
        delta=delta,
        spreading=False,
        side_by_side=FLOWS_PER_ROUND,
        chain_length=_chain_length(n, eps),
        directions=FLOWS_PER_ROUND + _chain_length(n, eps),
        # More than a chain can find, so that each violating path gets f_p = β, as much as a routed one.
        enough_paths=math.ceil(2 * terminal_share * n / (demand * delta)),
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
        spreading=True,
        side_by_side=0,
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
