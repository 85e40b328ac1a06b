"""The state of one solve: the best separator and bound so far, the threads, and the events."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.core.stop import Stop
from balsep_cli.core.supervise import Supervised
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.settings import Settings
from balsep_cli.solver.runtime.events import Bound, BoundSource, Outcome, Progress, Tally

T = TypeVar("T")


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
        self._bounds: dict[BoundSource, int] = {}
        self.phase = self.found_by = "start"
        self.tally = Tally()
        # The last three fields of `Progress`.
        self.tree_progress: tuple[int | None, float | None, float | None] = None, None, None
        self._history: list[tuple[float, int, int]] = []
        self._listener = listener

    @property
    def over(self) -> bool:
        return self.stop.requested or self.bound.value >= self.weight

    def on_part(self, problem: Problem, below: int, guide: Labels) -> "Run":
        """A run on the same threads that looks only `below` a weight. Its labels start as a mere `guide`."""
        part = Run(problem, replace(self.settings, threads=1), lambda _: self.report(), self.stop)
        part.threads, part.tally, part.weight, part.labels = self.threads, self.tally, below, guide
        return part

    def rng(self, *stream: int) -> np.random.Generator:
        """The generator of one task, which depends on the seed and `stream` alone."""
        entropy = [self.settings.seed, *stream]
        # NumPy makes the same generator of an array, in half the time.
        return np.random.default_rng(np.array(entropy, np.uint32) if max(entropy) < 2**32 else entropy)

    def enter(self, phase: str) -> None:
        self.phase = phase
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
            bound, work = (
                max(event.lower_bound, self.bound.value),
                (event.alpha_steps, event.rounds, event.max_flows),
            )
            interval = event.alpha_interval and (bound, self.weight)
            self._listener(
                Progress(self.phase, self.seconds, self.weight, bound, interval, *work, event.planned_rounds)
            )

    def take_over(self, outcome: Outcome) -> None:
        """The bounds and the work of such a solve."""
        self._bounds |= outcome.bounds
        self.tally = outcome.tally
        self.prove(outcome.bound)

    def prove(self, bound: Bound) -> None:
        """Keep this bound if it is the highest so far. Trees win ties, as their check is exact."""
        self._bounds[bound.source] = max(bound.value, self._bounds.get(bound.source, 0))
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
        tally = self.tally
        interval = (self.bound.value, self.weight) if tally.planned_rounds else None
        work = tally.alpha_steps, tally.rounds, tally.max_flows.total(), tally.planned_rounds, tally.nodes
        tree = self.tree_progress if self.phase == "branching" else (None, None, None)
        self._listener(
            Progress(self.phase, self.seconds, self.weight, self.bound.value, interval, *work, *tree)
        )

    def outcome(self) -> Outcome:
        return Outcome(
            self.labels,
            self.weight,
            self.bound,
            self._bounds,
            self.stop.status,
            self.found_by,
            self.tally,
            (*self._history, (self.seconds, self.weight, self.bound.value)),
        )

    def _record(self) -> None:
        self._history.append((self.seconds, self.weight, self.bound.value))
        self.report()
