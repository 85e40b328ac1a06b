"""The search for a light separator: generations of steps over a pool of good, different partitions."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from balsep_cli.problem import SEPARATOR
from balsep_cli.solver.presets import Generation, Preset
from balsep_cli.solver.refine.candidate import Candidate, select
from balsep_cli.solver.refine.reduction import Reduction
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Hint
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.search.steering import Finding, Steering
from balsep_cli.solver.search.steps import ROUNDINGS, STEPS, StepContext

SEARCH_STREAM = 1001


class Search:
    """Each step sees the pool as its generation began, and has its own seed: threads cannot change it."""

    def __init__(self, run: Run, preset: Preset, reduction: Reduction) -> None:
        self._run, self._preset, self._reduction = run, preset, reduction
        self._start = run.labels
        self._pool: list[Candidate] = []
        self._new: list[Candidate] = []
        self._done, self._repeats = 0, 1
        self._turns: Counter[str] = Counter()
        self._owed: dict[str, float] = {}
        self.steering = Steering(
            preset, reduction, run.weight, int(np.count_nonzero(run.labels == SEPARATOR))
        )

    @property
    def shares(self) -> list[float]:
        """Each remaining generation's part of the steps that remain."""
        remaining = self.steering.mix.generations[self._done :]
        counts = [sum(generation.values()) or 1 for generation in remaining]
        return [count / sum(counts) for count in counts]

    def advance(self, hints: Sequence[Hint] = (), beside: Callable[[], None] | None = None) -> None:
        """Run the next generation, if there is one, and round the hints. The leading thread runs `beside`."""
        generations = self.steering.mix.generations
        due = self.steering.fitted(generations[self._done], self._run.weight) if self.shares else {}
        done = min(self._done / len(generations), 1)
        # The opening has only fresh starts, so a search that ends there never pays for a pool.
        if (self._done and due) or hints:
            self._renew_pool()
        self._done += 1
        # Starts that agree may share a blind spot, so the oracle's view is rounded even then.
        steps = self._steps({**self._roundings(hints), **due}, hints)

        def lead() -> None:
            """What is left to wait for after `beside` is the search."""
            if beside:
                beside()
            if steps:
                self._run.enter(phases.SEARCH, done if 0 < done < 1 else None)

        tasks: list[Callable[[], Finding | None]] = [lead] if beside else []
        if not beside:
            lead()
        self._accept([finding for finding in self._run.gather([*tasks, *steps]) if finding])

    def go_on(self) -> None:
        """Run the generations after the opening again, as often as they have run so far."""
        for _ in range(self._repeats):
            self._done, self._repeats = min(self._done, 1), self._repeats + 1
            self.steering.idle = 0
            while self.shares and not self._run.over and not self.steering.is_settled(self._run.weight):
                self.advance()

    def _roundings(self, hints: Sequence[Hint]) -> Generation:
        """A fraction of a rounding never carries over, so a large graph is spared the slow ones."""
        wanted = self._preset.roundings.items() if hints else ()
        return {name: count for name, count in wanted if count >= 1 or count * self.steering.scale >= 0.5}

    def _steps(self, generation: Generation, hints: Sequence[Hint]) -> list[Callable[[], Finding]]:
        steps, scale = [], self.steering.scale_at(self._run.weight)
        for name, count in generation.items():
            # Fractions carry over, and a kind that is asked for whole runs at least once.
            owed = self._owed.get(name, 0.0) + count * scale
            due = max(int(owed + 0.5), int(count >= 1 and name not in self._owed))
            self._owed[name] = owed - due
            steps += [self._bind(name, hints) for _ in range(due)]
        return steps

    def _accept(self, findings: Sequence[Finding]) -> None:
        best = min(findings, key=lambda finding: finding.candidate.weight, default=None)
        gain = best if best and best.candidate.weight < self._run.weight else None
        if gain:
            self._run.offer(self._reduction.lift(gain.candidate.labels), gain.step)
        self.steering.learn(findings, gain)
        self._new = [finding.candidate for finding in findings] + self._new

    def _renew_pool(self) -> None:
        if not self._pool:
            self._pool = [Candidate.of(self._reduction.core, self._reduction.project(self._start))]
        # New candidates go first, so that among equals the search drifts.
        self._pool, self._new = select([*self._new, *self._pool], self._preset.pool), []

    def _bind(self, name: str, hints: Sequence[Hint]) -> Callable[[], Finding]:
        rng = self._run.rng(SEARCH_STREAM, self._turns.total())
        steering = self.steering
        setting = self._preset, steering.mix, self._reduction.core, self._pool, hints
        kind = steering.has_hubs, steering.is_weighted, steering.scale
        context = StepContext(*setting, rng, self._run.stop, self._turns[name], *kind)
        self._turns[name] += 1
        return lambda: Finding("mmwu" if name in ROUNDINGS else name, STEPS[name](context))
