"""Work past the budget, toward a ratio: each method doubles its work for as long as that still gains."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from balsep_cli.solver.runtime.run import Run

# A method has stopped rising when twice the work gains less than this share.
LEAST_GAIN = 0.015
# Gains shrink from turn to turn, so all that are to come add up to about this many of the last.
HORIZON = 2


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

    def is_on_course(self, run: Run) -> bool:
        return bool(self.gains) and run.goal <= self._prospect < math.inf

    def may_gain(self, run: Run) -> bool:
        if len(self.gains) < self.patience or self.is_on_course(run):
            return True
        return self._pace > 1 + LEAST_GAIN and self._prospect > run.bound.value

    @property
    def _pace(self) -> float:
        recent = self.gains[-self.patience :]
        return float(math.prod(recent) ** (1 / len(recent)))

    @property
    def _prospect(self) -> float:
        return self.proven() * self._pace**HORIZON


def take_turns(run: Run, methods: Sequence[Method]) -> bool:
    """A turn for each method that may gain, up to one that is on course. Returns whether any had one."""
    has_worked = False
    for method in sorted(methods, key=lambda method: not method.is_on_course(run)):
        if not run.over and method.may_gain(run):
            method.take_turn(run)
            has_worked = True
            if method.is_on_course(run):
                break
    return has_worked


def pursue(run: Run, methods: Sequence[Method]) -> None:
    """Until the run is over, or no method gains."""
    while take_turns(run, methods):
        pass
