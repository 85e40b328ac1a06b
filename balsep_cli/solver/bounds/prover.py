"""The lower end of the search on α: a proof for each piece, paid for in instalments beside the search."""

from contextlib import suppress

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
        self._opened: dict[Plan, float] = {}
        self._published: dict[BoundSource, list[Bound]] = {}

    def prepare(self) -> None:
        """The work that needs no separator."""
        for plan in self._plans:
            plan.prepare()

    def open(self) -> None:
        """Run only the opening MMWU rounds of each piece."""
        self.advance(0)
        self._opened = {plan: plan.spent for plan in self._plans}

    def advance(self, share: float) -> None:
        """Spend this share of the rest of the budget, unless the run is over first."""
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

    def go_on(self, source: BoundSource) -> None:
        """Past the budget: double the work of one method on each piece."""
        with suppress(Stopped):
            for plan in self._plans:
                plan.aim()
                steps = plan.more_rounds() if source == "sdp" else plan.more_trees()
                while not self._run.over and not next(steps, True):
                    pass
        self.finish()

    def proven(self, source: BoundSource) -> float:
        """By one method. The trees' bound on a single piece is not rounded up, so that a small gain shows."""
        if source == "trees" and len(self._plans) == 1:
            return self._plans[0].tree_value
        return self._run.bounds.get(source, 0)

    def finish(self) -> None:
        """Where a stop cut the proof short, keep what it had reached."""
        if self._run.stop.requested:
            for plan in self._plans:
                plan.wind_up()

    def take_hints(self) -> list[Hint]:
        """What the oracle has seen of the largest piece since the last call."""
        if not self._run.tally.planned_rounds:
            # No component has a flow to run, so the vectors would only tell the components apart.
            return [Hint(self._pieces.backdrop, None)]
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
        opened = self._opened.get(plan, 0)
        return self._share > 1 - 1e-9 or plan.spent - opened <= self._share * (plan.total - opened)

    def _publish(self) -> None:
        """Give the run what each method proves by itself, where that has changed."""
        for source in dict.fromkeys(source for plan in self._plans for source in plan.bounds):
            bounds = [plan.bounds.get(source, self._nothing) for plan in self._plans]
            if bounds != self._published.get(source):
                self._published[source] = bounds
                self._run.prove(self._pieces.bound(source, bounds))
