"""One graph of a batch, and what a worker does with it. Workers write nothing: answers go back as bytes."""

import io
import os
from dataclasses import dataclass, field
from typing import Any

from balsep_cli import formats
from balsep_cli.api.job import Job, Request
from balsep_cli.api.order_job import OrderJob, OrderRequest
from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.vertices.order_files import order_bytes
from balsep_cli.solver.runtime.stop import Stop

SUFFIXES = {"partition": ".part", "separator": ".sep", "certificate": ".cert", "order": ".order"}
# The status of an answer for a file that is something else. No stored record has it.
NOT_A_GRAPH = "not a graph"
AnyRequest = Request | OrderRequest


@dataclass(frozen=True)
class GraphTask:
    path: str
    request: AnyRequest
    certificate: bool


@dataclass(frozen=True)
class GraphAnswer:
    """`files` holds the contents of the outputs, under the keys of SUFFIXES."""

    record: dict[str, Any]
    files: dict[str, bytes] = field(default_factory=dict)


def failure(message: str) -> GraphAnswer:
    return GraphAnswer({"status": "error", "error": message})


def run_task(task: GraphTask, stop: Stop | None = None) -> GraphAnswer:
    """Whatever goes wrong with a graph becomes that graph's record."""
    try:
        if isinstance(task.request, OrderRequest):
            return _order(task.path, task.request, stop)
        return _solve(task.path, task.request, task.certificate, stop)
    except NotAGraphError as error:
        if error.source != task.path:
            return failure(str(error))
        return GraphAnswer({"status": NOT_A_GRAPH, "error": str(error), "cause": error.cause})
    except InputError as error:
        return failure(str(error))
    except MemoryError:
        return failure(f"{task.path}: out of memory. Try fewer --jobs, or --preset fast.")
    except Exception as error:
        return failure(f"{task.path}: {type(error).__name__}: {error}")


def _solve(path: str, request: Request, certificate: bool, stop: Stop | None) -> GraphAnswer:
    job = Job(path, request)
    result = job.result(job.search(stop=stop))
    files = {
        "partition": formats.partition_bytes(job.graph, result.labels),
        "separator": formats.separator_bytes(job.graph, result.labels),
    }
    if certificate:
        result.write_certificate(buffer := io.BytesIO())
        files["certificate"] = buffer.getvalue()
    return GraphAnswer(result.record(), files)


def _order(path: str, request: OrderRequest, stop: Stop | None) -> GraphAnswer:
    job = OrderJob(path, request)
    result = job.result(job.search(stop=stop))
    return GraphAnswer(result.record(), {"order": order_bytes(job.graph, result.perm)})


def side_files(request: AnyRequest) -> dict[str, str]:
    """The files that every task reads beside its graph, by their field of the request."""
    given = {name: getattr(request, name, None) for name in ("weights", "initial", "last")}
    return {name: os.fspath(path) for name, path in given.items() if isinstance(path, str | os.PathLike)}
