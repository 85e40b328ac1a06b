"""What the solver reports, as it runs and at its end. `api` converts the weights to the caller's units."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal

from balsep_cli.arrays import AnyLabels, Indices, Reals
from balsep_cli.core.stop import Status
from balsep_cli.proof.evidence import Curve, Evidence

BoundSource = Literal["trivial", "sdp", "trees", "branching"]
OracleVerdict = Literal["cut", "feedback"]


@dataclass
class Tally:
    """MMWU's work, with `max_flows` by engine and `feedback` by kind, and the nodes of branching.

    The last three fields are those of `Progress`.
    """

    vertices: int = 0
    alpha_steps: int = 0
    rounds: int = 0
    planned_rounds: int = 0
    nodes: int = 0
    max_flows: Counter[str] = field(default_factory=Counter)
    feedback: Counter[str] = field(default_factory=Counter)
    alpha_range: tuple[float, float] | None = None
    verdict: OracleVerdict | None = None
    routed: float | None = None


@dataclass(frozen=True, eq=False)
class Bound:
    """A sound lower bound. Where a branching tree was too large to keep, the evidence proves less."""

    value: int = 0
    source: BoundSource = "trivial"
    evidence: Evidence = field(default_factory=Evidence)
    # For a piece of the graph, whose bounds at other limits count too.
    curve: Curve | None = None
    is_certified: bool = True


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. `rounds` of MMWU are done, of `planned_rounds`.

    `alpha_interval` is what is left of the search on α, from the bound to the weight, once MMWU has begun.
    `alpha` is the value under test, or the last one: the middle of the binary search's `alpha_range`.
    `verdict` is the oracle's last answer, for which the share `routed` of the flow got through. Where they
    are known, `phase_done` is the share of the phase that is done and `seconds_left` a guess at the rest.

    While it branches, a tree is to prove the bound `branch_target`, and its share `branch_done` is closed.
    `seconds_left` is then for `branch_goal`, the bound that ends the run.
    """

    phase: str
    seconds: float
    weight: int | float
    lower_bound: int | float
    alpha_interval: tuple[float, float] | None
    alpha_steps: int
    rounds: int
    max_flows: int
    planned_rounds: int = 0
    nodes: int = 0
    branch_target: int | float | None = None
    branch_done: float | None = None
    seconds_left: float | None = None
    alpha: float | None = None
    alpha_range: tuple[float, float] | None = None
    verdict: OracleVerdict | None = None
    routed: float | None = None
    phase_done: float | None = None
    branch_goal: int | float | None = None

    def within(self, seconds: float, weight: int | float, lower_bound: int | float) -> "Progress":
        """As seen from a larger solve in this state, for which this one's bounds hold but not its answers."""
        bound = max(self.lower_bound, lower_bound)
        interval = self.alpha_interval and (bound, weight)
        seen = replace(self, seconds=seconds, weight=weight, lower_bound=bound, alpha_interval=interval)
        if self.branch_done is None:
            return seen
        return replace(seen, branch_target=None, branch_done=None, branch_goal=None, seconds_left=None)


@dataclass(frozen=True, eq=False)
class Outcome:
    """`history` holds (seconds, weight, lower bound) at each change of either.

    `bounds` holds the most that each method proved by itself. `is_settled` says that the labels are optimal
    for the weights as given, where the problem's are rounded.
    """

    labels: AnyLabels
    weight: int
    bound: Bound
    bounds: dict[BoundSource, int]
    status: Status
    found_by: str
    tally: Tally
    history: tuple[tuple[float, int, int], ...]
    is_settled: bool = False


@dataclass(frozen=True, eq=False)
class Hint:
    """What one of the oracle's flows tells the search: its projection, and its cut if it fell short."""

    score: Reals
    cut: Indices | None
