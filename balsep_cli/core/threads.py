"""The one scheduler. A task may hand out tasks of its own, and idle threads then join in."""

import heapq
import itertools
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar, cast

T = TypeVar("T")
U = TypeVar("U")


class Agenda:
    """Tasks that may add more. The largest goes first, so that the threads end together, then the oldest."""

    def __init__(self, changed: threading.Condition) -> None:
        self._changed = changed
        self._waiting: list[tuple[float, int, Callable[[], object]]] = []
        self._numbers, self._cancelled = itertools.count(), False
        self.running = 0
        self.errors: list[BaseException] = []

    def add(self, task: Callable[[], object], size: float = 0) -> None:
        with self._changed:
            heapq.heappush(self._waiting, (-size, next(self._numbers), task))
            if self.running:
                self._changed.notify_all()

    def cancel(self) -> None:
        """No further task is begun."""
        with self._changed:
            self._cancelled = True

    @property
    def has_task(self) -> bool:
        return bool(self._waiting) and not self._cancelled and not self.errors

    def run_next(self) -> None:
        """Called with the lock held, which is released while the task runs."""
        task = heapq.heappop(self._waiting)[2]
        self.running += 1
        self._changed.release()
        try:
            task()
        except BaseException as error:
            self.errors.append(error)
        finally:
            self._changed.acquire()
        self.running -= 1
        self._changed.notify_all()


class Threads:
    """At most `count` threads work at once: the one that first calls `run` or `map`, and its helpers.

    A standard pool would hold the data of every task that it had no thread for, until one came free.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._helpers: list[threading.Thread] = []
        self._open: list[Agenda] = []
        self._changed = threading.Condition()
        self._closed = False

    def agenda(self) -> Agenda:
        return Agenda(self._changed)

    def run(self, agenda: Agenda, most_tasks: int | None = None) -> None:
        """Work through the agenda. An error is raised once the tasks under way have ended.

        The calling thread takes the first task, so that is the place for one that hands out more.
        """
        with self._changed:
            while len(self._helpers) < min(self.count, most_tasks or self.count) - 1:
                self._helpers.append(threading.Thread(target=self._help, name="balsep", daemon=True))
                self._helpers[-1].start()
            self._open.append(agenda)
            self._changed.notify_all()
            while agenda.has_task or agenda.running:
                if agenda.has_task:
                    agenda.run_next()
                else:
                    self._changed.wait()
            self._open.remove(agenda)
        if agenda.errors:
            raise agenda.errors[0]

    def map(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """The results, in the tasks' order."""
        if self.count == 1 or len(tasks) <= 1:
            return [task() for task in tasks]
        agenda, results = self.agenda(), dict[int, T]()

        def keep_result(number: int) -> None:
            results[number] = tasks[number]()

        for number in range(len(tasks)):
            agenda.add(partial(keep_result, number))
        self.run(agenda, len(tasks))
        return [results[number] for number in range(len(tasks))]

    def both(self, first: Callable[[], T], second: Callable[[], U]) -> tuple[T, U]:
        tasks: list[Callable[[], Any]] = [first, second]
        return cast(tuple[T, U], tuple(self.map(tasks)))

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for helper in self._helpers:
            helper.join()

    def _help(self) -> None:
        """The oldest agenda comes first: its tasks are the longest, so the threads seldom stand idle."""
        with self._changed:
            while not self._closed:
                if agenda := next((agenda for agenda in self._open if agenda.has_task), None):
                    agenda.run_next()
                else:
                    self._changed.wait()
