"""The task `order`: the library's function, and the request and the job that the commands share with it."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from balsep_cli.api.convert import FilePath, PerVertex, as_graph, as_groups, as_product, as_vertices
from balsep_cli.api.job import Job, Request
from balsep_cli.api.order_result import Ordering, td_bytes, tree_bytes
from balsep_cli.api.result import Interrupted
from balsep_cli.api.settings import checked_pattern, make_order_settings
from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Stop
from balsep_cli.errors import InputError, Message, NotSquareError, Option, errors_in_keywords, in_keywords
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.vertices.order_files import iperm_bytes, order_bytes, perm_bytes, read_vertex_list
from balsep_cli.formats.wording import counted
from balsep_cli.graph import Graph
from balsep_cli.ordering.cliques import are_dense, stages
from balsep_cli.ordering.order import OrderOutcome, OrderProgress, order_graph
from balsep_cli.ordering.symbolic import analyse
from balsep_cli.settings import OrderPreset, OrderSettings, PatternName

WEIGHTS_IGNORED = "the vertex weights play no part in an order"
_COMPARED = "nonzeros", "flops", "height"
_NO_DIAGONAL = Message(
    "the matrix is unsymmetric and its diagonal is nearly empty, so an order for A + Aᵀ may fill far more "
    "than it promises; for LU with pivoting, order the columns with {}",
    Option("pattern", "ata"),
)
_NOT_SQUARE = Message(
    "For least squares or QR, order its columns with {}. For AAᵀ, order its rows with {}.",
    Option("pattern", "ata"),
    Option("pattern", "aat"),
)


def order(
    graph: Any,
    *,
    preset: OrderPreset = OrderSettings.preset,
    pattern: PatternName = "sum",
    groups: FilePath | PerVertex | None = None,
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

    `graph` is anything that `solve` takes, and the options are those of `balsep order`. A matrix A stands for
    the `pattern` of A + Aᵀ, AᵀA or AAᵀ. `groups` is a file, a mapping from ids, or a number for each vertex.
    `last` is a file or a sequence of ids, which end the order as they stand.
    `progress` may be called from any of the threads, but never from two at once.

    Raises InputError for bad input or a bad option, and Interrupted, with the best order, on Ctrl-C.
    """
    with errors_in_keywords():
        job = OrderRequest.from_options(locals()).read(graph)
    result = job.result(job.search(progress))
    result = replace(result, warnings=tuple(map(in_keywords, result.warnings)))
    if result.status == "interrupted":
        raise Interrupted(result)
    return result


@dataclass(frozen=True, kw_only=True)
class OrderRequest(Request):
    usual_outputs = ("order",)

    settings: OrderSettings
    pattern: PatternName = "sum"
    groups: FilePath | PerVertex | None = None
    last: FilePath | Iterable[Hashable] | None = None

    @staticmethod
    def _parsed(options: Mapping[str, Any]) -> dict[str, Any]:
        return {"settings": make_order_settings(**options), "pattern": checked_pattern(options["pattern"])}

    def read(self, source: Any) -> "OrderJob":
        return OrderJob(source, self)


class OrderJob(Job[Ordering]):
    request: OrderRequest

    def _read(self, source: Any) -> None:
        request = self.request
        self.graph = read_pattern(source, request.pattern, request.format, request.unweighted, request.table)
        self.warnings = [*self.graph.warnings, *_dense_warnings(self.graph, request.pattern)]
        self.last = _vertices(self.graph, () if request.last is None else request.last)
        self.groups = np.zeros(self.graph.vertices, np.int32)
        if request.groups is not None:
            self.groups[:] = as_groups(self.graph, request.groups, self.warnings)

    def _search(self, progress: Callable[[OrderProgress], object] | None, stop: Stop | None) -> OrderOutcome:
        return order_graph(self.graph, self.request.settings, stages(self.groups, self.last), progress, stop)

    def result(self, outcome: OrderOutcome) -> Ordering:
        perm, rival = outcome.vertices, outcome.minimum_degree
        free, last = np.split(perm, [len(perm) - len(self.last)])
        is_permutation = np.array_equal(np.sort(perm), np.arange(self.graph.vertices))
        if not (
            is_permutation and np.array_equal(last, self.last) and (np.diff(self.groups[free]) >= 0).all()
        ):
            raise RuntimeError("a bug in balsep: its order failed the final check")
        perm.flags.writeable = False
        shared = self._shared_fields(outcome.status)
        shared["edges"] = edges_of(self.graph)
        return Ordering(
            **shared,
            **asdict(outcome.costs),
            pattern=self.request.pattern,
            minimum_degree={key: getattr(rival, key) for key in _COMPARED} if rival else None,
            perm=perm,
            tree=outcome.tree,
        )

    def contents(self, result: Ordering) -> dict[str, Callable[[], bytes]]:
        return {
            "order": lambda: order_bytes(self.graph, result.perm),
            "iperm": lambda: iperm_bytes(result.perm),
            "perm": lambda: perm_bytes(result.perm),
            "tree": lambda: tree_bytes(result),
            "td": lambda: td_bytes(analyse(self.graph, result.perm)),
        }


def read_pattern(
    source: Any, pattern: PatternName, format: str | None, unweighted: bool, table: TableOptions
) -> Graph:
    """The graph, with a warning if the order will not count what the caller may expect it to."""
    if pattern != "sum":
        return as_product(source, pattern, format, table)
    try:
        graph = as_graph(source, format, None, None, unweighted, table)
    except NotSquareError as error:
        raise InputError(error.cause, _NOT_SQUARE, error.source, error.line) from None
    has_weights = graph.weight_scale != 1 or bool((graph.weights != 1).any())
    warnings = [WEIGHTS_IGNORED] * has_weights + [_NO_DIAGONAL] * graph.lacks_diagonal
    return replace(graph, warnings=(*graph.warnings, *warnings))


def edges_of(graph: Graph) -> int:
    """A product is never formed, so the entries of A are counted."""
    return graph.edges if graph.cliques is None else len(graph.cliques.members)


def _dense_warnings(graph: Graph, pattern: PatternName) -> list[str]:
    if graph.cliques is None or not (dense := are_dense(graph.cliques, graph.vertices)).any():
        return []
    lines = counted(int(dense.sum()), "dense row" if pattern == "ata" else "dense column")
    least = np.diff(graph.cliques.starts)[dense].min()
    return [
        f"the order leaves out {lines} of {least:,} or more entries, which would fill the factor in any "
        "order; the costs are those of the whole matrix"
    ]


def _vertices(graph: Graph, given: FilePath | Iterable[Hashable]) -> Indices:
    if isinstance(given, str | os.PathLike):
        return read_vertex_list(given, graph)
    names = list(given)
    if any(isinstance(name, bool | np.bool_) for name in names):
        raise InputError("`last` holds truth values", "Pass the ids, such as np.flatnonzero(mask).")
    return as_vertices(graph, names, "in `last`, {} is no vertex of the graph", "in `last`, {} comes twice")
