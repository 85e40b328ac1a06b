"""The task `order`: the library's function, and the request and the job that the commands share with it."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from balsep_cli.api.convert import FilePath, as_graph, as_vertices
from balsep_cli.api.job import Job, Request
from balsep_cli.api.order_result import Ordering, tree_bytes
from balsep_cli.api.result import Interrupted
from balsep_cli.api.settings import make_order_settings
from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Stop
from balsep_cli.errors import InputError, errors_in_keywords
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.vertices.order_files import iperm_bytes, order_bytes, read_vertex_list
from balsep_cli.graph import Graph
from balsep_cli.ordering.order import OrderOutcome, OrderProgress, order_graph
from balsep_cli.settings import OrderPreset, OrderSettings

WEIGHTS_IGNORED = "the vertex weights play no part in an order"


def order(
    graph: Any,
    *,
    preset: OrderPreset = OrderSettings.preset,
    last: FilePath | Iterable[Hashable] | None = None,
    seed: int = OrderSettings.seed,
    threads: int | None = None,
    time_limit: float | None = None,
    format: str | None = None,
    unweighted: bool = False,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    progress: Callable[[OrderProgress], object] | None = None,
) -> Ordering:
    """Find an elimination order in which a factorisation of the matrix makes little fill.

    `graph` is anything that `solve` takes, and a matrix A stands for the pattern of A + Aᵀ. The options are
    those of `balsep order`. `last` is a file or a sequence of ids, which end the order as they stand.
    `progress` may be called from any of the threads, but never from two at once.

    Raises InputError for bad input or a bad option, and Interrupted, with the best order, on Ctrl-C.
    """
    with errors_in_keywords():
        job = OrderRequest.from_options(locals()).read(graph)
    result = job.result(job.search(progress))
    if result.status == "interrupted":
        raise Interrupted(result)
    return result


@dataclass(frozen=True, kw_only=True)
class OrderRequest(Request):
    usual_outputs = ("order",)

    settings: OrderSettings
    last: FilePath | Iterable[Hashable] | None = None

    @staticmethod
    def _parsed(options: Mapping[str, Any]) -> dict[str, Any]:
        return {"settings": make_order_settings(**options)}

    def read(self, source: Any) -> "OrderJob":
        return OrderJob(source, self)


class OrderJob(Job[Ordering]):
    request: OrderRequest

    def _read(self, source: Any) -> None:
        request = self.request
        self.graph = read_pattern(source, request.format, request.unweighted, request.table)
        self.warnings = list(self.graph.warnings)
        self.last = _vertices(self.graph, () if request.last is None else request.last)

    def _search(self, progress: Callable[[OrderProgress], object] | None, stop: Stop | None) -> OrderOutcome:
        return order_graph(self.graph, self.request.settings, self.last, progress, stop)

    def result(self, outcome: OrderOutcome) -> Ordering:
        perm = outcome.order.vertices
        is_permutation = np.array_equal(np.sort(perm), np.arange(self.graph.vertices))
        if not (is_permutation and np.array_equal(perm[len(perm) - len(self.last) :], self.last)):
            raise RuntimeError("a bug in balsep: its order failed the final check")
        perm.flags.writeable = False
        return Ordering(
            **self._shared_fields(outcome.status),
            **asdict(outcome.order.costs),
            minimum_degree=None if outcome.minimum_degree is None else asdict(outcome.minimum_degree),
            perm=perm,
            tree=outcome.order.tree,
        )

    def contents(self, result: Ordering) -> dict[str, Callable[[], bytes]]:
        return {
            "order": lambda: order_bytes(self.graph, result.perm),
            "iperm": lambda: iperm_bytes(result.perm),
            "tree": lambda: tree_bytes(result),
        }


def read_pattern(source: Any, format: str | None, unweighted: bool, table: TableOptions) -> Graph:
    """The graph, with a warning if it has weights that the caller may expect to count."""
    graph = as_graph(source, format, None, None, unweighted, table)
    if graph.weight_scale != 1 or (graph.weights != 1).any():
        return replace(graph, warnings=(*graph.warnings, WEIGHTS_IGNORED))
    return graph


def _vertices(graph: Graph, given: FilePath | Iterable[Hashable]) -> Indices:
    if isinstance(given, str | os.PathLike):
        return read_vertex_list(given, graph)
    names = list(given)
    if any(isinstance(name, bool | np.bool_) for name in names):
        raise InputError("`last` holds truth values", "Pass the ids, such as np.flatnonzero(mask).")
    return as_vertices(graph, names, "in `last`, {} is no vertex of the graph", "in `last`, {} comes twice")
