"""The task `solve`: the library's function, and the request and the job that the commands share with it."""

import io
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from balsep_cli.api.convert import FilePath, PerVertex, as_graph, as_labels
from balsep_cli.api.job import Job, Request
from balsep_cli.api.limits import measure_of, parse_limits
from balsep_cli.api.measure import Measure, RoundedMeasure
from balsep_cli.api.pinned import solve_pinned
from balsep_cli.api.result import Interrupted, Result, Stats, Weight
from balsep_cli.api.settings import make_settings
from balsep_cli.core.stop import Stop
from balsep_cli.core.traversal import count_components
from balsep_cli.errors import InputError, Message, Option, errors_in_keywords
from balsep_cli.formats import partition_bytes, separator_bytes
from balsep_cli.formats.atomic import ANNOTATED, atomic_write, check_outputs
from balsep_cli.many_parts import ManyParts
from balsep_cli.partition import Balance, BalanceBy, Number
from balsep_cli.ratio import proven_ratio, target_ratio
from balsep_cli.settings import EngineName, PresetName, Settings
from balsep_cli.solver.runtime.events import Outcome, Progress
from balsep_cli.solver.solve import solve_problem

UNCERTIFIED = "The branching tree was too large to keep, so the certificate proves less than this bound."
ROUNDED = "The certificate is for the rounded weights, so it proves less than this bound."
UNSETTLED = (
    "The answer is not proven optimal for the weights as given: "
    "too many partitions differ only by what the rounding took."
)


def solve(
    graph: Any,
    *,
    parts: int | None = None,
    max_component: Number | None = None,
    balance: Number | None = None,
    imbalance: Number | None = None,
    balance_by: BalanceBy = "count",
    eps: float = Settings.eps,
    preset: PresetName = Settings.preset,
    exact: bool = False,
    ratio: float | None = None,
    initial: FilePath | Result | PerVertex | None = None,
    pin: FilePath | PerVertex | None = None,
    seed: int = Settings.seed,
    threads: int | None = None,
    time_limit: float | None = None,
    flow: EngineName = Settings.flow,
    format: str | None = None,
    weights: FilePath | PerVertex | None = None,
    weight_attr: str | None = None,
    unweighted: bool = False,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    annotate: FilePath | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find a light balanced vertex separator, and prove a lower bound on the lightest.

    `graph` is a path, a `Graph`, a square NumPy or `scipy.sparse` matrix, a dict or list of neighbours, an
    array, list or pandas DataFrame of edges, an `igraph.Graph` or a NetworkX graph.
    The options are those of `balsep solve`; `balance` defaults to 1/3 and `threads` to the usable cores.
    `parts` asks for that many parts, and `max_component`, like 500 or "1%", for components no larger.
    `ratio` ends the solve once the weight is proven to be within that many times the optimum.
    `weights` and `initial` are a file, values in vertex order, or a mapping or Series by id. For an
    igraph or NetworkX graph, a string for `weights` names a vertex attribute. `pin` is a file, or a
    mapping from some ids to their sides or parts. `progress` may be called from any of the solver's
    threads, but never from two at once. `annotate` names a .csv, .graphml or .vtu file for the answer.

    Raises InputError for bad input or a bad option, and Interrupted, with the best answer, on Ctrl-C.
    """
    with errors_in_keywords():
        request = SolveRequest.from_options(locals())
    if annotate is not None:
        from balsep_cli.formats import annotation  # Late, for the start-up time.

        annotation.check_name(annotate)
        given = graph, weights, initial, pin
        files = [each for each in given if isinstance(each, str | os.PathLike) and os.path.isfile(each)]
        check_outputs({ANNOTATED: os.fspath(annotate)}, files, "Name another file.")
    with errors_in_keywords():
        job = request.read(graph)
    if annotate is not None:
        annotation.check_graph(annotate, job.graph)
    with errors_in_keywords():
        outcome = job.search(progress)
    result = job.result(outcome)
    if annotate is not None:
        with atomic_write(annotate) as stream:
            stream.write(annotation.annotated_bytes(annotate, job.graph, result.labels))
    if result.status == "interrupted":
        raise Interrupted(result)
    return result


@dataclass(frozen=True, kw_only=True)
class SolveRequest(Request):
    usual_outputs = "partition", "separator"

    settings: Settings
    balance: Balance = field(default_factory=Balance)
    many: ManyParts | None = None
    weights: FilePath | PerVertex | None = None
    weight_attr: str | None = None
    initial: FilePath | Result | PerVertex | None = None
    pin: FilePath | PerVertex | None = None

    @staticmethod
    def _parsed(options: Mapping[str, Any]) -> dict[str, Any]:
        balance, many = parse_limits(options)
        settings = make_settings(**options)
        if many and (settings.exact or settings.preset == "paper"):
            asked = Option("exact", True) if settings.exact else Option("preset", "paper")
            cause = Message(
                "{} is for one cut, and cannot be kept with {}",
                asked,
                Option("parts" if many.parts else "max_component"),
            )
            raise InputError(
                cause, Message("Use {} for the best answer and bound.", Option("preset", "strong"))
            )
        return {"balance": balance, "many": many, "settings": settings}

    def read(self, source: Any) -> "SolveJob":
        return SolveJob(source, self)


class SolveJob(Job[Result]):
    request: SolveRequest

    def _read(self, source: Any) -> None:
        request = self.request
        self.balance, self.settings = request.balance, request.settings
        self.graph = as_graph(
            source, request.format, request.weights, request.weight_attr, request.unweighted, request.table
        )
        self.measure = measure_of(self.graph, self.balance, request.many, request.pin)
        self.problem, self.warnings = self.measure.problem, self.measure.warnings
        self.initial = (
            None
            if request.initial is None
            else as_labels(self.graph, request.initial, self.warnings, self.measure.labelling)
        )
        if self.initial is not None and (faults := self.measure.of(self.initial).faults):
            raise InputError(
                f"the initial partition is not valid: {'; '.join(faults)}",
                "Give one that holds for this graph and this balance.",
                os.fspath(request.initial) if isinstance(request.initial, str | os.PathLike) else None,
            )
        self.components = count_components(self.graph)

    def _search(self, progress: Callable[[Progress], object] | None, stop: Stop | None) -> Outcome:
        listener = (lambda event: progress(self._in_user_units(event))) if progress else None
        if not isinstance(self.measure, Measure):
            return self.measure.solve(self.settings, self.initial, listener, stop)
        pins = self.measure.pins
        solve = partial(solve_problem if pins is None else partial(solve_pinned, pins), stop=stop)
        outcome = solve(self.problem, self.settings, self.initial, listener)
        is_exact = self.settings.exact or (self.settings.ratio == 1 and outcome.bound.value == outcome.weight)
        if is_exact and outcome.status == "finished" and isinstance(self.measure, RoundedMeasure):
            from balsep_cli.solver.branch.unrounded import settle

            return settle(self.measure, outcome, self.settings, solve, stop)
        return outcome

    def result(self, outcome: Outcome) -> Result:
        graph, balance, measure, bound = self.graph, self.balance, self.measure, outcome.bound
        labels, weight = measure.accepted(outcome.labels)
        answer = measure.of(labels)
        faults = list(answer.faults)
        if weight != outcome.weight or bound.value > weight:
            faults.append(f"it weighs {weight}, not {outcome.weight} with a bound of {bound.value}")
        if faults:
            raise RuntimeError(f"a bug in balsep: its answer failed the final check: {'; '.join(faults)}")
        # What is lighter in rounded weights may be heavier in the true ones.
        if self.initial is not None and (start := measure.of(self.initial)).amount < answer.amount:
            labels, answer = self.initial, start
        labels = measure.published(labels)
        labels.flags.writeable = False
        many, units, proven = self.request.many, graph.in_user_units, measure.lower_bound
        seconds = time.perf_counter() - self._search_started
        is_proven = measure.least_amount(bound.value) == answer.amount
        history = [(at, units(high), proven(low)) for at, high, low in outcome.history]
        note = None if bound.is_certified else UNCERTIFIED
        if outcome.is_settled and not is_proven:
            note = note or ROUNDED
            history.append((seconds, answer.weight, answer.weight))
        elif self.settings.exact and outcome.status == "finished" and not is_proven:
            note = UNSETTLED
            self.warnings.append(UNSETTLED)
        lower_bound = answer.weight if outcome.is_settled else proven(bound.value)
        target, ratio = target_ratio(self.settings, graph.vertices), proven_ratio(answer.weight, lower_bound)
        return Result(
            **self._shared_fields(outcome.status),
            components=self.components,
            **answer.many,
            balance=None if many else float(balance.c),
            imbalance=None if (imbalance := (many or balance).imbalance) is None else float(imbalance),
            balance_by=balance.by,
            max_side=answer.max_side,
            eps=self.settings.eps,
            weight=answer.weight,
            size=answer.size,
            sides=answer.sides,
            separator=tuple(map(graph.id_of, np.flatnonzero(labels == measure.labelling.separator).tolist())),
            lower_bound=lower_bound,
            bound_source=bound.source,
            bound_note=note,
            optimal=bool(is_proven or outcome.is_settled),
            stats=_stats(outcome, proven),
            target_ratio=None if target is None else float(target),
            ratio=None if ratio is None else float(ratio),
            ratio_met=None if target is None else ratio is not None and ratio <= target,
            labels=labels,
            history=tuple(history),
            _proof=(
                self.problem,
                bound.evidence,
                measure.pins if bound.evidence.is_pinned else None,
                None if many is None else many.parts or 0,
            ),
        )

    def contents(self, result: Result) -> dict[str, Callable[[], bytes]]:
        def certificate() -> bytes:
            result.write_certificate(buffer := io.BytesIO())
            return buffer.getvalue()

        return {
            "partition": lambda: partition_bytes(self.graph, result.labels),
            "separator": lambda: separator_bytes(self.graph, result.labels, self.measure.labelling.separator),
            "certificate": certificate,
        }

    def _in_user_units(self, event: Progress) -> Progress:
        scale, proven = self.graph.weight_scale, self.measure.lower_bound

        def scaled(ends: tuple[float, float] | None) -> tuple[float, float] | None:
            return ends and (ends[0] / scale, ends[1] / scale)

        return replace(
            event,
            weight=self.graph.in_user_units(int(event.weight)),
            lower_bound=proven(int(event.lower_bound)),
            alpha_interval=scaled(event.alpha_interval),
            alpha_range=scaled(event.alpha_range),
            alpha=event.alpha and event.alpha / scale,
            branch_goal=event.branch_goal and self.graph.in_user_units(int(event.branch_goal)),
            branch_target=event.branch_target and proven(int(event.branch_target)),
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
