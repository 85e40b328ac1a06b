"""The outline of an ordering: reduce the graph, order it in several ways, and keep the cheapest."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Status, Stop
from balsep_cli.core.supervise import Supervised, supervise
from balsep_cli.core.workspace import workspace
from balsep_cli.graph import Graph
from balsep_cli.ordering import tuning
from balsep_cli.ordering.cliques import without_dense_cliques
from balsep_cli.ordering.dissection import Dissection, whole
from balsep_cli.ordering.expansion import Order, TreeNode, as_given, expand
from balsep_cli.ordering.kernels import Steps
from balsep_cli.ordering.reduction import CompressedGraph, reduce_graph, with_short_rows_first
from balsep_cli.ordering.renumbering import renumbered
from balsep_cli.ordering.supernodes import cheapest, join_lone_columns
from balsep_cli.ordering.symbolic import Costs, analyse
from balsep_cli.ordering.tuning import EFFORTS, PILOT
from balsep_cli.settings import OrderSettings

# The phases of the presets that run before the one that is asked for.
_FIRST_PHASES = "a first order", "a second order"


@dataclass(frozen=True)
class OrderProgress:
    """The state of a running ordering. `done` is the share of its phase that is done, from 0 to 1."""

    phase: str
    seconds: float
    done: float


@dataclass(frozen=True, eq=False)
class OrderOutcome:
    """`minimum_degree` is None where a stop came before that order was done."""

    vertices: Indices
    tree: tuple[TreeNode, ...]
    costs: Costs
    minimum_degree: Costs | None
    status: Status


def order_graph(
    graph: Graph,
    settings: OrderSettings,
    stage_of: Indices,
    listener: Callable[[OrderProgress], object] | None = None,
    stop: Stop | None = None,
) -> OrderOutcome:
    """`stage_of` has each vertex's stage, and these rise along the order."""
    ordered = without_dense_cliques(graph)
    run = _OrderRun(ordered, settings, stage_of, listener, stop)
    supervise(run, run.order)
    best, sequence = run.best(), run.sequence
    if best is None:
        best, sequence = as_given(ordered, stage_of), np.arange(graph.vertices, dtype=np.int32)

    def costs(order: Order) -> Costs:
        return (order.factor if ordered is graph else analyse(graph, sequence.take(order.vertices))).costs

    rival = costs(run.greedy) if run.greedy else None
    return OrderOutcome(sequence.take(best.vertices), best.tree, costs(best), rival, run.stop.status)


def _is_no_dearer(own: Costs, other: Costs) -> bool:
    return own.nonzeros <= other.nonzeros and own.flops <= other.flops


class _OrderRun(Supervised):
    """`dissected` has the finished orders of each preset, up to the one that is asked for.

    Their vertex v is the caller's `sequence[v]`.
    """

    def __init__(
        self,
        graph: Graph,
        settings: OrderSettings,
        stage_of: Indices,
        listener: Callable[[OrderProgress], object] | None,
        stop: Stop | None,
    ) -> None:
        super().__init__(len(graph.indices), settings.threads, settings.time_limit, stop)
        self._graph, self._seed, self._stage_of, self._listener = graph, settings.seed, stage_of, listener
        self._efforts = list(EFFORTS.values())[: list(EFFORTS).index(settings.preset) + 1]
        self._agenda, self._reporting = self.threads.agenda(), threading.Lock()
        self.sequence = np.empty(0, np.int32)
        self.greedy: Order | None = None
        self.fill_free: Order | None = None
        self.dissected: list[list[Order]] = [[] for _ in self._efforts]

    def order(self) -> None:
        self._report("reducing", 0)
        self.stop.check()
        self._graph, self.sequence = renumbered(self._graph, self.stop)
        self._stage_of = self._stage_of.take(self.sequence)
        self.stop.check()
        reduced = reduce_graph(self._graph, self._stage_of, self.stop)
        # The quicker orders go first, for the case of a stop. The others fill the idle threads.
        self._agenda.add(partial(self.attempt, partial(self._order_greedily, reduced)), np.inf)
        reduced = with_short_rows_first(self._graph, self._stage_of, reduced, self.stop)
        for level, effort in enumerate(self._efforts):
            report, finish = partial(self._advance, level), partial(self._finish, reduced, level)
            Dissection(reduced, effort, self._agenda, -level, self, report, finish).begin(self._seed % 2**64)
        self._advance(0, 0)
        self.threads.run(self._agenda)
        self.stop.check()

    def best(self) -> Order | None:
        """A preset's order must have no more nonzeros or flops than the best of those before it."""
        if self.fill_free:
            return self.fill_free
        best = self.greedy
        for orders in filter(None, self.dissected):
            rivals = [
                each for each in orders if not best or _is_no_dearer(each.factor.costs, best.factor.costs)
            ]
            best = cheapest([best, *rivals] if best else rivals)
        return best

    def _order_greedily(self, reduced: CompressedGraph) -> None:
        graph, steps = self._graph, Steps(reduced, PILOT, PILOT)

        def ordered(method: Callable[..., None]) -> Order:
            for stage in reduced.stages:
                with workspace(0, self.stop) as space:
                    method(space, whole(stage))
            return expand(graph, self._stage_of, reduced, steps)

        self.greedy = order = ordered(steps.minimum_degree)
        # The edges of a product are not counted, so none is known to be free of fill.
        least = graph.vertices + graph.edges
        if least < order.factor.costs.nonzeros < least + tuning.NEARLY_CHORDAL * graph.edges:
            order = ordered(steps.cardinality_search)
        if order.factor.costs.nonzeros == least:
            # Nothing can be cheaper, and it wins however far the dissection has come.
            self.fill_free = order
            self._agenda.cancel()

    def _finish(self, reduced: CompressedGraph, level: int, steps: Steps) -> None:
        order = expand(self._graph, self._stage_of, reduced, steps)
        self.dissected[level] = [order, join_lone_columns(self._graph, order, self._efforts[level].padding)]

    def _advance(self, level: int, done: float) -> None:
        """Only the lowest preset that is still at work is heard of."""
        if all(self.dissected[:level]):
            self._report("dissecting" if level == len(self._efforts) - 1 else _FIRST_PHASES[level], done)

    def _report(self, phase: str, done: float) -> None:
        if self._listener is not None:
            with self._reporting:
                self._listener(OrderProgress(phase, self.seconds, done))
