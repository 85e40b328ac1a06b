"""`order`, as the library offers it."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from balsep_cli.api.convert import FilePath
from balsep_cli.api.keywords import errors_in_keywords
from balsep_cli.api.order_job import OrderJob, OrderRequest
from balsep_cli.api.order_result import Ordering
from balsep_cli.api.result import Interrupted
from balsep_cli.api.settings import make_order_settings
from balsep_cli.formats.options import TableOptions
from balsep_cli.ordering.order import OrderProgress
from balsep_cli.ordering.settings import OrderPreset, OrderSettings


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
    settings = make_order_settings(preset=preset, seed=seed, threads=threads, time_limit=time_limit)
    with errors_in_keywords():
        table = TableOptions.parse(columns, header, delimiter)
        job = OrderJob(graph, OrderRequest(settings, format, unweighted, last, table))
    result = job.result(job.search(progress))
    if result.status == "interrupted":
        raise Interrupted(result)
    return result
