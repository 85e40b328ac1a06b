"""The outline of an ordering: reduce the graph, order it in two ways, and keep the cheaper."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Status, Stop
from balsep_cli.core.supervise import Supervised, supervise
from balsep_cli.core.workspace import workspace
from balsep_cli.graph import Graph
from balsep_cli.ordering import tuning
from balsep_cli.ordering.dissection import Dissection
from balsep_cli.ordering.expansion import Order, as_given, expand
from balsep_cli.ordering.kernels import Steps
from balsep_cli.ordering.reduction import CompressedGraph, reduce_graph
from balsep_cli.ordering.symbolic import Costs
from balsep_cli.ordering.tuning import EFFORTS, PILOT
from balsep_cli.settings import OrderPreset, OrderSettings

if TYPE_CHECKING:
    from balsep_cli.ordering.kernels import Part


@dataclass(frozen=True)
class OrderProgress:
    """The state of a running ordering. `done` is the share of its phase that is done, from 0 to 1."""

    phase: str
    seconds: float
    done: float


@dataclass(frozen=True, eq=False)
class OrderOutcome:
    """`minimum_degree` is None where a stop came before that order was done."""

    order: Order
    minimum_degree: Costs | None
    status: Status


def order_graph(
    graph: Graph,
    settings: OrderSettings,
    last: Indices,
    listener: Callable[[OrderProgress], object] | None = None,
    stop: Stop | None = None,
) -> OrderOutcome:
    """`last` holds distinct vertices, which end the order as they stand."""
    run = _OrderRun(graph, settings, last, listener, stop)
    supervise(run, run.order)
    best = run.fill_free or run.greedy
    if not run.fill_free and run.dissected and (not best or _is_no_dearer(run.dissected.costs, best.costs)):
        best = run.dissected
    return OrderOutcome(
        best or as_given(graph, last), run.greedy.costs if run.greedy else None, run.stop.status
    )


def _is_no_dearer(own: Costs, other: Costs) -> bool:
    return own.nonzeros <= other.nonzeros and own.flops <= other.flops


class _OrderRun(Supervised):
    def __init__(
        self,
        graph: Graph,
        settings: OrderSettings,
        last: Indices,
        listener: Callable[[OrderProgress], object] | None,
        stop: Stop | None,
    ) -> None:
        super().__init__(len(graph.indices), settings.threads, settings.time_limit, stop)
        self._graph, self._settings, self._last, self._listener = graph, settings, last, listener
        self._agenda = self.threads.agenda()
        self.greedy: Order | None = None
        self.fill_free: Order | None = None
        self.dissected: Order | None = None

    def order(self) -> None:
        preset = self._settings.preset
        self._report("reducing", 0)
        self.stop.check()
        reduced = reduce_graph(self._graph, self._last, self.stop)
        # It runs beside the first cut, when the other threads have nothing to do.
        self._agenda.add(partial(self.attempt, partial(self._order_greedily, reduced)), np.inf)
        if preset == "strong" or (preset == "default" and self.time_limit is not None):
            self._dissect(reduced, "fast", "a first order")
        self._dissect(reduced, preset, "dissecting")

    def _order_greedily(self, reduced: CompressedGraph) -> None:
        graph, steps = self._graph, Steps(reduced, PILOT, PILOT)
        whole: Part = {"start": 0, "stop": reduced.core, "connected": False, "seed": 0}
        with workspace(0, self.stop) as space:
            steps.minimum_degree(space, whole)
        self.greedy = order = expand(graph, reduced, steps.position, steps.subtree)
        least = graph.vertices + graph.edges
        if least < order.costs.nonzeros < least + tuning.NEARLY_CHORDAL * graph.edges:
            with workspace(0, self.stop) as space:
                steps.cardinality_search(space, whole)
            order = expand(graph, reduced, steps.position, steps.subtree)
        if order.costs.nonzeros == least:
            # Nothing can be cheaper, and it wins however far the dissection has come.
            self.fill_free = order
            self._agenda.cancel()

    def _dissect(self, reduced: CompressedGraph, preset: OrderPreset, phase: str) -> None:
        self._report(phase, 0)
        dissection = Dissection(reduced, EFFORTS[preset], self._agenda, self, partial(self._report, phase))
        dissection.begin(int(np.random.SeedSequence(self._settings.seed).generate_state(1, np.uint64)[0]))
        self.threads.run(self._agenda)
        if dissection.finished:
            self.dissected = expand(self._graph, reduced, dissection.steps.position, dissection.steps.subtree)
        self.stop.check()

    def _report(self, phase: str, done: float) -> None:
        if self._listener is not None:
            self._listener(OrderProgress(phase, self.seconds, done))
