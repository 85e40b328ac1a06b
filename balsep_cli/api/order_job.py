"""One ordering, in the steps that the library, the command and a batch all take: read, order, check."""

import os
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from balsep_cli.api.convert import FilePath, as_graph, as_vertices
from balsep_cli.api.order_result import Ordering
from balsep_cli.api.result import SCHEMA
from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Stop
from balsep_cli.errors import InputError
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.vertices.lookup import ids_of
from balsep_cli.formats.vertices.order_files import read_vertex_list
from balsep_cli.graph import Graph
from balsep_cli.ordering.order import OrderOutcome, OrderProgress, order_graph
from balsep_cli.ordering.settings import OrderSettings
from balsep_cli.version import VERSION

WEIGHTS_IGNORED = "the vertex weights play no part in an order"


@dataclass(frozen=True)
class OrderRequest:
    """Everything about an ordering but its graph."""

    settings: OrderSettings = field(default_factory=OrderSettings)
    format: str | None = None
    unweighted: bool = False
    last: FilePath | Iterable[Hashable] | None = None
    table: TableOptions = field(default_factory=TableOptions)


def read_pattern(source: Any, format: str | None, unweighted: bool, table: TableOptions) -> Graph:
    """The graph, with a warning if it has weights that the caller may expect to count."""
    graph = as_graph(source, format, None, None, unweighted, table)
    if graph.weight_scale != 1 or (graph.weights != 1).any():
        return replace(graph, warnings=(*graph.warnings, WEIGHTS_IGNORED))
    return graph


class OrderJob:
    def __init__(self, source: Any, request: OrderRequest) -> None:
        """Reads the input. Raises InputError for anything wrong with it."""
        started = time.perf_counter()
        self.settings = request.settings
        self.graph = read_pattern(source, request.format, request.unweighted, request.table)
        self.name = os.fspath(source) if isinstance(source, str | os.PathLike) else self.graph.name
        self.last = _vertices(self.graph, () if request.last is None else request.last)
        self.read_seconds = time.perf_counter() - started

    def search(
        self, progress: Callable[[OrderProgress], object] | None = None, stop: Stop | None = None
    ) -> OrderOutcome:
        self._search_started = time.perf_counter()
        return order_graph(self.graph, self.settings, self.last, progress, stop)

    def result(self, outcome: OrderOutcome) -> Ordering:
        """The outcome of `search`, checked against the input."""
        graph, perm, tree = self.graph, outcome.order.vertices, outcome.order.tree
        is_permutation = np.array_equal(np.sort(perm), np.arange(graph.vertices))
        if not (is_permutation and np.array_equal(perm[len(perm) - len(self.last) :], self.last)):
            raise RuntimeError("a bug in balsep: its order failed the final check")
        perm.flags.writeable = False
        return Ordering(
            schema=SCHEMA,
            version=VERSION,
            graph=self.name,
            format=graph.format,
            vertices=graph.vertices,
            edges=graph.edges,
            preset=self.settings.preset,
            seed=self.settings.seed,
            **asdict(outcome.order.costs),
            minimum_degree=None if outcome.minimum_degree is None else asdict(outcome.minimum_degree),
            status=outcome.status,
            warnings=graph.warnings,
            read_seconds=round(self.read_seconds, 6),
            solve_seconds=round(time.perf_counter() - self._search_started, 6),
            reading=graph.reading,
            perm=perm,
            ids=ids_of(graph),
            tree=tree,
        )


def _vertices(graph: Graph, given: FilePath | Iterable[Hashable]) -> Indices:
    if isinstance(given, str | os.PathLike):
        return read_vertex_list(given, graph)
    names = list(given)
    if any(isinstance(name, bool | np.bool_) for name in names):
        raise InputError("`last` holds truth values", "Pass the ids, such as np.flatnonzero(mask).")
    return as_vertices(graph, names, "in `last`, {} is no vertex of the graph", "in `last`, {} comes twice")
