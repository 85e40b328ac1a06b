"""The lower end of the search on α: a proof for each piece, paid for in instalments beside the search."""

import numpy as np

from balsep_cli.core.stop import Stopped
from balsep_cli.problem import SEPARATOR
from balsep_cli.solver.bounds.budget import make_budget
from balsep_cli.solver.bounds.pieces import find_pieces
from balsep_cli.solver.bounds.plan import Plan
from balsep_cli.solver.presets import Preset
from balsep_cli.solver.refine.reduction import Reduction
from balsep_cli.solver.runtime.events import Bound, BoundSource, Hint
from balsep_cli.solver.runtime.run import Run


class Prover:
    """Gives each bound to the run as soon as it is proven, so only the leading thread may use it."""

    def __init__(self, run: Run, preset: Preset, reduction: Reduction) -> None:
        self._run, self._pieces = run, find_pieces(reduction)
        self._plans = [
            Plan(piece, make_budget(piece.problem, preset, run.settings.eps), run, number, self._publish)
            for number, piece in enumerate(self._pieces.each)
        ]
        self._unfinished = list(self._plans)
        self._share, self._nothing = 0.0, Bound()
        self._published: dict[BoundSource, list[Bound]] = {}

    def open(self) -> None:
        """Run only the opening MMWU rounds of each piece."""
        self.advance(0)

    def advance(self, share: float) -> None:
        """Spend this share of the budget, or less if the bound meets the weight or the run is stopped."""
        run = self._run
        self._share += share
        for plan in self._plans:
            plan.aim()
        try:
            while not run.over and (due := [plan for plan in self._unfinished if self._is_due(plan)]):
                plan = min(due, key=lambda plan: plan.spent / plan.total)
                if next(plan.steps, True):
                    self._unfinished.remove(plan)
        except Stopped:
            self._unfinished = []

    def finish(self) -> None:
        """Where a stop cut the proof short, keep what it had reached."""
        if self._run.stop.requested:
            for plan in self._plans:
                plan.wind_up()

    def take_hints(self) -> list[Hint]:
        """What the oracle has seen of the largest piece since the last call."""
        if not self._plans:
            return []
        outcomes, self._plans[0].outcomes = self._plans[0].outcomes, []
        members, hints = self._pieces.each[0].members, []
        for outcome in outcomes:
            score = self._pieces.backdrop * (np.abs(outcome.score).max() + 1)
            score[members] = outcome.score
            cut = members[outcome.labels == SEPARATOR] if outcome.kind == "cut" else None
            hints.append(Hint(score, cut))
        return hints

    def _is_due(self, plan: Plan) -> bool:
        # The last instalment finishes whatever is under way.
        return self._share > 1 - 1e-9 or plan.spent <= self._share * plan.total

    def _publish(self) -> None:
        """Give the run what each method proves by itself, where that has changed."""
        for source in dict.fromkeys(source for plan in self._plans for source in plan.bounds):
            bounds = [plan.bounds.get(source, self._nothing) for plan in self._plans]
            if bounds != self._published.get(source):
                self._published[source] = bounds
                self._run.prove(self._pieces.bound(source, bounds))
