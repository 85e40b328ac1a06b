"""One solve, in the steps that the library, the command and a batch all take: read, search, check."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from balsep_cli.api.convert import FilePath, PerVertex, as_graph, as_labels
from balsep_cli.api.measure import RoundedMeasure, measure_for
from balsep_cli.api.pinned import solve_pinned
from balsep_cli.api.result import SCHEMA, Progress, Result, Stats, Weight
from balsep_cli.arrays import Labels
from balsep_cli.core.stop import Stop
from balsep_cli.errors import InputError
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.vertices.lookup import ids_of
from balsep_cli.partition import Balance, check_partition, count_components
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.runtime.events import Event, Outcome
from balsep_cli.solver.runtime.settings import Settings
from balsep_cli.solver.solve import solve_problem
from balsep_cli.version import VERSION

UNCERTIFIED = "The branching tree was too large to keep, so the certificate proves less than this bound."
ROUNDED = "The certificate is for the rounded weights, so it proves less than this bound."
UNSETTLED = (
    "The answer is not proven optimal for the weights as given: "
    "too many partitions differ only by what the rounding took."
)


@dataclass(frozen=True)
class Request:
    """Everything about a solve but its graph."""

    balance: Balance = field(default_factory=Balance)
    settings: Settings = field(default_factory=Settings)
    format: str | None = None
    weights: FilePath | PerVertex | None = None
    weight_attr: str | None = None
    unweighted: bool = False
    initial: FilePath | Result | PerVertex | None = None
    table: TableOptions = field(default_factory=TableOptions)


class Job:
    def __init__(self, source: Any, request: Request, pin: FilePath | PerVertex | None = None) -> None:
        """Reads the input. Raises InputError for anything wrong with it."""
        started = time.perf_counter()
        self.balance, self.settings = request.balance, request.settings
        self.graph = as_graph(
            source, request.format, request.weights, request.weight_attr, request.unweighted, request.table
        )
        self.name = os.fspath(source) if isinstance(source, str | os.PathLike) else self.graph.name
        self.measure = measure_for(self.graph, self.balance, pin)
        self.problem, self.warnings = self.measure.problem, self.measure.warnings
        self.initial = (
            None if request.initial is None else as_labels(self.graph, request.initial, self.warnings)
        )
        if self.initial is not None and (faults := self.measure.of(self.initial).faults):
            raise InputError(
                f"the initial partition is not valid: {'; '.join(faults)}",
                "Give one that holds for this graph and this balance.",
                os.fspath(request.initial) if isinstance(request.initial, str | os.PathLike) else None,
            )
        self.components = count_components(self.graph)
        self.read_seconds = time.perf_counter() - started

    def search(
        self, progress: Callable[[Progress], object] | None = None, stop: Stop | None = None
    ) -> Outcome:
        def listener(event: Event) -> None:
            if progress is not None:
                progress(self._in_user_units(event))

        self._search_started = time.perf_counter()
        solve = partial(self._solve, stop=stop)
        outcome = solve(self.problem, self.settings, self.initial, listener if progress else None)
        if self.settings.exact and outcome.status == "finished" and isinstance(self.measure, RoundedMeasure):
            from balsep_cli.solver.branch.unrounded import settle

            return settle(self.measure, outcome, self.settings, solve)
        return outcome

    def _solve(
        self,
        problem: Problem,
        settings: Settings,
        initial: Labels | None,
        listener: Callable[[Event], None] | None = None,
        stop: Stop | None = None,
    ) -> Outcome:
        if (pins := self.measure.pins) is None:
            return solve_problem(problem, settings, initial, listener, None, stop)
        return solve_pinned(problem, pins, settings, initial, listener, stop)

    def result(self, outcome: Outcome) -> Result:
        """The outcome of `search`, checked against the input."""
        graph, balance, measure, bound = self.graph, self.balance, self.measure, outcome.bound
        check = check_partition(self.problem, outcome.labels)
        labels = np.array(measure.within_limit(outcome.labels) if check.valid else outcome.labels, np.int8)
        answer = measure.of(labels)
        faults = list(answer.faults)
        if check.weight != outcome.weight or bound.value > check.weight:
            faults.append(f"it weighs {check.weight}, not {outcome.weight} with a bound of {bound.value}")
        if faults:
            raise RuntimeError(f"a bug in balsep: its answer failed the final check: {'; '.join(faults)}")
        # What is lighter in rounded weights may be heavier in the true ones.
        if self.initial is not None and (start := measure.of(self.initial)).amount < answer.amount:
            labels, answer = self.initial.copy(), start
        labels.flags.writeable = False
        ids = ids_of(graph)
        units, proven = graph.in_user_units, measure.lower_bound
        seconds = time.perf_counter() - self._search_started
        is_proven = measure.least_amount(bound.value) == answer.amount
        history = [(at, units(high), proven(low)) for at, high, low in outcome.history]
        note, warnings = None if bound.is_certified else UNCERTIFIED, list(self.warnings)
        if outcome.is_settled and not is_proven:
            note = note or ROUNDED
            history.append((seconds, answer.weight, answer.weight))
        elif self.settings.exact and outcome.status == "finished" and not is_proven:
            note = UNSETTLED
            warnings.append(UNSETTLED)
        return Result(
            schema=SCHEMA,
            version=VERSION,
            graph=self.name,
            format=graph.format,
            vertices=graph.vertices,
            edges=graph.edges,
            components=self.components,
            balance=float(balance.c),
            imbalance=None if balance.imbalance is None else float(balance.imbalance),
            balance_by=balance.by,
            max_side=measure.max_side,
            eps=self.settings.eps,
            preset=self.settings.preset,
            seed=self.settings.seed,
            weight=answer.weight,
            size=answer.size,
            sides=answer.sides,
            separator=tuple(ids[v] for v in np.flatnonzero(labels == SEPARATOR).tolist()),
            lower_bound=answer.weight if outcome.is_settled else proven(bound.value),
            bound_source=bound.source,
            bound_note=note,
            optimal=bool(is_proven or outcome.is_settled),
            status=outcome.status,
            warnings=tuple(warnings),
            read_seconds=round(self.read_seconds, 6),
            solve_seconds=round(seconds, 6),
            stats=_stats(outcome, proven),
            reading=graph.reading,
            labels=labels,
            ids=ids,
            history=tuple(history),
            _proof=(self.problem, bound.evidence, measure.pins if bound.evidence.is_pinned else None),
        )

    def _in_user_units(self, event: Event) -> Progress:
        scale, alphas, tree = self.graph.weight_scale, event.alpha_interval, event.branching
        return Progress(
            phase=event.phase,
            seconds=event.seconds,
            weight=self.graph.in_user_units(event.weight),
            lower_bound=self.measure.lower_bound(event.lower_bound),
            alpha_interval=alphas and (alphas[0] / scale, alphas[1] / scale),
            alpha_steps=event.alpha_steps,
            rounds=event.rounds,
            max_flows=event.max_flows,
            planned_rounds=event.planned_rounds,
            nodes=event.nodes,
            branch_target=self.measure.lower_bound(tree.target) if tree else None,
            branch_done=tree.done if tree else None,
            seconds_left=tree.seconds_left if tree else None,
        )


def _stats(outcome: Outcome, units: Callable[[int], Weight]) -> Stats:
    tally = outcome.tally
    return Stats(
        alpha_steps=int(tally.alpha_steps),
        rounds=int(tally.rounds),
        max_flows={engine: int(tally.max_flows[engine]) for engine in ("igraph", "native")},
        feedback={kind: int(tally.feedback[kind]) for kind in ("spread", "flow", "chain")},
        found_by=outcome.found_by,
        mmwu_vertices=int(tally.vertices),
        nodes=tally.nodes,
        bounds={source: units(value) for source, value in outcome.bounds.items()},
    )
