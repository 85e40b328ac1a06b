"""The state of one solve: the best separator and bound so far, the threads, and the events."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.core.stop import Stop
from balsep_cli.core.supervise import Supervised
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.settings import Settings
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Bound, BoundSource, Outcome, Progress, Tally

T = TypeVar("T")
# A goal is higher by one part in this many of the weight, so that it holds for weights that were rounded too.
ROUNDING_MARGIN = 2**28


class Run(Supervised):
    """Only the thread that leads the solve changes or reports this state, so changes have a fixed order."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        listener: Callable[[Progress], object] | None = None,
        stop: Stop | None = None,
    ) -> None:
        super().__init__(len(problem.indices), settings.threads, settings.time_limit, stop)
        self.problem, self.settings = problem, settings
        self.labels: Labels = np.full(problem.n, SEPARATOR, dtype=np.int8)
        self.weight = int(problem.costs.sum())
        self.bound = Bound()
        self.bounds: dict[BoundSource, int] = {}
        self.phase = self.found_by = "start"
        self.tally = Tally()
        # The run is over once the weight is within this many times the bound.
        self.ratio = settings.ratio or Fraction(1)
        # The fields of `Progress` that belong to the phase; and each phase's first and last sighting.
        self._outlook: dict[str, Any] = {}
        self._paces: dict[str, tuple[float, float, float]] = {}
        self._history: list[tuple[float, int, int]] = []
        self._listener = listener

    @property
    def separator_count(self) -> int:
        """Of the vertices that cost something."""
        return int(np.count_nonzero(self.problem.costs[np.flatnonzero(self.labels == SEPARATOR)]))

    @property
    def goal(self) -> int:
        """The bound that would end the run."""
        return min(math.ceil(self.weight / self.ratio) + self.weight // ROUNDING_MARGIN, self.weight)

    @property
    def over(self) -> bool:
        return self.stop.requested or self.bound.value >= self.goal

    def on_part(self, problem: Problem, below: int, guide: Labels) -> "Run":
        """A run on the same threads that looks only `below` a weight. Its labels start as a mere `guide`."""
        part = Run(problem, replace(self.settings, threads=1, ratio=None), lambda _: self.report(), self.stop)
        part.threads, part.tally, part.weight, part.labels = self.threads, self.tally, below, guide
        return part

    def rng(self, *stream: int) -> np.random.Generator:
        """The generator of one task, which depends on the seed and `stream` alone."""
        entropy = [self.settings.seed, *stream]
        # NumPy makes the same generator of an array, in half the time.
        return np.random.default_rng(np.array(entropy, np.uint32) if max(entropy) < 2**32 else entropy)

    def enter(self, phase: str, done: float | None = None) -> None:
        """`done` is the share of the phase so far. Other phases may have come between."""
        self.phase, self._outlook = phase, {}
        if done is not None:
            since, first, last = self._paces.get(phase, (0, 0, math.inf))
            if done < last:
                since, first = self.seconds, done
            self._paces[phase] = since, first, done
            left = (self.seconds - since) * (1 - done) / (done - first) if done > first else None
            self._outlook = {"phase_done": done, "seconds_left": left}
        self.report()

    def enter_branching(self, target: int, done: float, seconds_left: float | None) -> None:
        self.phase = phases.BRANCHING
        self._outlook = {"branch_target": target, "branch_done": done, "seconds_left": seconds_left}
        self._outlook["branch_goal"] = self.goal
        self.report()

    def offer(self, labels: Labels, found_by: str) -> None:
        """Keep this valid partition if it is the lightest so far."""
        weight = int(self.problem.costs @ (labels == SEPARATOR))
        if weight < self.weight or (weight == self.weight and not self._history):
            self.labels = labels
            self.note_answer(weight, found_by)

    def note_answer(self, weight: int, found_by: str) -> None:
        """For a caller that keeps the labels itself."""
        self.weight, self.found_by = weight, found_by
        self._record()

    def relay(self, event: Progress) -> None:
        """Show the work of a solve that this one waits for, and whose bounds hold for this one too."""
        if self._listener:
            self._listener(event.within(self.seconds, self.weight, self.bound.value))

    def take_over(self, outcome: Outcome) -> None:
        """The bounds and the work of such a solve."""
        self.bounds |= outcome.bounds
        self.tally = outcome.tally
        self.prove(outcome.bound)

    def prove(self, bound: Bound) -> None:
        """Keep this bound if it is the highest so far. Trees win ties, as their check is exact."""
        self.bounds[bound.source] = max(bound.value, self.bounds.get(bound.source, 0))
        if (bound.value, bound.source == "trees") > (self.bound.value, self.bound.source != "sdp"):
            self.bound = bound
            self._record()

    def gather(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """Run independent tasks on the threads. Results keep the tasks' order; stopped tasks give none."""
        attempts = [partial(self.attempt, task) for task in tasks]
        return [result for results in self.threads.map(attempts) for result in results]

    def report(self) -> None:
        """Tell the listener the present state."""
        if self._listener is None:
            return
        tally, alphas = self.tally, self.tally.alpha_range
        state = Progress(
            self.phase,
            self.seconds,
            self.weight,
            self.bound.value,
            (self.bound.value, self.weight) if tally.planned_rounds else None,
            tally.alpha_steps,
            tally.rounds,
            tally.max_flows.total(),
            tally.planned_rounds,
            tally.nodes,
            alpha=sum(alphas) / 2 if alphas else None,
            alpha_range=alphas,
            verdict=tally.verdict,
            routed=tally.routed,
            **self._outlook,
        )
        self._listener(state)

    def outcome(self) -> Outcome:
        return Outcome(
            self.labels,
            self.weight,
            self.bound,
            self.bounds,
            self.stop.status,
            self.found_by,
            self.tally,
            (*self._history, (self.seconds, self.weight, self.bound.value)),
        )

    def _record(self) -> None:
        self._history.append((self.seconds, self.weight, self.bound.value))
        self.report()
