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
from balsep_cli.solver.runtime.stop import Stop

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

    def exchange(request: Mapping[str, Any] | None) -> Any:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            if request is not None:
                pickle.dump(request, child.stdin)
                child.stdin.flush()
            return pickle.load(child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise HighsFailed from error

    def ask(request: Mapping[str, Any] | None) -> Any:
        pending = messenger.submit(exchange, request)
        while not wait([pending], POLL_SECONDS).done:
            stop.check()
        return pending.result()

    with contextlib.suppress(BrokenPipeError), child, ThreadPoolExecutor(1) as messenger:
        try:
            ask(None)  # Wait until it is ready, so that its start does not eat into a time limit sent to it.
            yield lambda arguments: Answer(*ask(arguments))
        finally:
            child.kill()


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # The parent is gone: do not go on solving for nobody.

    def reply(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    from scipy.optimize import milp

    reply("ready")
    while True:
        result = milp(**requests.get())
        reply((result.status, result.x, result.mip_dual_bound))


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(1)
