"""What may be said of a partition and of a bound, in the caller's units and for the weights as given."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from balsep_cli.api.convert import FilePath, PerVertex, as_pins
from balsep_cli.api.result import Weight
from balsep_cli.api.sums import Bracket, Ratio, common_denominator, exact_sum
from balsep_cli.arrays import AnyLabels, Labels
from balsep_cli.errors import InputError
from balsep_cli.formats.vertices.partition_files import TWO_SIDES
from balsep_cli.graph import Graph, unscaled
from balsep_cli.partition import Balance, PartitionCheck, check_partition, make_problem
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, UNPINNED

# A common denominator may have the first number of bits, which holds any floats. Past that, each weight gets
# the second number of bits more than it has in the rounded problem.
MAX_SCALE_BITS, FINE_BITS = 1500, 96
Amount = int | Fraction
MANY_FIELDS = "parts", "max_component", "components_left", "empty_parts", "disconnected_parts"


@dataclass(frozen=True)
class Measured:
    """A partition's figures. `amount` is its weight in the measure's units."""

    amount: Amount
    weight: Weight
    size: int
    sides: tuple[Weight, ...]
    max_side: Weight
    faults: list[str]
    # The record's fields that are about many parts.
    many: Mapping[str, Any] = field(default_factory=lambda: dict.fromkeys(MANY_FIELDS))


class Measure:
    """`problem` is what the solver and the certificates deal with. Here its weights are the given ones.

    `costs` and `sizes` are whole numbers, and `scale` of them are one of the caller's units of weight.
    """

    labelling = TWO_SIDES

    def __init__(self, graph: Graph, balance: Balance) -> None:
        self.graph, self.balance = graph, balance
        self.problem = make_problem(graph, balance)
        self.costs, self.sizes, self.scale = self.problem.costs, self.problem.sizes, graph.weight_scale
        self.limit = self.problem.max_side
        self.pins: Labels | None = None
        self.warnings = list(graph.warnings)  # The files that are read beside the graph add theirs.

    def pin(self, pins: Labels, source: FilePath | PerVertex) -> None:
        """From now on a valid partition keeps these pins. Raises InputError if none can."""
        if faults := self.of(np.where(pins == UNPINNED, SEPARATOR, pins).astype(np.int8)).faults:
            raise impossible_pins(faults, source)
        self.pins = pins if (pins != UNPINNED).any() else None

    @property
    def max_side(self) -> Weight:
        return self.side_units(self.limit)

    def stated_limit(self, balance: Balance) -> int:
        """The `max_side` that `problem` would have at this balance."""
        return balance.max_side(self.problem.total_size)

    def of(self, labels: Labels) -> Measured:
        check, faults = self._check(labels), []
        if check.crossing_edge is not None:
            a, b = map(self.graph.id_of, check.crossing_edge)
            faults.append(f"an edge joins vertex {a} in side A to vertex {b} in side B")
        sides = self._side(check, labels, SIDE_A), self._side(check, labels, SIDE_B)
        if check.large_side is not None:
            overload = self.overload(sides[check.large_side], self.max_side)
            faults.append(f"side {'AB'[check.large_side]} is too large: {overload}")
        if self.pins is not None and len(
            moved := np.flatnonzero((self.pins != UNPINNED) & (self.pins != labels))
        ):
            name, side = self.graph.id_of(moved[0]), self.pins[moved[0]]
            place = ("side 0", "side 1", "the separator")[labels[moved[0]]]
            faults.append(f"vertex {name} is pinned to side {side}, but is in {place}")
        amount = self.amount(labels)
        return Measured(amount, self.units(amount), check.size, sides, self.max_side, faults)

    def overload(self, size: Weight, limit: Weight) -> str:
        held = f"weighs {size:,}" if self.balance.by == "weight" else f"has {size:,} vertices"
        return f"it {held}, and the limit is {limit:,}"

    def admitting(self, limit: int) -> int:
        """The limit in the sizes of `problem` that admits whatever keeps this one in `sizes`."""
        return limit

    def accepted(self, labels: Labels) -> tuple[AnyLabels, int]:
        """The solver's labels, mended for the weights as given, and what they weighed in `problem`."""
        check = check_partition(self.problem, labels)
        return self.within_limit(labels) if check.valid else labels, check.weight

    def published(self, labels: Labels) -> Labels:
        return np.array(labels, np.int8)

    def amount(self, labels: Labels) -> Amount:
        return int(self.costs[labels == SEPARATOR].sum())

    def fits(self, labels: Labels) -> bool:
        return self._check(labels).large_side is None

    def size_limits(self) -> Iterator[tuple[np.ndarray, Amount]]:
        """Sizes and limits that every valid partition keeps. The last are exact."""
        yield self.sizes, self.limit

    def within_limit(self, labels: Labels) -> Labels:
        """From a partition that is valid for `problem`, one that is valid for the weights as given."""
        return labels

    def least_amount(self, bound: int) -> Amount:
        """What a lower bound for `problem` proves of the weights as given."""
        return bound

    def lower_bound(self, bound: int) -> Weight:
        return self.units(self.least_amount(bound))

    def _check(self, labels: Labels) -> PartitionCheck:
        return check_partition(
            replace(self.problem, costs=self.costs, sizes=self.sizes, max_side=self.limit), labels
        )

    def _side(self, check: PartitionCheck, labels: Labels, side: int) -> Weight:
        return self.side_units(check.sides[side])

    def units(self, amount: Amount) -> Weight:
        return unscaled(amount.numerator, self.scale * amount.denominator)

    def side_units(self, size: int) -> Weight:
        return self.units(size) if self.balance.by == "weight" else size


class RoundedMeasure(Measure):
    """`problem` has rounded weights, and a limit wide enough to admit every partition that is truly valid.

    Its bounds therefore hold for those, but for the rounding of the costs. `costs` holds Python's integers.
    """

    def __init__(self, graph: Graph, balance: Balance, ratios: list[Ratio], scale: int) -> None:
        super().__init__(graph, balance)
        self._ratios, self.scale, self._step = ratios, scale, scale // graph.weight_scale
        self.costs = np.array([top * scale // bottom for top, bottom in ratios], object)
        gains = graph.weights.astype(object) * self._step - self.costs
        self._gainers = gains > 0
        # No set of vertices gained more than this by the rounding, nor more than this share of its weight.
        self._gain, kept, of = int(gains[self._gainers].sum()), 1, 1
        for (top, bottom), whole in compress(zip(ratios, graph.weights.tolist(), strict=True), self._gainers):
            if top * graph.weight_scale * of < bottom * whole * kept:
                kept, of = top * graph.weight_scale, bottom * whole
        self._kept = Fraction(kept, of)
        if balance.by == "weight":
            self.sizes, self._total = self.costs, int(self.costs.sum())
            self.limit = self._limit_at(balance)
            self.problem = replace(self.problem, max_side=self.stated_limit(balance))

    @cached_property
    def unit(self) -> int:
        """Every amount is a multiple of this. It is 0 where that is not known."""
        return math.gcd(*self.costs)

    def stated_limit(self, balance: Balance) -> int:
        if balance.by != "weight":
            return super().stated_limit(balance)
        return min(self._widened(balance), self.problem.total_size)

    def admitting(self, limit: int) -> int:
        return (limit + self._gain) // self._step if self.balance.by == "weight" else limit

    def within_limit(self, labels: Labels) -> Labels:
        """A side can be too heavy only by the rounding, so the lightest vertex that is enough leaves it."""
        labels = labels.copy()
        while self.balance.by == "weight" and (side := (check := self._check(labels)).large_side) is not None:
            members = np.flatnonzero((labels == side) & (self.pins != side))
            sizes = self.sizes[members]
            enough = sizes >= min(max(check.sides[side] - self.limit, 1), sizes.max())
            labels[members[enough][sizes[enough].argmin()]] = SEPARATOR
        return labels

    def least_amount(self, bound: int) -> Amount:
        amount = int(bound) * self._step
        return max(amount - self._gain, self._round_up(amount * self._kept))

    def _round_up(self, amount: Fraction) -> Amount:
        return math.ceil(amount)

    def _limit_at(self, balance: Balance) -> int:
        return balance.max_side(self._total)

    def _widened(self, balance: Balance) -> int:
        return self.admitting(self._limit_at(balance))


class BracketedMeasure(RoundedMeasure):
    """For fractions whose common denominator is too long to store with each vertex.

    `costs` are rounded down, far finer than the problem's, and `limit` is rounded up. The exact sum is worked
    out only for a separator, and where those leave a doubt.
    """

    @cached_property
    def unit(self) -> int:
        return 0

    def amount(self, labels: Labels) -> Amount:
        return self._sum(labels == SEPARATOR).exact

    @cached_property
    def max_side(self) -> Weight:
        return self._shown(self._true_limit) if self.balance.by == "weight" else self.limit

    def size_limits(self) -> Iterator[tuple[np.ndarray, Amount]]:
        yield self.sizes, self.limit
        if self.balance.by == "weight":
            sizes = [Fraction(top * self.scale, bottom) for top, bottom in self._ratios]
            yield np.array(sizes, object), self._true_limit.exact

    def _check(self, labels: Labels) -> PartitionCheck:
        check = super()._check(labels)
        if self.balance.by != "weight":
            return check
        sides = (side for side in (SIDE_A, SIDE_B) if self._sum(labels == side).exceeds(self._true_limit))
        return replace(check, large_side=next(sides, None))

    def _side(self, check: PartitionCheck, labels: Labels, side: int) -> Weight:
        return self._shown(self._sum(labels == side)) if self.balance.by == "weight" else check.sides[side]

    def _round_up(self, amount: Fraction) -> Amount:
        return amount

    def _limit_at(self, balance: Balance) -> int:
        return self._limit_bracket(balance).high

    def _widened(self, balance: Balance) -> int:
        limit, true = self._limit_bracket(balance), self._sum(self._gainers)
        rounded = true.low + self._gain
        low, high = limit.low + rounded - true.high, limit.high + rounded - true.low
        widened = Bracket(low, high, lambda: limit.exact + rounded - true.exact)
        return widened.decide(lambda amount: amount // self._step)

    @cached_property
    def _true_limit(self) -> Bracket:
        return self._limit_bracket(self.balance)

    def _limit_bracket(self, balance: Balance) -> Bracket:
        """The limit is rounded to the weights' own unit, which is smaller than ours."""

        def exact() -> Fraction:
            total, unit = exact_sum([*self._ratios, (0, self.graph.weight_scale)])
            return Fraction(balance.max_side(total) * self.scale, unit)

        low, high = balance.max_side(self._total), balance.max_side(self._total + self.graph.vertices)
        return Bracket(low - 2, high + 2, exact)

    def _sum(self, members: NDArray[np.bool_]) -> Bracket:
        low = int(self.costs[members].sum())
        high = low + int(np.count_nonzero(members))
        return Bracket(low, high, lambda: self.scale * Fraction(*exact_sum(compress(self._ratios, members))))

    def _shown(self, size: Bracket) -> Weight:
        # A whole number is shown as one, so there must be none within the bracket.
        return size.decide(lambda x: (self.units(x), x // self.scale, -x // self.scale))[0]


def impossible_pins(faults: list[str], source: FilePath | PerVertex) -> InputError:
    cause = f"no partition can keep these pins. With the pinned vertices alone, {'; '.join(faults)}"
    return InputError(
        cause, "Pin fewer vertices.", os.fspath(source) if isinstance(source, str | os.PathLike) else None
    )


def measure_for(graph: Graph, balance: Balance, pin: FilePath | PerVertex | None = None) -> Measure:
    ratios = [weight.as_integer_ratio() for weight in graph.exact_weights or ()]
    if not ratios:
        measure = Measure(graph, balance)
    elif scale := common_denominator(ratios, graph.weight_scale, MAX_SCALE_BITS):
        measure = RoundedMeasure(graph, balance, ratios, scale)
    else:
        measure = BracketedMeasure(graph, balance, ratios, graph.weight_scale << FINE_BITS)
    if pin is not None:
        pins = as_pins(graph, pin, measure.warnings)
        measure.pin(pins, pin)
    return measure
