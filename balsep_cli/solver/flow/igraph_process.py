"""The igraph engine in a child process. Killing that is the only way to end one of its flows early."""

import contextlib
import os
import pickle
import subprocess
import sys
import time
import weakref
from concurrent.futures import ThreadPoolExecutor, wait

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.core.stop import Stop
from balsep_cli.solver.flow.contract import Flow
from balsep_cli.solver.flow.igraph_engine import IgraphEngine

POLL_SECONDS, SIGNAL_POLLS = 0.05, 10


class IgraphProcess:
    name = "igraph"

    def __init__(self, indptr: Indices, indices: Indices, stop: Stop) -> None:
        self._stop = stop
        self._unsent: list[object] = [(indptr, indices)]
        # In a session of its own, so that Ctrl-C reaches only the parent, which decides what it means.
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,
        )
        weakref.finalize(self, _release, self._child)

    def max_flow(self, capacity: Amounts, supply: Amounts, demand: Amounts) -> Flow:
        self._stop.check()
        self._unsent.append((capacity, supply, demand))
        with ThreadPoolExecutor(1) as pool:
            reply = pool.submit(self._exchange)
            try:
                while not wait([reply], POLL_SECONDS).done:
                    self._stop.check()
            finally:
                if not reply.done():
                    self._child.kill()
        return reply.result()

    def _exchange(self) -> Flow:
        requests, replies = self._child.stdin, self._child.stdout
        assert requests is not None
        assert replies is not None
        try:
            while self._unsent:
                pickle.dump(self._unsent.pop(0), requests)
            requests.flush()
            flow: Flow = pickle.load(replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            # Slurm signals every process of a job, and the parent may hear of it a moment after the child.
            for _ in range(SIGNAL_POLLS):
                self._stop.check()
                time.sleep(POLL_SECONDS)
            raise MemoryError(
                "igraph's process ended during a flow; --flow native needs less memory"
            ) from None
        return flow


def _release(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    with contextlib.suppress(OSError), child:  # Closes the pipes, and waits.
        pass


def _serve() -> None:
    """Answer the parent's requests until it closes the pipe."""
    indptr, indices = pickle.load(sys.stdin.buffer)
    engine = IgraphEngine(indptr, indices, Stop())
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(engine.max_flow(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
