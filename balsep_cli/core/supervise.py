"""Run work on a thread of its own, so that the caller's is free to see Ctrl-C and the time limit."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar

from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.core.threads import Threads

T = TypeVar("T")

# Seconds between looks at the clock and, where waits can't be interrupted, at Ctrl-C.
POLL = 0.05
# Each running task holds a few copies of the graph, so a huge graph gets fewer threads, down to two.
BUSY_ARCS = 32_000_000


class Supervised:
    """The clock, the threads and the stop of some work on a graph with this many adjacency entries."""

    def __init__(self, arcs: int, threads: int, time_limit: float | None, stop: Stop | None = None) -> None:
        self.stop, self.time_limit = stop or Stop(), time_limit
        self.threads = Threads(min(threads, max(2, BUSY_ARCS // max(arcs, 1))))
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def attempt(self, task: Callable[[], T]) -> list[T]:
        """The task's result, or nothing after a stop. An error stops the tasks beside it too."""
        try:
            self.stop.check()
            return [task()]
        except Stopped:
            return []
        except BaseException:
            self.stop.request("interrupted")
            raise


def run_here(run: Supervised, work: Callable[[], None]) -> None:
    """For work that is too brief to watch. After Ctrl-C it runs again under a stop, so there is an answer."""
    try:
        work()
    except KeyboardInterrupt:
        run.stop.request("interrupted")
        supervise(run, work)


def supervise(run: Supervised, work: Callable[[], None]) -> None:
    """Return when `work` has, after asking it to stop if need be. Its errors are raised here."""
    errors: list[BaseException] = []
    watched, finished = threading.Event(), threading.Event()

    def lead() -> None:
        # Ctrl-C in answer to the first event must find the caller ready for it.
        watched.wait()
        try:
            work()
        except Stopped:
            pass
        except BaseException as error:
            errors.append(error)
        finally:
            run.threads.close()
            finished.set()

    limit = run.time_limit
    if limit == 0:
        run.stop.request("time-limit")
    threading.Thread(target=lead, name="balsep", daemon=True).start()
    while not finished.is_set():
        try:
            watched.set()
            while not finished.wait(POLL):
                if limit is not None and run.seconds >= limit:
                    run.stop.request("time-limit")
        except KeyboardInterrupt:
            run.stop.request("interrupted")
        except BaseException:
            # Another signal's handler raised: the work must not outlive the call.
            run.stop.request("interrupted")
            raise
    if errors:
        raise errors[0]
