"""The search for a light separator: generations of steps over a pool of good, different partitions."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from balsep_cli.problem import Problem
from balsep_cli.solver.presets import Generation, Mix, Preset
from balsep_cli.solver.refine import tuning
from balsep_cli.solver.refine.candidate import Candidate, select
from balsep_cli.solver.refine.kinds import is_uneven
from balsep_cli.solver.refine.reduction import Reduction
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Hint
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.search.steps import FRESH_STARTS, ROUNDINGS, STEPS, StepContext

SEARCH_STREAM = 1001


@dataclass(frozen=True, eq=False)
class Finding:
    step: str
    candidate: Candidate


class Search:
    """Each step sees the pool as its generation began, and has its own seed: threads cannot change it."""

    def __init__(self, run: Run, preset: Preset, reduction: Reduction) -> None:
        self._run, self._preset, self._reduction = run, preset, reduction
        core = reduction.core
        self._start = run.labels
        self._pool: list[Candidate] = []
        self._new: list[Candidate] = []
        self._done, self._repeats = 0, 1
        self._turns: Counter[str] = Counter()
        self._fresh_weights: list[int] = []
        self._owed: dict[str, float] = {}
        size = core.n + len(core.indices) // 2
        self._scale = min((preset.full_size / size) ** preset.thrift, preset.max_scale)
        # What is dearer than a known separator, such as the pins of a side, says nothing about the kind.
        cuttable = core.costs <= run.weight
        degrees = np.diff(run.problem.indptr).take(reduction.kept)[cuttable]
        # A very cheap vertex cuts as much for its cost as a hub, but those steps are slow on large meshes.
        self.is_network = is_uneven(degrees) or (self._scale >= 1 and is_uneven(core.costs[cuttable]))

    @property
    def mix(self) -> Mix:
        if self._preset.small and self._run.problem.n > tuning.TINY and is_small(self._run.problem):
            return self._preset.small[self.is_network]
        if self._reduction.core.n <= tuning.TINY:
            return self._preset.tiny
        if self.is_network:
            return self._preset.networks
        return self._preset.large if self._preset.large and self._scale < 1 else self._preset.meshes

    @property
    def settled(self) -> bool:
        """Whether so many fresh starts end at the best weight that more would be wasted."""
        return self._fresh_weights.count(self._run.weight) >= self._preset.agreement

    @property
    def shares(self) -> list[float]:
        """Each remaining generation's part of the steps that remain."""
        counts = [sum(generation.values()) or 1 for generation in self.mix.generations[self._done :]]
        return [count / sum(counts) for count in counts]

    def advance(self, hints: Sequence[Hint] = (), beside: Callable[[], None] | None = None) -> None:
        """Run the next generation, if there is one, and round the hints. The leading thread runs `beside`."""
        due = self.mix.generations[self._done] if self.shares else {}
        done = min(self._done / len(self.mix.generations), 1)
        # The opening has only fresh starts, so a search that ends there never pays for a pool.
        if self._done or hints:
            self._renew_pool()
        self._done += 1
        # Starts that agree may share a blind spot, so the oracle's view is rounded even then.
        steps = self._steps({**self._roundings(hints), **({} if self.settled else due)}, hints)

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
            while self.shares and not self._run.over and not self.settled:
                self.advance()

    def _roundings(self, hints: Sequence[Hint]) -> Generation:
        """A fraction of a rounding never carries over, so a large graph is spared the slow ones."""
        wanted = self._preset.roundings.items() if hints else ()
        return {name: count for name, count in wanted if count >= 1 or count * self._scale >= 0.5}

    def _steps(self, generation: Generation, hints: Sequence[Hint]) -> list[Callable[[], Finding]]:
        steps = []
        for name, count in generation.items():
            # Fractions carry over, and a kind that is asked for whole runs at least once.
            owed = self._owed.get(name, 0.0) + count * self._scale
            due = max(int(owed + 0.5), int(count >= 1 and name not in self._owed))
            self._owed[name] = owed - due
            steps += [self._bind(name, hints) for _ in range(due)]
        return steps

    def _accept(self, findings: Sequence[Finding]) -> None:
        best = min(findings, key=lambda finding: finding.candidate.weight, default=None)
        if best and best.candidate.weight < self._run.weight:
            self._run.offer(self._reduction.lift(best.candidate.labels), best.step)
            # Whatever its degrees, a graph on which this step beats the others is a network.
            self.is_network |= best.step == "hubs"
        self._fresh_weights += [each.candidate.weight for each in findings if each.step in FRESH_STARTS]
        self._new = [finding.candidate for finding in findings]

    def _renew_pool(self) -> None:
        if not self._pool:
            self._pool = [Candidate.of(self._reduction.core, self._reduction.project(self._start))]
        # New candidates go first, so that among equals the search drifts.
        self._pool, self._new = select([*self._new, *self._pool], self._preset.pool), []

    def _bind(self, name: str, hints: Sequence[Hint]) -> Callable[[], Finding]:
        rng = self._run.rng(SEARCH_STREAM, self._turns.total())
        setting = self._preset, self.mix, self._reduction.core, self._pool, hints
        context = StepContext(*setting, rng, self._run.stop, self._turns[name], self.is_network, self._scale)
        self._turns[name] += 1
        return lambda: Finding("mmwu" if name in ROUNDINGS else name, STEPS[name](context))


def is_small(problem: Problem) -> bool:
    return problem.n + len(problem.indices) // 2 <= tuning.SMALL
