"""The threads of one solve. A task may hand out tasks of its own, and idle threads then join in."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

T = TypeVar("T")
U = TypeVar("U")


@dataclass(eq=False)
class _Batch:
    tasks: Sequence[Callable[[], Any]]
    taken: int = 0
    ended: int = 0
    results: dict[int, Any] = field(default_factory=dict)
    errors: list[BaseException] = field(default_factory=list)


class Threads:
    """At most `count` threads work at once: the one that first calls `map`, and its helpers.

    A standard pool would hold the data of every task that it had no thread for, until one came free.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._helpers: list[threading.Thread] = []
        self._open: list[_Batch] = []
        self._changed = threading.Condition()
        self._closed = False

    def map(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """The results, in the tasks' order. An error is raised once the tasks under way have ended.

        The calling thread takes the first task, so that is the place for one that hands out more.
        """
        if self.count == 1 or len(tasks) <= 1:
            return [task() for task in tasks]
        batch = _Batch(tasks)
        with self._changed:
            while len(self._helpers) < min(self.count, len(tasks)) - 1:
                self._helpers.append(threading.Thread(target=self._help, name="balsep", daemon=True))
                self._helpers[-1].start()
            self._open.append(batch)
            self._changed.notify_all()
            while batch in self._open:
                self._run_next(batch)
            self._changed.wait_for(lambda: batch.ended == batch.taken)
        if batch.errors:
            raise batch.errors[0]
        return [batch.results[number] for number in range(len(tasks))]

    def both(self, first: Callable[[], T], second: Callable[[], U]) -> tuple[T, U]:
        tasks: list[Callable[[], Any]] = [first, second]
        return cast(tuple[T, U], tuple(self.map(tasks)))

    def beside(self, task: Callable[[], T], chore: Callable[[], None]) -> T:
        """The task's result, once both are done."""
        return self.both(task, chore)[0]

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for helper in self._helpers:
            helper.join()

    def _help(self) -> None:
        """The oldest batch comes first: its tasks are the longest, so the threads seldom stand idle."""
        with self._changed:
            while self._changed.wait_for(lambda: self._open or self._closed) and not self._closed:
                self._run_next(self._open[0])

    def _run_next(self, batch: _Batch) -> None:
        """Called with the lock held, which is released while the task runs."""
        number, batch.taken = batch.taken, batch.taken + 1
        if batch.taken == len(batch.tasks):
            self._open.remove(batch)
        self._changed.release()
        try:
            batch.results[number] = batch.tasks[number]()
        except BaseException as error:
            batch.errors.append(error)
        finally:
            self._changed.acquire()
        batch.ended += 1
        if batch.errors and batch in self._open:
            self._open.remove(batch)
        self._changed.notify_all()
