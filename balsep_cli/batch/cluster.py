"""Workers of a Dask cluster. Files travel with each task, so no file system need be shared."""

import inspect
import logging
import pickle
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

import distributed

from balsep_cli.batch import envelope
from balsep_cli.batch.remote import run_copy
from balsep_cli.batch.task import GraphAnswer, GraphTask, failure
from balsep_cli.errors import InputError
from balsep_cli.formats.wording import counted
from balsep_cli.version import VERSION

CONNECT_SECONDS = 10
# How often the batch looks for workers that have joined or left.
POLL_SECONDS = 1
# Tasks sent for each worker thread: more hides the network's delay, and holds more files in memory.
TASKS_A_THREAD = 2
# Of the workers that differ, so many are named.
NAMED_WORKERS = 5
# Read once, so that an upgrade on disk does not change what a running batch asks of its workers.
_ENVELOPE = inspect.getsource(envelope)
_WANTED = distributed.__version__, VERSION, envelope.modules_digest()


def run_on_cluster(
    tasks: Iterable[GraphTask], address: str, jobs: int | None, warn: Callable[[str], None]
) -> Generator[tuple[GraphTask, GraphAnswer]]:
    """Starts the tasks in order, at most `jobs` at once, and yields them as they end."""
    with _dask_silenced(), _connect(address) as client:
        _check_workers(client)
        # Dask gives up on every task that was on a dying worker too often, the innocent ones too.
        # So those get one more turn, each alone.
        suspects = []
        for task, answer in _stream(client, tasks, jobs, warn):
            if answer is None:
                suspects.append(task)
            else:
                yield task, answer
        for task, answer in _stream(client, suspects, 1, warn):
            yield (
                task,
                answer or failure(f"{task.path}: each worker that tried it died, perhaps out of memory"),
            )


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Dask logs tracebacks for failures that it recovers from, or that it also raises."""
    logging.disable()
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    if not address.strip():
        raise InputError("the scheduler's address is empty", "Write it like tcp://127.0.0.1:8786.")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler: {error}", "Check the address.", address) from None
    try:
        yield client
    except Exception as error:
        # A client that has given up on its scheduler fails in whatever is called next.
        if not isinstance(error, OSError | CancelledError) and client.status == "running":
            raise
        raise InputError("the scheduler was lost", "The same command resumes the batch.", address) from None
    finally:
        client.close()


def _check_workers(client: Any) -> None:
    """Each task checks too, which covers a worker that joins later or gives no answer now."""
    with suppress(TimeoutError):
        _refuse(client.run(_enveloped(envelope.fault), on_error="ignore", callback_timeout=CONNECT_SECONDS))


def _refuse(faults: dict[str, str | None]) -> None:
    found = [f"the Dask worker {worker} {fault}" for worker, fault in sorted(faults.items()) if fault]
    if len(found) > NAMED_WORKERS:
        found[NAMED_WORKERS:] = [f"and {counted(len(found) - NAMED_WORKERS, 'more worker')}"]
    if found:
        raise InputError(
            "; ".join(found),
            f"Stop such a worker, or restart it with this balsep {VERSION} and Dask {distributed.__version__}"
            " installed. The same command then resumes the batch.",
        )


def _enveloped(function: Callable[..., object], *args: bytes) -> Callable[[], Any]:
    """A call of one of the envelope's functions, which can be unpickled without balsep."""
    names = {"source": _ENVELOPE, "name": function.__name__, "args": (*_WANTED, *args)}
    return partial(eval, "exec(source, scope := {}) or scope[name](*args)", names)


def _stream(
    client: Any, tasks: Iterable[GraphTask], jobs: int | None, warn: Callable[[str], None]
) -> Generator[tuple[GraphTask, GraphAnswer | None]]:
    """The answer is None where the task's workers died."""
    waiting, priority = iter(tasks), count(0, -1)
    running: dict[Any, GraphTask] = {}
    # Not `distributed.wait`: each of its timeouts leaves a waiter behind for every future.
    ended: SimpleQueue[Any] = SimpleQueue()
    threads = None
    while True:
        before, threads = threads, sum(client.nthreads().values())
        room = jobs or max(1, TASKS_A_THREAD * threads)
        while len(running) < room and (task := next(waiting, None)):
            try:
                future = _submit(client, task, next(priority))
            except InputError as error:
                yield task, failure(str(error))
            else:
                running[future] = task
                future.add_done_callback(ended.put)
        if not running:
            return
        if threads == 0 and before != 0:
            warn("the scheduler has no workers; waiting for one")
        try:
            future = ended.get(timeout=POLL_SECONDS)
        except Empty:
            continue
        task = running.pop(future)
        yield task, _answer_of(future, task)


def _submit(client: Any, task: GraphTask, priority: int) -> Any:
    paths = [task.path, *task.request.side_files().values()]
    try:
        contents = [Path(path).read_bytes() for path in paths]
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", source=error.filename) from None
    call = _enveloped(envelope.run, pickle.dumps(partial(run_copy, task)), *contents)
    with warnings.catch_warnings():
        # Dask advises scattering large data, but what is scattered is lost with its worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(call, key=f"balsep-{uuid4().hex}", priority=priority)


def _answer_of(future: Any, task: GraphTask) -> GraphAnswer | None:
    error = future.exception()
    if isinstance(error, distributed.KilledWorker):
        return None
    if error is not None:
        return failure(f"{task.path}: the cluster failed: {error}")
    reply = future.result()
    if isinstance(reply, dict):
        _refuse(reply)
    answer: GraphAnswer = pickle.loads(reply)
    return answer
