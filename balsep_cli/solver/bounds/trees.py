"""The tree packing: multiplicative weights over shortest-path trees, in passes that grow longer.

A pass is plain, or paired: its roots stand for the cells of a forest, and each tree claims a bonus for the
case that its root is off the large side. docs/tree-bound.md has the inequalities.
"""

import math
from collections.abc import Iterator

import numpy as np

from balsep_cli.arrays import Amounts, Indices, Labels, Reals
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.proof.trees import FOREST
from balsep_cli.solver.bounds._grower import Grower
from balsep_cli.solver.bounds.packing import Packing
from balsep_cli.solver.stop import Stop

FIRST_PASS = 8
GROWTH = 0.5
MIN_GROWTH = 0.25
PASS_CAP = 32
STEP = 2.5
STEP0 = 0.5
MAX_FOREST_LOSS = 0.3
BONUS_RANGE = (1 / 50, 16)
CELL_SPLIT = 1.5
PLAIN_POWER, PLAIN_SHY = 2, 6
PAIR_POWER, PAIR_SHY = 1, 0
BATCH_VISITS = 2**21
PLAIN_BATCH = 16
AMOUNT_UNIT = 2**36
AMT = 1
DEBUG = False


class TreeSearch:
    """Works on the component `order`, and plans its passes to end after about `tree_count` trees."""

    def __init__(
        self, problem: Problem, order: Indices, tree_count: int, rng: np.random.Generator, stop: Stop
    ) -> None:
        self.packing = Packing(problem, order, 2 * tree_count + FIRST_PASS)
        self.grown, self.tree_count = 0, tree_count
        self._order, self._rng, self._stop = order, rng, stop
        ledger = self.packing.ledger
        self._problem, self._degrees = ledger.problem, np.diff(ledger.problem.indptr)
        self._excess = self._problem.total_size - self._problem.max_side
        self._bonus = min(ledger.max_bonus, BONUS_RANGE[1] * self._excess)
        self._cost_unit = float(self._problem.costs.mean())
        self._grower = Grower(self._problem, self._problem.costs / self._cost_unit, ledger.widths, stop.flag)
        self._batch = max(1, BATCH_VISITS // (len(order) + len(self._problem.indices) // 8))

    def aim_at(self, labels: Labels, weight: int) -> None:
        """Take the best partition so far as a guide. It cannot make the bound unsound."""
        self._cut = (labels[self._order] == SEPARATOR).view(np.uint8)
        self._ceiling = weight / self._cost_unit
        self._grower.estimate = min(self._grower.estimate, self._ceiling) if self.grown else self._ceiling

    def batches(self) -> Iterator[None]:
        """Do the work, pausing after each batch of trees. The bound is reviewed after each pass."""
        while self._excess > 0 and (count := self._next_pass_length()) > 0:
            before = self.grown
            if self.grown and self._bonus > BONUS_RANGE[0] * self._excess:
                yield from self._paired_pass(count)
            if self.grown == before:
                yield from self._plain_pass(count)
            self.packing.review()
            if DEBUG: print(self.grown, float(self.packing.value), self._grower.estimate*self._cost_unit)
            yield

    def _next_pass_length(self) -> int:
        left = min(self.tree_count - self.grown, (self.packing.free_rows - 1) // 2)
        count = max(FIRST_PASS, int(GROWTH * self.grown))
        if left < FIRST_PASS and self.grown:
            return 0
        return left if left < (2 + GROWTH) * count * 0.7 else count

    def _plain_pass(self, count: int) -> Iterator[None]:
        end = self.grown + count
        while self.grown < end:
            batch = min(self._batch, max(PLAIN_BATCH, count // 8), end - self.grown)
            roots = self._rng.permutation(self._draw(batch, PLAIN_POWER, PLAIN_SHY))
            step, worth = self._step(batch)
            caps, prices = self._grow(roots, np.full(batch, step), 0, np.full(batch, worth))
            self._revise_estimate(1, np.median(prices / caps))
            yield

    def _paired_pass(self, count: int) -> Iterator[None]:
        problem, bonus = self._problem, self._bonus
        roots = np.unique(self._draw(count, PAIR_POWER, PAIR_SHY))
        cells, lost = self._grower.survey_forest(roots, self._cut)
        if DEBUG: print('  lost', lost/self._excess)
        if lost > MAX_FOREST_LOSS * self._excess:
            return
        step, worth = self._step(count)
        share = len(roots) / (self._excess * (problem.total_size + bonus))
        forest = np.zeros((1, self.packing.ledger.row_words), np.uint32)
        price = bonus * self._grower.keep_forest(len(roots), step * share * bonus, forest[0])
        need = -float(bonus * problem.max_side)
        forest_amount = int(worth * share * bonus)
        repeats = np.maximum(cells > 0, np.rint(cells * len(roots) / cells.sum() / CELL_SPLIT).astype(int))
        turns = self._rng.permutation(np.repeat(np.arange(len(roots)), repeats))
        for first in range(0, len(turns), self._batch):
            turn = turns[first : first + self._batch]
            parts = cells[turn] / repeats[turn]
            caps, prices = self._grow(roots[turn], step * share * parts, bonus, forest_amount * parts / bonus)
            need, price = need + (caps * parts).sum(), price + (prices * parts).sum()
            yield
        self.packing.add(forest, np.array([[FOREST, forest_amount, 0]], np.int64))
        self._revise_estimate(need, price)

    def _grow(self, roots: Indices, steps: Reals, bonus: int, amounts: Reals) -> tuple[Amounts, Reals]:
        rows = np.zeros((len(roots), self.packing.ledger.row_words), np.uint32)
        caps, prices = self._grower.grow_trees(roots, steps, bonus, rows)
        kept = caps > 0
        amounts = np.ceil(amounts[kept] if bonus else amounts[kept] / caps[kept]).astype(np.int64)
        self.packing.add(rows[kept], np.column_stack([roots[kept], amounts, np.full_like(amounts, bonus)]))
        self.grown += len(roots)
        self._stop.check()
        return caps, prices

    def _draw(self, count: int, power: int, shyness: int) -> Indices:
        """Roots spread evenly along the order, favouring high degrees and short lengths."""
        sizes, grower = self._problem.sizes, self._grower
        appeal = (sizes + sizes.mean()) * self._degrees.astype(np.float64) ** power
        appeal /= (1 + shyness * grower.estimate / grower.mass * grower.lengths)**2
        ends = np.cumsum(appeal)
        points = (np.arange(count) + self._rng.random(count)) * (ends[-1] / count)
        return np.searchsorted(ends[:-1], points, side="right").astype(np.int32)

    def _step(self, count: int) -> tuple[float, float]:
        grower = self._grower
        typical_cost = grower.mass / float(grower.lengths.sum(dtype=np.float64))
        sweeps = (self.grown + count / 2) * typical_cost / grower.estimate
        η = STEP / math.sqrt(STEP0 + sweeps)
        return η * typical_cost, AMOUNT_UNIT * η**AMT

    def _revise_estimate(self, need: float, price: float) -> None:
        grower = self._grower
        floor = max(grower.estimate * 0.7, float(self.packing.value) / self._cost_unit)
        grower.estimate = min(max(need / price if price > 0 else math.inf, floor), self._ceiling)
