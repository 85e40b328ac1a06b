"""Two ways to add a batch of trees to a packing: on the whole graph, or on skeletons side by side."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from balsep_cli.arrays import Amounts, Indices, Reals
from balsep_cli.core.stop import Stop
from balsep_cli.core.threads import Threads
from balsep_cli.proof.trees import Skeleton, SkeletonSum, WholeRows
from balsep_cli.solver.bounds import tuning
from balsep_cli.solver.bounds.kernels import CellGrower, TreeGrower
from balsep_cli.solver.bounds.packing import Packing


@dataclass(frozen=True, eq=False)
class Batch:
    """Trees to grow. Each unit of load lengthens by `step`.

    Without a bonus, an amount is a need, which a tree gets in full if it is no longer than `par`.
    """

    roots: Indices
    amounts: Reals
    step: float
    bonus: int = 0
    par: float = np.inf

    def split(self, count: int) -> list["Batch"]:
        ends = pairwise(np.arange(count + 1) * len(self.roots) // count)
        return [replace(self, roots=self.roots[a:b], amounts=self.amounts[a:b]) for a, b in ends]

    def terms(self, caps: Amounts, worths: Reals) -> Amounts:
        """The certificate's rows for the trees whose cap is positive."""
        kept = caps > 0
        whole = np.ceil((self.amounts * worths)[kept] / (1 if self.bonus else caps[kept])).astype(np.int64)
        return np.column_stack([self.roots[kept], whole, np.full_like(whole, self.bonus)])


class WholeTrees:
    """`grow` takes about `batch_size` trees. It returns their caps, and lengths as shares of the mass."""

    step_scale = first_step = 1.0
    least_pass, least_draw = tuning.FIRST_PASS, tuning.PLAIN_DRAW

    def __init__(self, packing: Packing, grower: TreeGrower, threads: Threads) -> None:
        self._packing, self._grower, self._threads = packing, grower, threads
        piece = packing.ledger.problem
        self.batch_size = max(1, tuning.BATCH_SIZE // (piece.n + len(piece.indices)))

    def grow(self, batch: Batch) -> tuple[Amounts, Reals]:
        rows = np.zeros((len(batch.roots), self._packing.ledger.row_words), np.uint32)
        steps = batch.step * batch.amounts
        grow = partial(self._grower.grow_trees, batch.roots, steps, batch.bonus, batch.par, rows)
        # Each tree depends on the last, so all that an idle thread can do is check the batch before.
        caps, lengths, worths = self._threads.both(grow, self._packing.check_new_rows)[0]
        self._packing.add(WholeRows(rows[caps > 0], batch.terms(caps, worths)))
        return caps, lengths


class SkeletonTrees:
    """The same on skeletons. A batch is a wave: several skeletons that grow from the same lengths."""

    step_scale, first_step = tuning.SKELETON_STEP, tuning.FIRST_WAVE_STEP

    def __init__(
        self,
        packing: Packing,
        grower: TreeGrower,
        threads: Threads,
        trees_each: int,
        rng: np.random.Generator,
        stop: Stop,
    ) -> None:
        self._packing, self._grower, self._threads = packing, grower, threads
        self._rng, self._stop = rng, stop
        self._trees_each, self._piece = trees_each, packing.ledger.problem
        self._idle: list[CellGrower] = []

    @property
    def batch_size(self) -> int:
        """The first waves are narrow, while the lengths still change fast."""
        width = min(self._packing.skeletons // tuning.WAVE_GROWTH, self._piece.n // tuning.VERTICES_PER_LANE)
        return self._trees_each * int(np.clip(width, *tuning.WAVE_WIDTHS))

    least_draw = batch_size

    @property
    def least_pass(self) -> int:
        return max(self.batch_size, tuning.FIRST_SKELETONS * self._trees_each)

    def grow(self, batch: Batch) -> tuple[Amounts, Reals]:
        """Raises `Stopped`."""
        parts = batch.split(max(round(len(batch.roots) / self._trees_each), 1))
        total = SkeletonSum(np.zeros(self._piece.n, np.int64))
        foresight = 1 + tuning.FORESIGHT * len(parts)
        grow = partial(self._grow_one, self._stretches(), foresight, total)
        tasks = [partial(grow, *each) for each in zip(parts, self._rng.spawn(len(parts)), strict=True)]
        skeletons, caps, lengths = zip(*self._threads.map(tasks), strict=True)
        self._packing.add_sum(total, skeletons)
        self._grower.lengthen(total.load, batch.step)
        return np.concatenate(caps), np.concatenate(lengths)

    def _stretches(self) -> Amounts:
        """The ends of the runs of vertices that get one hub each. They are shorter where the load is high."""
        n, hubs = self._piece.n, max(int(self._piece.n * tuning.TREES_PER_CELL / self._trees_each), 2)
        starts = np.arange(0, n, tuning.HUB_NEIGHBOURHOOD)
        lengths = np.add.reduceat(self._grower.lengths, starts, dtype=np.float64)
        appeal = np.cumsum(np.sqrt(np.append(0, lengths + tuning.HUB_FLOOR * lengths.mean())))
        ends = np.interp(np.linspace(0, appeal[-1], hubs + 1), appeal, np.append(starts, n))
        return np.unique(np.rint(ends).astype(np.int64))

    def _grow_one(
        self, stretches: Amounts, foresight: float, total: SkeletonSum, batch: Batch, rng: np.random.Generator
    ) -> tuple[Skeleton, Amounts, Reals]:
        self._stop.check()
        # A hub bears all that crosses its cell, so it is the shortest of a few vertices.
        rivals = rng.integers(stretches[:-1], stretches[1:], (tuning.HUB_RIVALS, len(stretches) - 1))
        is_hub = np.zeros(self._piece.n, bool)
        is_hub[np.choose(self._grower.lengths[rivals].argmin(axis=0), rivals)] = is_hub[batch.roots] = True
        hubs, forest = np.flatnonzero(is_hub), np.zeros(self._packing.ledger.row_words, np.uint32)
        try:
            cells = self._idle.pop()
        except IndexError:
            cells = CellGrower(self._grower)
        grower, bridges = cells.skeleton(hubs.astype(np.int32), forest)
        self._idle.append(cells)
        roots = np.searchsorted(hubs, batch.roots).astype(np.int32)
        rows = np.zeros((len(roots), grower.row_words), np.uint32)
        steps = foresight * batch.step * batch.amounts
        caps, lengths, worths = grower.grow_trees(roots, steps, batch.bonus, batch.par, rows)
        self._stop.check()
        caps[caps * tuning.LEAST_CAP < self._piece.total_size] = 0
        skeleton = Skeleton(forest, bridges, rows[caps > 0], batch.terms(caps, worths))
        self._packing.ledger.sum_up(skeleton, total)
        return skeleton, caps, lengths
