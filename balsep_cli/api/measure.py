"""What may be said of a partition and of a bound, in the caller's units and for the weights as given."""

import math
import os
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from balsep_cli.api.convert import FilePath, PerVertex, as_pins
from balsep_cli.api.result import Weight
from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.graph import Graph, unscaled
from balsep_cli.partition import Balance, PartitionCheck, check_partition, make_problem
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, UNPINNED


@dataclass(frozen=True)
class Measured:
    """A partition's figures. `amount` is its weight in the measure's whole units."""

    amount: int
    weight: Weight
    size: int
    sides: tuple[Weight, Weight]
    faults: list[str]


class Measure:
    """`problem` is what the solver and the certificates deal with. Here its weights are the given ones.

    `costs` and `sizes` are whole numbers, and `scale` of them are one of the caller's units of weight.
    """

    def __init__(self, graph: Graph, balance: Balance) -> None:
        self.graph, self.balance = graph, balance
        self.problem = make_problem(graph, balance)
        self.costs, self.sizes, self.scale = self.problem.costs, self.problem.sizes, graph.weight_scale
        self.limit = self.problem.max_side
        self.pins: Labels | None = None
        self.warnings = list(graph.warnings)  # The files that are read beside the graph add theirs.

    def pin(self, pins: Labels, source: str | None) -> None:
        """From now on a valid partition keeps these pins. Raises InputError if none can."""
        if faults := self.of(np.where(pins == UNPINNED, SEPARATOR, pins).astype(np.int8)).faults:
            cause = f"no partition can keep these pins. With the pinned vertices alone, {'; '.join(faults)}"
            raise InputError(cause, "Pin fewer vertices.", source)
        self.pins = pins if (pins != UNPINNED).any() else None

    @property
    def max_side(self) -> Weight:
        return self._side_units(self.limit)

    def stated_limit(self, balance: Balance) -> int:
        """The `max_side` that `problem` would have at this balance."""
        return balance.max_side(self.problem.total_size)

    def of(self, labels: Labels) -> Measured:
        check, faults = self._check(labels), []
        if check.crossing_edge is not None:
            a, b = map(self.graph.id_of, check.crossing_edge)
            faults.append(f"an edge joins vertex {a} in side A to vertex {b} in side B")
        sides = self._side_units(check.sides[0]), self._side_units(check.sides[1])
        if check.large_side is not None:
            size = sides[check.large_side]
            held = f"weighs {size:,}" if self.balance.by == "weight" else f"has {size:,} vertices"
            faults.append(
                f"side {'AB'[check.large_side]} is too large: it {held}, and the limit is {self.max_side:,}"
            )
        if self.pins is not None and len(
            moved := np.flatnonzero((self.pins != UNPINNED) & (self.pins != labels))
        ):
            name, side = self.graph.id_of(moved[0]), self.pins[moved[0]]
            place = ("side 0", "side 1", "the separator")[labels[moved[0]]]
            faults.append(f"vertex {name} is pinned to side {side}, but is in {place}")
        return Measured(check.weight, self._units(check.weight), check.size, sides, faults)

    def within_limit(self, labels: Labels) -> Labels:
        """From a partition that is valid for `problem`, one that is valid for the weights as given."""
        return labels

    def least_amount(self, bound: int) -> int:
        """What a lower bound for `problem` proves of the weights as given."""
        return bound

    def lower_bound(self, bound: int) -> Weight:
        return self._units(self.least_amount(bound))

    def _check(self, labels: Labels) -> PartitionCheck:
        return check_partition(
            replace(self.problem, costs=self.costs, sizes=self.sizes, max_side=self.limit), labels
        )

    def _units(self, amount: int) -> Weight:
        return unscaled(amount, self.scale)

    def _side_units(self, size: int) -> Weight:
        return self._units(size) if self.balance.by == "weight" else size


class RoundedMeasure(Measure):
    """`problem` has rounded weights, and a limit wide enough to admit every partition that is truly valid.

    Its bounds therefore hold for those, but for the rounding of the costs. `costs` holds Python's integers.
    """

    def __init__(self, graph: Graph, balance: Balance) -> None:
        super().__init__(graph, balance)
        ratios = [weight.as_integer_ratio() for weight in graph.exact_weights or ()]
        self.scale = math.lcm(graph.weight_scale, *{denominator for _, denominator in ratios})
        self.costs = np.array([top * (self.scale // bottom) for top, bottom in ratios], object)
        self._step = self.scale // graph.weight_scale
        rounded = graph.weights.astype(object) * self._step
        # No set of vertices gained more than this by the rounding, nor more than this share of its weight.
        self._gain = int(np.maximum(rounded - self.costs, 0).sum())
        self._kept = Fraction(1)
        for true, whole in zip(self.costs, rounded, strict=True):
            if true * self._kept.denominator < whole * self._kept.numerator:
                self._kept = Fraction(true, whole)
        if balance.by == "weight":
            self.sizes, self._total = self.costs, int(self.costs.sum())
            self.limit = balance.max_side(self._total)
            self.problem = replace(self.problem, max_side=self.stated_limit(balance))

    def stated_limit(self, balance: Balance) -> int:
        if balance.by != "weight":
            return super().stated_limit(balance)
        return min((balance.max_side(self._total) + self._gain) // self._step, self.problem.total_size)

    def within_limit(self, labels: Labels) -> Labels:
        """A side can be too heavy only by the rounding, so the lightest vertex that is enough leaves it."""
        labels = labels.copy()
        for side in SIDE_A, SIDE_B:
            while (excess := int(self.sizes[labels == side].sum()) - self.limit) > 0:
                members = np.flatnonzero((labels == side) & (self.pins != side))
                sizes = self.sizes[members]
                enough = sizes >= min(excess, sizes.max())
                labels[members[enough][sizes[enough].argmin()]] = SEPARATOR
        return labels

    def least_amount(self, bound: int) -> int:
        return max(int(bound) * self._step - self._gain, math.ceil(int(bound) * self._step * self._kept))


def measure_for(graph: Graph, balance: Balance, pin: FilePath | PerVertex | None = None) -> Measure:
    measure = (Measure if graph.exact_weights is None else RoundedMeasure)(graph, balance)
    if pin is not None:
        pins = as_pins(graph, pin, measure.warnings)
        measure.pin(pins, os.fspath(pin) if isinstance(pin, str | os.PathLike) else None)
    return measure
