"""Work past the budget, toward a ratio: each method doubles its work for as long as that still gains."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from balsep_cli.solver.runtime.run import Run

# A method has stopped rising when twice the work gains less than this share.
LEAST_GAIN = 0.015
# Its last gain, repeated so many times, must beat the best bound. If that reaches the goal, any gain will do.
HORIZON = 4


@dataclass
class Method:
    """`advance` doubles its work. `proven` is the bound that it has reached, which may trail the run's.

    `patience` is the number of turns that it is judged over.
    """

    advance: Callable[[], object]
    proven: Callable[[], float]
    patience: int = 1
    gains: list[float] = field(default_factory=list)

    def take_turn(self, run: Run) -> None:
        """A lighter separator gains as a higher bound does."""
        before = self.proven() / run.weight
        self.advance()
        after = self.proven() / max(run.weight, 1)
        self.gains.append(after / before if before else math.inf if after else 1)

    def may_gain(self, run: Run) -> bool:
        if len(self.gains) < self.patience:
            return True
        gain = math.prod(self.gains[-self.patience :]) ** (1 / self.patience)
        prospect = self.proven() * gain**HORIZON
        return prospect >= run.goal or (gain > 1 + LEAST_GAIN and prospect > run.bound.value)


def take_turns(run: Run, methods: Sequence[Method]) -> bool:
    """One turn for each method that may still gain. Returns whether any had one."""
    has_worked = False
    for method in methods:
        if not run.over and method.may_gain(run):
            method.take_turn(run)
            has_worked = True
    return has_worked


def pursue(run: Run, methods: Sequence[Method]) -> None:
    """Until the run is over, or no method gains. Each round of turns takes about as long as all before it."""
    while take_turns(run, methods):
        pass
