"""Workers of a Dask cluster. Files travel with each task, so no file system need be shared."""

import logging
import os
import tempfile
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import distributed

from balsep_cli.batch.task import Answer, Task, failure, run_task, side_files
from balsep_cli.errors import InputError
from balsep_cli.version import VERSION

CONNECT_SECONDS = 10
# How often the batch looks for workers that have joined or left.
POLL_SECONDS = 1
# Tasks sent for each worker thread: more hides the network's delay, and holds more files in memory.
TASKS_A_THREAD = 2


def run_on_cluster(
    tasks: Iterable[Task], address: str, jobs: int | None, warn: Callable[[str], None]
) -> Generator[tuple[Task, Answer]]:
    """Starts the tasks in order, at most `jobs` at once, and yields them as they end."""
    with _dask_silenced(), _connect(address) as client:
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


def _stream(
    client: Any, tasks: Iterable[Task], jobs: int | None, warn: Callable[[str], None]
) -> Generator[tuple[Task, Answer | None]]:
    """The answer is None where the task's workers died."""
    waiting, priority = iter(tasks), count(0, -1)
    running: dict[Any, Task] = {}
    threads = None
    while True:
        before, threads = threads, sum(client.nthreads().values())
        room = jobs or max(1, TASKS_A_THREAD * threads)
        while len(running) < room and (task := next(waiting, None)):
            try:
                running[_submit(client, task, next(priority))] = task
            except InputError as error:
                yield task, failure(str(error))
        if not running:
            return
        if threads == 0 and before != 0:
            warn("the scheduler has no workers; waiting for one")
        try:
            done, _ = distributed.wait(list(running), POLL_SECONDS, return_when="FIRST_COMPLETED")
        except TimeoutError:
            continue
        for future in done:
            task = running.pop(future)
            yield task, _answer_of(future, task)


def _submit(client: Any, task: Task, priority: int) -> Any:
    paths = [task.path, *side_files(task.request).values()]
    try:
        contents = [Path(path).read_bytes() for path in paths]
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", source=error.filename) from None
    with warnings.catch_warnings():
        # Dask advises scattering large data, but what is scattered is lost with its worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(_run_copy, task, *contents, version=VERSION, pure=False, priority=priority)


def _answer_of(future: Any, task: Task) -> Answer | None:
    error = future.exception()
    if isinstance(error, distributed.KilledWorker):
        return None
    if error is not None:
        return failure(
            f"{task.path}: the cluster failed: {error}. Is balsep {VERSION} installed all over it?"
        )
    answer: Answer = future.result()
    return answer


def _run_copy(task: Task, *contents: bytes, version: str) -> Answer:
    """Runs on a worker, on copies under the files' own names: a name decides the format."""
    if version != VERSION:
        return failure(f"{task.path}: the worker has balsep {VERSION}, not {version}")
    originals = {"graph": task.path, **side_files(task.request)}
    with tempfile.TemporaryDirectory() as scratch:
        copies: dict[str, Any] = {}
        for (role, path), content in zip(originals.items(), contents, strict=True):
            copy = Path(scratch, role, os.path.basename(path))
            copy.parent.mkdir()
            copy.write_bytes(content)
            copies[role] = str(copy)
        sides = {role: copy for role, copy in copies.items() if role != "graph"}
        answer = run_task(Task(copies["graph"], replace(task.request, **sides), task.certificate))

    def as_at_home(text: str) -> str:
        for role, copy in copies.items():
            text = text.replace(copy, originals[role])
        return text

    if "error" in answer.record:
        return Answer({**answer.record, "error": as_at_home(answer.record["error"])})
    return Answer({**answer.record, "warnings": [*map(as_at_home, answer.record["warnings"])]}, answer.files)
