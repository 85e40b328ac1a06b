"""MMWU's tuning, and the paper's parameters at the values that real runs use.

The paper's own values are in `tests/solver/mmwu/reference.py`, as only tests can afford them.
"""

import math
from dataclasses import dataclass

from balsep_cli.problem import Problem

# The embedding.

# The step, in units of the last embedding's Rayleigh quotient. Sharper embeddings cost more products.
SHARPNESS = 8.0
# The longest step, and the series' error. The landmarks supply the slowest modes, so a short series will do.
MAX_STEP, TOLERANCE = 40.0, 0.01
# Times that the unit vectors are moved back to a mean of 0.
CENTRINGS = 3
# The series is fitted from this share of the quotient upwards, which is about where the spectrum starts.
SPECTRUM_START = 0.7
# The share of the rows' unevenness that diag(y) takes out in a round, and the share of y that is kept.
EVENING, MEMORY = 0.5, 0.9
# The far-apart vertices whose distances start each embedding. Each costs a breadth-first search.
LANDMARKS = 6
# The edges' total in H, over that of the flows' pairs. Edges add little load and stop H from falling apart
# locally, but they lengthen every series and Lanczos run.
EDGE_WEIGHT = 2.5

# The oracle and its flows.

# A vertex keeps its whole capacity up to this share of the marginal load, and never less than the floor.
FREE_LOAD, CAPACITY_FLOOR = 0.5, 0.03
# Flow units that a light vertex can carry. Finer units lose less to rounding, and make H denser.
UNITS_PER_VERTEX = 8
# However fine that would be: flow units for each terminal, and a number that any graph can afford.
MAX_UNITS_PER_TERMINAL, FEW_UNITS = 16, 256
# Steps of all units together, for each vertex. Long, thin graphs get fewer units to stay below it.
MAX_STEPS_PER_VERTEX = 256
# A round's flows share an embedding and run side by side. More of them would prove less for each flow.
FLOWS_PER_ROUND = 2
# One round lowers α to this share at most. Far above the optimum, capacities round down to no unit at all.
LEAST_SHARE = 1 / 16


@dataclass(frozen=True)
class Constants:
    """Amounts that the paper states in terms of α are given for α = 1."""

    # The α-search.
    rounds_per_alpha: int  # T
    alpha_ceiling: float  # α stays below this many best weights.
    reopening: float  # After a verdict for α, the interval reaches at least this many times α.
    keep_flows: bool  # Every flow is feedback, at this α and all later ones.
    # The embedding.
    columns: int  # d
    # Matching(u).
    terminal_share: float  # 2c'
    demand: float  # 2c'nβ
    shortfall: float  # A flow that routes less than this share of the demand ends in a cut.
    stretch: float  # The Σ d_xy ‖x - y‖² that makes a flow feedback.
    congestion_penalty: float  # How steeply a vertex loses capacity as earlier flows load it.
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
    terminal_share, demand, delta = 0.4, 0.5, math.sqrt(eps / math.log(n))
    chain_length = max(2, math.ceil(delta * math.log(n)))
    return Constants(
        rounds_per_alpha=1,
        alpha_ceiling=2.0,
        reopening=1.5,
        keep_flows=True,
        columns=4,
        terminal_share=terminal_share,
        demand=demand,
        # The bound is best when the flows only just saturate: any more, and they take detours.
        shortfall=0.85,
        # The paper's stretch for each unit of demand, which its lemma on matchings rests on.
        stretch=demand * delta / 6,
        congestion_penalty=2.5,
        sigma=0.05,
        delta=delta,
        spreading=False,
        side_by_side=FLOWS_PER_ROUND,
        chain_length=chain_length,
        directions=FLOWS_PER_ROUND + chain_length,
        # More than a chain can find, so that each violating path gets f_p = β, as much as a routed one.
        enough_paths=math.ceil(2 * terminal_share * n / (demand * delta)),
    )


def balance(problem: Problem) -> float:
    """c, as the limit on a side implies it."""
    return 1 - problem.max_side / max(problem.total_size, 1)


def xi(problem: Problem) -> float:
    return 9 / 4 * balance(problem) ** 2
