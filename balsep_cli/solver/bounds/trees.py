"""The tree packing: multiplicative weights over shortest-path trees, in passes that grow longer.

A pass is plain, or paired: its roots stand for the cells of a forest, and each tree claims a bonus for the
case that its root is off the large side. docs/tree-bound.md has the inequalities.
"""

import math
from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from balsep_cli.arrays import Amounts, Indices, Labels, Reals
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.proof.trees import FOREST
from balsep_cli.solver.bounds._grower import Grower
from balsep_cli.solver.bounds._layout import lay_out_pieces
from balsep_cli.solver.bounds.packing import Packing
from balsep_cli.solver.runtime.stop import Stop
from balsep_cli.solver.runtime.threads import Threads

# A pass adds this share to the trees so far. Longer passes have finer cells, and lose more to a stop.
FIRST_PASS, PASS_GROWTH = 8, 0.5
# η = STEP / sqrt(STEP_DELAY + trees per separator vertex). Larger steps spread the load sooner, on detours.
STEP, STEP_DELAY = 2.5, 0.5
# Pairing pays while the best separator cuts off less than this share of n - U from the forest's roots.
MAX_FOREST_LOSS = 0.2
# A paired tree loads its root more, so pairing also needs this many trees for each separator vertex.
MIN_PAIRED_TREES = 2
# The first share of the trees is plain: where a few hubs are the separator, those settle it sooner.
PLAIN_START = 0.05
# Plain passes after a paired one that did not raise the bound.
PAIRING_REST = 2
# As multiples of n - U: a smaller bonus is not worth a forest, and a larger one makes the steps uneven.
MIN_BONUS, MAX_BONUS = 0.02, 16
# A root's appeal is degree**power / (1 + shyness * length)**2. Plain trees do best from the dense core;
# the roots of a forest must cover the fringe too.
PLAIN_ROOTS, PAIRED_ROOTS = (2, 6), (1, 3)
# The share of plain roots that the next ones are sought beside. A smaller one crowds them together.
GOOD_ROOTS = 0.25
# Plain roots drawn at once, at least. Fewer follow the lengths more closely, at a pass over the graph each.
PLAIN_DRAW = 32
# Vertices and arcs in a batch: enough to hide Python's overhead, few enough to pause every 0.1 s or so.
BATCH_SIZE = 2**22
# The most that the estimate of the best bound falls at once, which rides out a batch of poor roots.
MAX_FALL = 0.7
# The need of one tree at η = 1: fine enough to round, and MAX_ROWS of them stay within the checker's limit.
AMOUNT_UNIT = 2**36


class TreeSearch:
    """Packs trees in the problem's largest component, which has two vertices or more and exceeds a side.

    It plans its passes to end after about `planned` trees. Call `aim_at` before `batches`.
    """

    def __init__(
        self, problem: Problem, planned: int, rng: np.random.Generator, stop: Stop, threads: Threads
    ) -> None:
        order, ends, sizes = lay_out_pieces(problem.indptr, problem.indices, problem.costs, problem.sizes)
        self._order = order[ends[sizes.argmax()] : ends[sizes.argmax() + 1]]
        self.packing = Packing(problem, self._order, 3 * planned + 2 * FIRST_PASS)
        self.grown, self.planned = 0, planned
        self._good_roots = np.zeros(0, np.int32)
        self._rng, self._stop, self._threads = rng, stop, threads
        ledger = self.packing.ledger
        self._piece = piece = ledger.problem
        self._excess = piece.total_size - piece.max_side
        self._bonus = min(ledger.max_bonus, MAX_BONUS * self._excess)
        self._cost_unit = float(piece.costs.mean())
        stop.check()
        self._grower = Grower(piece, piece.costs / self._cost_unit, ledger.widths, stop.flag)
        self._batch = max(1, BATCH_SIZE // (piece.n + len(piece.indices)))

    def aim_at(self, labels: Labels, weight: int, size: int) -> None:
        """Take the best partition so far and its separator's weight and size as a mere guide."""
        self._cut = (labels[self._order] == SEPARATOR).view(np.uint8)
        self._ceiling = weight / self._cost_unit
        self._typical_cost = self._ceiling / max(1, size)
        self._grower.estimate = min(self._grower.estimate, self._ceiling) if self.grown else self._ceiling

    def batches(self) -> Iterator[None]:
        """Do the work, pausing after each batch of trees. Raises `Stopped`."""
        rest = 1  # Plain passes before the next paired one.
        while self._excess > 0 and (count := self._next_pass_length()) > 0:
            grown, value = self.grown, self.packing.value
            if rest <= 0 and self._pairing_may_pay():
                yield from self._paired_pass(count)
            paired = self.grown > grown
            if not paired:
                yield from self._plain_pass(count)
            self.packing.review()
            rest = PAIRING_REST if paired and self.packing.value == value else rest - 1
            yield

    def _pairing_may_pay(self) -> bool:
        enough_trees = self.planned * self._typical_cost >= MIN_PAIRED_TREES * self._grower.estimate
        started = self.grown >= PLAIN_START * self.planned
        return started and enough_trees and self._bonus > MIN_BONUS * self._excess

    def _next_pass_length(self) -> int:
        # A pass may write two rows for each tree that it was asked for, and its forest.
        left = min(self.planned - self.grown, (self.packing.free_rows - 1) // 2)
        count = max(FIRST_PASS, int(PASS_GROWTH * self.grown))
        if self.grown and 4 * left < count:
            return 0
        return left if left < 1.75 * count else count  # A short last pass would add nothing.

    def _plain_pass(self, count: int) -> Iterator[None]:
        end = self.grown + count
        while self.grown < end:
            drawn = min(max(PLAIN_DRAW, count // 8), end - self.grown)
            roots = self._plain_roots(drawn)
            step, worth = self._step_and_worth(drawn)
            needs, prices = yield from self._grow(roots, np.full(drawn, step), 0, np.full(drawn, worth))
            ranking = np.argsort(prices / needs, kind="stable")
            self._good_roots = roots[ranking[: int(GOOD_ROOTS * drawn)]]
            self._revise_estimate(needs[ranking[drawn // 2]], prices[ranking[drawn // 2]])

    def _paired_pass(self, count: int) -> Iterator[None]:
        """Does nothing where the forest would cost more than pairing gains."""
        piece, bonus = self._piece, self._bonus
        roots = np.array(sorted(set(self._draw_roots(count, *PAIRED_ROOTS).tolist())), np.int32)
        cells, lost = self._grower.survey_forest(roots, self._cut)
        if lost > MAX_FOREST_LOSS * self._excess:
            return
        # A tree counts by the size of its cell. At this scale the pass needs as much as `count` plain trees.
        scale = count / (self._excess * (piece.total_size + bonus))
        step, worth = (scale * x for x in self._step_and_worth(count))
        forest, forest_amount = np.zeros((1, self.packing.ledger.row_words), np.uint32), int(worth * bonus)
        forest_price = bonus * self._grower.keep_forest(len(roots), step * bonus, forest[0])
        # A large cell gets several trees, so that all steps are about the same.
        repeats = np.maximum(cells > 0, np.rint(cells * count / cells.sum()).astype(np.int64))
        turns = self._rng.permutation(np.repeat(np.arange(len(roots)), repeats))
        parts = cells[turns] / repeats[turns]
        caps, prices = yield from self._grow(roots[turns], step * parts, bonus, forest_amount * parts / bonus)
        self.packing.add(forest, np.array([[FOREST, forest_amount, 0]], np.int64))
        need = (caps * parts).sum() - bonus * piece.max_side
        self._revise_estimate(need, (prices * parts).sum() + forest_price)

    def _grow(
        self, roots: Indices, steps: Reals, bonus: int, amounts: Reals
    ) -> Generator[None, None, tuple[Amounts, Reals]]:
        """Add trees to the packing, batch by batch, and return their caps and prices.

        A plain tree's amount, like its step, is divided by its need.
        """
        caps, prices = np.zeros(len(roots), np.int64), np.zeros(len(roots))
        for first in range(0, len(roots), self._batch):
            batch = np.arange(first, min(first + self._batch, len(roots)))
            rows = np.zeros((len(batch), self.packing.ledger.row_words), np.uint32)
            grow = partial(self._grower.grow_trees, roots[batch], steps[batch], bonus, rows)
            # Each tree depends on the last, so all that an idle thread can do is check the batch before.
            caps[batch], prices[batch] = self._threads.beside(grow, self.packing.check_new_rows)
            rows, kept = rows[caps[batch] > 0], batch[caps[batch] > 0]
            whole = np.ceil(amounts[kept] if bonus else amounts[kept] / caps[kept]).astype(np.int64)
            self.packing.add(rows, np.column_stack([roots[kept], whole, np.full_like(whole, bonus)]))
            self.grown += len(batch)
            self._stop.check()
            yield
        return caps, prices

    def _plain_roots(self, count: int) -> Indices:
        """Half are drawn afresh, and half are neighbours of the roots that gave the cheapest trees."""
        roots, indptr = self._rng.permutation(self._draw_roots(count, *PLAIN_ROOTS)), self._piece.indptr
        if len(self._good_roots):
            good = self._rng.choice(self._good_roots, count // 2)
            roots[1::2] = self._piece.indices[self._rng.integers(indptr[good], indptr[good + 1])]
        return roots

    def _draw_roots(self, count: int, power: int, shyness: int) -> Indices:
        """Roots by their appeal, evenly along the vertex order, which spreads them over the graph."""
        sizes, grower = self._piece.sizes, self._grower
        appeal = (sizes + sizes.mean()) * np.diff(self._piece.indptr).astype(np.float64) ** power
        appeal /= np.square(1 + shyness * grower.estimate / grower.mass * grower.lengths.astype(np.float64))
        ends = np.cumsum(appeal)
        points: Reals = (np.arange(count) + self._rng.random(count)) * (ends[-1] / count)
        return np.searchsorted(ends[:-1], points, side="right").astype(np.int32)

    def _step_and_worth(self, count: int) -> tuple[float, float]:
        """For each of the next trees: its step in units of cost, and its need in the packing."""
        trees_per_vertex = (self.grown + count / 2) * self._typical_cost / self._grower.estimate
        eta = STEP / math.sqrt(STEP_DELAY + trees_per_vertex)
        return eta * self._typical_cost, eta * AMOUNT_UNIT

    def _revise_estimate(self, need: float, price: float) -> None:
        """By duality, no packing of such trees proves more than their need over their price."""
        floor = max(MAX_FALL * self._grower.estimate, float(self.packing.value) / self._cost_unit)
        self._grower.estimate = min(max(need / price if price > 0 else math.inf, floor), self._ceiling)
