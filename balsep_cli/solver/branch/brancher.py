"""Choose what to rule out by branching: everything below the run's goal, or as much as the budget can."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from balsep_cli.proof.evidence import Evidence
from balsep_cli.solver.branch import tuning
from balsep_cli.solver.branch.attempt import Attempt
from balsep_cli.solver.branch.network import Network, rules_for
from balsep_cli.solver.refine.reduction import Reduction
from balsep_cli.solver.runtime.events import Bound
from balsep_cli.solver.runtime.run import Run


class Brancher:
    """Gives the run each bound and each lighter separator. A budget is work, in arcs looked at."""

    def __init__(
        self,
        run: Run,
        reduction: Reduction,
        budget: float,
        is_network: bool = False,
        beside: Callable[[float], None] = lambda work: None,
    ) -> None:
        """`beside` is called at each turn past the budget, with the work of that turn."""
        self._run, self._reduction, self._budget, self._beside = run, reduction, budget, beside
        self._turns, self._share = 0, 1.0
        self._size = reduction.core.n + len(reduction.core.indices)
        width = 0 if is_network else math.sqrt(self._size)
        self._least_passes = max(tuning.LEAST_SET_PASSES, tuning.PASSES_PER_WIDTH * width)
        self._network: Network | None = None
        # The tree that would reach the run's goal, and the goal that it was made for.
        self._whole: Attempt | None = None
        self._planned = 0
        self._work, self._max_work, self._seconds = 0, tuning.TOTAL_OVERRUN * budget, 0.0

    def finish(self, when_far: Callable[[], object] = lambda: None) -> None:
        """Spend the budget. An exact run has none, and calls `when_far` after each turn that says so."""
        self.reach_goal()
        if not self._run.settings.exact:
            self._raise_bound(tuning.PARTIAL_SHARE * self._budget)
        while self._run.settings.exact and not self._run.over:
            if self.turn():
                when_far()

    def reach_goal(self) -> None:
        """If a sample of the tree says that the budget is enough."""
        budget = self._budget
        while not self._run.over and self._may_afford(self._run.goal, budget):
            if not self._grow(whole := self._whole_attempt(), budget) and whole is self._whole_attempt():
                return

    def turn(self) -> bool:
        """Go on past the budget, with twice the work of the last turn. Returns whether the goal is far off.

        The farther it is, the more of the work goes to lower bounds on the way.
        """
        run, budget, self._max_work = self._run, self._budget * 2**self._turns, math.inf
        self._beside(budget)
        self.spend(self._share * budget)
        self._turns, budget = self._turns + 1, 2 * budget
        budgets_left = 0 if run.over else self._whole_attempt().work_left() / budget
        self._share = 1 if budgets_left < tuning.OUT_OF_REACH else tuning.PARTIAL_SHARE
        until = self._work + tuning.PARTIAL_SHARE * budget / self._share
        while budgets_left > tuning.NEAR and self._work < until and self._raise_bound(until - self._work):
            pass
        return budgets_left >= tuning.OUT_OF_REACH

    def spend(self, work: float) -> int:
        """Give about this much work to the tree for the goal. Returns what it took."""
        start = self._work
        while self._work < start + work and not self._run.over:
            self._advance(self._whole_attempt(), start + work - self._work)
        return self._work - start

    def _raise_bound(self, budget: float) -> bool:
        """Bisect between the bound and the goal by samples, and grow the highest affordable tree."""
        run = self._run
        low, high, affordable = run.bound.value, run.goal, []
        for _ in range(tuning.PROBES):
            # The cost of a tree rises steeply, so the tries lean low.
            target = low + max((high - low) * 2 // 5, 1)
            if run.over or target >= min(high, run.goal):
                break
            if self._may_afford(target, budget) and self._grow(tree := self._attempt(target), budget, True):
                low = target
                affordable.append(tree)
            else:
                high = target
        return any(self._grow(tree, budget) for tree in reversed(affordable))

    def _may_afford(self, target: int, budget: float) -> bool:
        """What can be told without a flow. Each set has its part of the edges, and must hold a side alone."""
        if self._work > self._max_work:
            return False
        core, sets = self._reduction.core, self._sets(target)
        neighbours = max(len(core.indices) - core.n, 1) / sets
        needed = sets * core.total_size / max(core.total_size - core.max_side, core.total_size / 3, 1)
        return (
            sets * max(self._least_passes, tuning.SCANT_SET_PASSES * needed / neighbours) * self._size
            <= budget
        )

    def _sets(self, target: int) -> float:
        """About how many children the root has."""
        return max(self._run.separator_count * target / self._run.weight, 1)

    def _attempt(self, target: int) -> Attempt:
        run = self._run
        if self._network is None:
            least_usual = int(run.weight / self._sets(run.weight) / tuning.MOST_SETS_PER_VERTEX)
            self._network = Network(rules_for(self._reduction.core), run.stop, least_usual)
        return Attempt(run, self._network, self._below(target))

    def _below(self, target: int) -> int:
        """The heaviest weight below the target that a separator could have."""
        return (target - 1) // self._step * self._step

    @property
    def _step(self) -> int:
        assert self._network is not None
        return self._network.step // self._network.rules.scale

    def _whole_attempt(self) -> Attempt:
        if self._whole is None or (
            self._planned > self._run.goal and self._whole.done < tuning.WORTH_FINISHING
        ):
            self._whole, self._planned = self._attempt(max(self._run.goal, 1)), self._run.goal
        return self._whole

    def _grow(self, tree: Attempt, budget: float, only_sample: bool = False) -> bool:
        """Whether it became complete, or its sample did, before it looked too dear."""
        sample = min(tuning.SAMPLED_SETS / self._sets(tree.ceiling + 1), tuning.LARGEST_SAMPLE)
        weight = self._run.weight
        while not tree.is_complete and not (only_sample and tree.done >= sample):
            if self._run.over or tree.work_left(sample) > budget or tree.work > tuning.OVERRUN * budget:
                return False
            if self._work > self._max_work or (
                self._run.weight < weight and tree.done < tuning.WORTH_FINISHING
            ):
                return False
            self._advance(tree, budget * (tree.done + sample) - tree.work_below_root)
        return tree.is_complete or tree.work_left() <= budget

    def _advance(self, tree: Attempt, allowance: float) -> None:
        run, work, started = self._run, tree.work, self._run.seconds
        tree.ceiling = min(tree.ceiling, self._below(run.weight))
        for labels in tree.advance(allowance):
            run.offer(self._reduction.lift(labels), "branching")
        self._work, self._seconds = self._work + tree.work - work, self._seconds + run.seconds - started
        tree.ceiling = min(tree.ceiling, self._below(run.weight))
        pace, whole = self._seconds / max(self._work, 1), self._whole
        left = whole.work_left() * pace if whole and (whole.done > 0 or whole.work > self._budget) else None
        run.enter_branching(tree.ceiling + self._step, tree.done, left)
        if tree.is_complete and tree.ceiling >= 0:
            run.prove(self._bound(tree))

    def _bound(self, attempt: Attempt) -> Bound:
        assert self._network is not None
        rules, value = self._network.rules, attempt.ceiling + self._step
        if (tree := attempt.tree()) is None:
            return replace(self._run.bound, value=value, source="branching", is_certified=False)
        terms = np.array([attempt.ceiling, rules.scale, rules.shift], np.int64)
        return Bound(
            value,
            "branching",
            Evidence("branching", {"groups": self._reduction.home, "terms": terms, "tree": tree}),
        )
