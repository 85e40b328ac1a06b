"""What may be said of many parts, in the caller's units and for the weights as given."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from balsep_cli.api.convert import FilePath, PerVertex, as_pins
from balsep_cli.api.measure import Amount, BracketedMeasure, Measure, Measured, impossible_pins, measure_for
from balsep_cli.api.result import Weight
from balsep_cli.arrays import AnyLabels, Indices
from balsep_cli.core.stop import Stop
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats.vertices.partition_files import Labelling
from balsep_cli.formats.wording import counted
from balsep_cli.graph import Graph
from balsep_cli.many_parts import ManyParts, check_parts
from balsep_cli.partition import Balance, BalanceBy
from balsep_cli.parts.quota import Quota
from balsep_cli.parts.solve import solve_parts
from balsep_cli.parts.steps import packed
from balsep_cli.parts.trimming import trim
from balsep_cli.problem import REMOVED, SEPARATOR, UNPINNED
from balsep_cli.settings import Settings
from balsep_cli.solver.runtime.events import Outcome, Progress


class PartsMeasure:
    """`Measure` for many parts. It takes labels as they are `published` or `plain`.

    No part of a valid answer exceeds the `max_side` of `problem`, whose weights may be rounded.
    """

    def __init__(
        self, graph: Graph, many: ManyParts, by: BalanceBy, pin: FilePath | PerVertex | None
    ) -> None:
        self.graph, self.many, self.by = graph, many, by
        self._weights = weights = measure_for(graph, Balance(by=by))
        self.warnings = weights.warnings
        self._total, self._unit = int(weights.sizes.sum()), weights.scale if by == "weight" else 1
        loosest = self._limit(self._total)
        self._refuse_unfit_limit(weights, loosest)
        self.problem = replace(
            weights.problem, max_side=min(weights.admitting(loosest), weights.problem.total_size)
        )
        self.pins: AnyLabels | None = None if pin is None else self._read_pins(pin, loosest)
        self.labelling = (
            Labelling.of_parts(many.parts) if many.parts else Labelling.of_components(graph.vertices)
        )

    def plain(self, labels: AnyLabels) -> Indices:
        """With REMOVED for the separator, as the search has it."""
        return np.where(labels == self.labelling.separator, REMOVED, labels).astype(np.int32)

    def from_separator(self, in_separator: NDArray[np.bool_]) -> Indices:
        """Its components, packed into the parts. Raises InputError if that fails, as another way may not."""
        check = check_parts(self.graph, -in_separator.astype(np.int32))
        if not self.many.parts:
            return check.piece_of
        labels = packed(check.piece_of, check.piece_sizes(self.problem.sizes), self.many.parts)
        sizes = check.piece_sizes(self._weights.sizes)
        if self.of(labels).faults and sizes.max(initial=0) <= self._limit(int(sizes.sum())):
            cause = "the components that this separator leaves were not found to pack into the parts"
            raise InputError(cause, "Give the partition, which says the part of each vertex.")
        return labels

    def published(self, labels: AnyLabels) -> Indices:
        """With K for the separator of K parts, or with the components numbered from the largest."""
        if self.many.parts:
            return np.where(labels == REMOVED, self.many.parts, labels).astype(np.int32)
        check = check_parts(self.graph, labels)
        order = np.argsort(-check.piece_sizes(self._weights.sizes), kind="stable")
        return np.append(np.argsort(order), REMOVED).astype(np.int32)[check.piece_of]

    def of(self, labels: AnyLabels) -> Measured:
        labels = self.plain(labels)
        check, parts, weights = check_parts(self.graph, labels), self.many.parts, self._weights
        sizes = check.part_sizes(weights.sizes, parts) if parts else check.piece_sizes(weights.sizes)
        limit, faults = self._limit(int(sizes.sum())), []
        if check.crossing_edge is not None:
            faults.append(self._crossing(check.crossing_edge, labels))
        if len(large := np.flatnonzero(sizes > limit)):
            worst = int(sizes.argmax())
            member = self.graph.id_of(int(np.argmax(check.piece_of == worst)))
            name = f"part {worst}" if parts else f"the component of vertex {member}"
            others = f", as {'is' if len(large) == 2 else 'are'} {len(large) - 1:,} more" * (len(large) > 1)
            faults.append(f"{name} is too large{others}: {self._overload(sizes[worst], limit)}")
        if self.pins is not None and len(
            moved := np.flatnonzero((self.pins != UNPINNED) & (self.pins != labels))
        ):
            v = int(moved[0])
            place = "the separator" if labels[v] == REMOVED else f"part {labels[v]}"
            faults.append(f"vertex {self.graph.id_of(v)} is pinned to part {self.pins[v]}, but is in {place}")
        amount = weights.amount((labels == REMOVED) * np.int8(SEPARATOR))
        shown = sizes if parts else np.sort(np.append(sizes, [0, 0]))[:-3:-1]
        pieces = np.bincount(check.part_of, minlength=parts or 0)
        return Measured(
            amount=amount,
            weight=weights.units(amount),
            size=int(np.count_nonzero(labels == REMOVED)),
            sides=tuple(map(weights.side_units, shown.tolist())),
            max_side=weights.side_units(limit),
            faults=faults,
            many={
                "parts": parts,
                "max_component": None if parts else weights.side_units(limit),
                "components_left": len(check.part_of),
                "empty_parts": int(np.count_nonzero(pieces == 0)) if parts else None,
                "disconnected_parts": int(np.count_nonzero(pieces > 1)) if parts else None,
            },
        )

    def solve(
        self,
        settings: Settings,
        initial: AnyLabels | None,
        listener: Callable[[Progress], object] | None,
        stop: Stop | None,
    ) -> Outcome:
        """Raises InputError where no answer that was found keeps the pins."""
        quota = Quota(self.many.parts or 0, self.many.imbalance, self.problem.max_side, pins=self.pins)
        start = None if initial is None else self.plain(initial)
        if start is not None and not self.many.parts:
            start = check_parts(self.graph, start).piece_of
        outcome = solve_parts(quota, self.problem, settings, start, listener, stop)
        if self._weights.sizes.dtype == object:
            # The search saw rounded sizes, by which a part may be just too heavy.
            exact = replace(quota, fixed_limit=min(self._limit(self._total), self._total))
            labels = trim(self.problem, exact, outcome.labels, self._weights.sizes)
            outcome = replace(outcome, labels=labels, weight=self.accepted(labels)[1])
        if self.pins is not None and (faults := self.of(outcome.labels).faults):
            if start is not None:
                return replace(outcome, labels=start, weight=self.accepted(start)[1])
            cause = f"found no partition that keeps these pins. In the best, {'; '.join(faults)}"
            raise InputError(cause, Message("Pin fewer vertices, or raise {}.", Option("imbalance")))
        return outcome

    def accepted(self, labels: Indices) -> tuple[AnyLabels, int]:
        return labels, int(self.problem.costs @ (labels == REMOVED))

    def least_amount(self, bound: int) -> Amount:
        return self._weights.least_amount(bound)

    def lower_bound(self, bound: int) -> Weight:
        return self._weights.lower_bound(bound)

    def _crossing(self, edge: tuple[int, int], labels: Indices) -> str:
        a, b = (f"vertex {self.graph.id_of(v)} in part {labels[v]}" for v in edge)
        return f"an edge joins {a} to {b}"

    def _overload(self, size: int, limit: int) -> str:
        return self._weights.overload(*map(self._weights.side_units, (int(size), limit)))

    def _limit(self, rest: int) -> int:
        return self.many.limit(self._total, rest, self._unit)

    def _refuse_unfit_limit(self, weights: Measure, loosest: int) -> None:
        many, vertices = self.many, counted(self.graph.vertices, "vertex", "vertices")
        cause: str
        if self.by == "weight" and isinstance(weights, BracketedMeasure):
            cause = "many parts cannot be balanced by fractions whose common denominator is so long"
            raise InputError(cause, "Write the weights as decimals.")
        if many.parts and many.parts > self.graph.vertices:
            raise InputError(f"{vertices} cannot fill {many.parts:,} parts", "Ask for fewer.")
        if not many.max_component or self.by != "count":
            return
        if not many.is_share and many.max_component.denominator > 1:
            cause = Message("{} is no whole number of vertices", Option("max_component"))
            raise InputError(cause, "Write a share with a percent sign, like 1%.")
        if not loosest:
            cause = f"{float(100 * many.max_component):g}% of {vertices} rounds down to none"
            raise InputError(cause, Message("Give a larger {}.", Option("max_component")))

    def _read_pins(self, pin: FilePath | PerVertex, loosest: int) -> Indices | None:
        if not self.many.parts:
            cause = Message(
                "{} holds vertices in parts, and {} has none", Option("pin"), Option("max_component")
            )
            raise InputError(cause, Message("Use {}.", Option("parts")))
        pins = as_pins(self.graph, pin, self.warnings, self.many.parts).astype(np.int32)
        check = check_parts(self.graph, pins)
        sizes = check.part_sizes(self._weights.sizes, self.many.parts)
        if check.crossing_edge is not None:
            fault = self._crossing(check.crossing_edge, pins)
        elif sizes.max() > loosest:
            fault = f"part {sizes.argmax()} is too large: {self._overload(sizes.max(), loosest)}"
        else:
            return pins if (pins != UNPINNED).any() else None
        raise impossible_pins([fault], pin)
