"""One graph of a batch, and what a worker does with it. Workers write nothing: answers go back as bytes."""

from dataclasses import dataclass, field
from typing import Any

from balsep_cli.api.job import Request
from balsep_cli.core.stop import Stop
from balsep_cli.errors import InputError, NotAGraphError

# The status of an answer for a file that is something else. No stored record has it.
NOT_A_GRAPH = "not a graph"


@dataclass(frozen=True)
class GraphTask:
    path: str
    request: Request
    further_outputs: tuple[str, ...]


@dataclass(frozen=True)
class GraphAnswer:
    """`files` holds the contents of the outputs, under the keys of OUTPUT_SUFFIXES."""

    record: dict[str, Any]
    files: dict[str, bytes] = field(default_factory=dict)


def failure(message: str) -> GraphAnswer:
    return GraphAnswer({"status": "error", "error": message})


def run_task(task: GraphTask, stop: Stop | None = None) -> GraphAnswer:
    """Whatever goes wrong with a graph becomes that graph's record."""
    try:
        job = task.request.read(task.path)
        result = job.result(job.search(stop=stop))
        contents = job.contents(result)
        wanted = [*task.request.usual_outputs, *task.further_outputs]
        return GraphAnswer(result.record(), {what: contents[what]() for what in wanted})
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
