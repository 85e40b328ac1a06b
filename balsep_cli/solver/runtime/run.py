"""The state of one solve: the best separator and bound so far, the threads, and the events."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.runtime.events import Bound, BoundSource, Event, Outcome, Tally
from balsep_cli.solver.runtime.settings import Settings
from balsep_cli.solver.runtime.stop import Stop, Stopped

T = TypeVar("T")
# Each running task holds a few copies of the graph, so a huge graph gets fewer threads, down to two.
BUSY_ARCS = 16_000_000


class Run:
    """Only the thread that leads the solve calls `offer`, `prove` and `gather`, so their order is fixed."""

    def __init__(
        self, problem: Problem, settings: Settings, listener: Callable[[Event], None] | None = None
    ) -> None:
        self.problem, self.settings = problem, settings
        self.stop = Stop()
        self.labels: Labels = np.full(problem.n, SEPARATOR, dtype=np.int8)
        self.weight = int(problem.costs.sum())
        self.bound = Bound()
        self._bounds: dict[BoundSource, int] = {}
        self.phase = self.found_by = "start"
        self._tallies: list[Tally] = []
        self._history: list[tuple[float, int, int]] = []
        self._listener = listener
        self._reporting = threading.Lock()
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def over(self) -> bool:
        return self.stop.requested or self.bound.value >= self.weight

    def rng(self, *stream: int) -> np.random.Generator:
        """The generator of one task, which depends on the seed and `stream` alone."""
        return np.random.default_rng([self.settings.seed, *stream])

    def new_tally(self) -> Tally:
        """Counters for one MMWU run, which the events and the outcome add up."""
        self._tallies.append(tally := Tally())
        return tally

    def enter(self, phase: str) -> None:
        self.phase = phase
        self.report()

    def offer(self, labels: Labels, found_by: str) -> None:
        """Keep this valid partition if it is the lightest so far."""
        weight = int(self.problem.costs[labels == SEPARATOR].sum())
        if weight < self.weight or (weight == self.weight and not self._history):
            self.labels, self.weight, self.found_by = labels, weight, found_by
            self._record()

    def prove(self, bound: Bound) -> None:
        """Keep this bound unless it is lower. Of two equal bounds the later has the final evidence."""
        self._bounds[bound.source] = max(bound.value, self._bounds.get(bound.source, 0))
        if bound.value >= max(self.bound.value, 1):
            self.bound = bound
            self._record()

    def gather(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """Run independent tasks on the threads. Results keep the tasks' order; stopped tasks give none."""

        def attempt(task: Callable[[], T]) -> list[T]:
            try:
                self.stop.check()
                return [task()]
            except Stopped:
                return []
            except BaseException:
                # The other tasks would hold the error back until they had all run.
                self.stop.request("interrupted")
                raise

        affordable = max(2, BUSY_ARCS // max(len(self.problem.indices), 1))
        threads = min(self.settings.threads, len(tasks), affordable)
        if threads <= 1:
            return [result for task in tasks for result in attempt(task)]
        with ThreadPoolExecutor(threads) as pool:
            return [result for results in pool.map(attempt, tasks) for result in results]

    def report(self) -> None:
        """Tell the listener the present state. Any thread may call this."""
        if self._listener is None:
            return
        with self._reporting:
            tally = self._total_tally()
            self._listener(
                Event(
                    self.phase,
                    self.seconds,
                    self.weight,
                    self.bound.value,
                    tally.alpha_interval,
                    tally.alpha_steps,
                    tally.rounds,
                    tally.max_flows.total(),
                    tally.planned_rounds,
                )
            )

    def outcome(self) -> Outcome:
        return Outcome(
            self.labels,
            self.weight,
            self.bound,
            self._bounds,
            self.stop.status,
            self.found_by,
            self._total_tally(),
            (*self._history, (self.seconds, self.weight, self.bound.value)),
        )

    def _record(self) -> None:
        self._history.append((self.seconds, self.weight, self.bound.value))
        self.report()

    def _total_tally(self) -> Tally:
        total = Tally()
        for tally in self._tallies:
            total.alpha_steps += tally.alpha_steps
            total.rounds += tally.rounds
            total.planned_rounds += tally.planned_rounds
            total.vertices = max(total.vertices, tally.vertices)
            # Copies, because the run that owns a tally may be counting on another thread.
            total.max_flows.update(dict(tally.max_flows))
            total.feedback.update(dict(tally.feedback))
            total.alpha_interval = tally.alpha_interval or total.alpha_interval
        return total
