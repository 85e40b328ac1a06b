"""Tasks that add more tasks, shared among threads."""

import heapq
import threading
from collections.abc import Callable
from itertools import count

from balsep_cli.solver.runtime.stop import Stop, Stopped


class Agenda:
    """The largest task goes first, so that the threads end together."""

    def __init__(self, stop: Stop) -> None:
        self._stop = stop
        self._waiting: list[tuple[float, int, Callable[[], None]]] = []
        self._numbers = count()
        self._running, self._cancelled = 0, False
        self._changed = threading.Condition()

    def add(self, size: float, task: Callable[[], None]) -> None:
        with self._changed:
            heapq.heappush(self._waiting, (-size, next(self._numbers), task))
            self._changed.notify()

    def cancel(self) -> None:
        """No further task is begun."""
        with self._changed:
            self._cancelled = True

    def work(self) -> None:
        """Run tasks until all are done, or until a stop. A task's error stops the other threads too."""
        while task := self._take():
            try:
                task()
            except Stopped:
                pass
            except BaseException:
                self._stop.request("interrupted")
                raise
            finally:
                with self._changed:
                    self._running -= 1
                    self._changed.notify_all()

    def _take(self) -> Callable[[], None] | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self._running)
            if self._stop.requested or self._cancelled or not self._waiting:
                return None
            self._running += 1
            return heapq.heappop(self._waiting)[2]
