"""Local worker processes. Each holds one graph at a time, so a death costs that graph alone.

The standard pools do not do this: one dead worker breaks or hangs all of their pending work.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from balsep_cli.batch.task import GraphAnswer, GraphTask, failure, run_task


def run_locally(tasks: Iterable[GraphTask], jobs: int) -> Generator[tuple[GraphTask, GraphAnswer]]:
    """Starts the tasks in order, and yields them as they end. Closing the generator ends the workers."""
    waiting = iter(tasks)
    workers = [_Worker() for _ in range(jobs)]
    try:
        for worker in workers:
            worker.begin(next(waiting, None))
        while busy := {worker.pipe: (worker, worker.task) for worker in workers if worker.task}:
            ready = wait(list(busy))
            for worker, task in (pair for pipe, pair in busy.items() if pipe in ready):
                answer = worker.collect(task)
                worker.begin(next(waiting, None))
                yield task, answer
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    def __init__(self) -> None:
        self.task: GraphTask | None = None
        self._process: multiprocessing.process.BaseProcess | None = None

    def begin(self, task: GraphTask | None) -> None:
        self.task = task
        if task is None:
            self.end()
            return
        if self._process is None or not self._process.is_alive():
            self._start()
        with suppress(OSError):  # A worker that has just died is noticed by `collect`.
            self.pipe.send(task)

    def collect(self, task: GraphTask) -> GraphAnswer:
        try:
            answer: GraphAnswer = self.pipe.recv()
        except (EOFError, OSError):
            code = self.end()
            how = f"was killed by signal {-code}" if code and code < 0 else f"ended with code {code}"
            return failure(f"{task.path}: its worker {how}. If memory ran out, try fewer --jobs.")
        return answer

    def end(self) -> int | None:
        """Stops the process, and gives its exit code."""
        process, self._process = self._process, None
        if process is None:
            return None
        process.kill()
        process.join()
        self.pipe.close()
        return process.exitcode

    def _start(self) -> None:
        self.end()
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with _stop_signals_blocked():
            process.start()
            self._process = process
        far_end.close()


@contextmanager
def _stop_signals_blocked() -> Iterator[None]:
    """A signal to the whole group is the parent's to handle. A child inherits the block from its start."""
    if sys.platform == "win32":
        previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
        return
    stops = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    try:
        # Starting this helper, as the first worker would, lifts the block.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, stops)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(run_task(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
