"""`scipy.optimize.milp` in a child process: HiGHS cannot be interrupted, and may print."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from balsep_cli.arrays import Reals
from balsep_cli.solver.stop import Stop

OPTIMAL, LIMIT_REACHED, INFEASIBLE = 0, 1, 2
POLL_SECONDS = 0.05


class HighsFailed(Exception):
    """The child process died, most likely for want of memory."""


@dataclass(frozen=True, eq=False)
class Answer:
    status: int
    solution: Reals | None
    dual_bound: float | None


@contextlib.contextmanager
def highs(stop: Stop) -> Iterator[Callable[[Mapping[str, Any]], Answer]]:
    """Gives a function from `milp`'s keyword arguments to its answer, which raises `Stopped` on request."""
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,  # Ctrl-C is for the parent to handle.
    )

    def exchange(arguments: Mapping[str, Any]) -> Answer:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            pickle.dump(arguments, child.stdin)
            child.stdin.flush()
            return Answer(*pickle.load(child.stdout))
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise HighsFailed from error

    def solve(arguments: Mapping[str, Any]) -> Answer:
        pending = messenger.submit(exchange, arguments)
        while not wait([pending], POLL_SECONDS).done:
            stop.check()
        return pending.result()

    with contextlib.suppress(BrokenPipeError), child, ThreadPoolExecutor(1) as messenger:
        try:
            yield solve
        finally:
            child.kill()


def _serve() -> None:
    from scipy.optimize import milp

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # The parent is gone: do not go on solving for nobody.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        result = milp(**requests.get())
        pickle.dump((result.status, result.x, result.mip_dual_bound), answers)
        answers.flush()


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(1)
