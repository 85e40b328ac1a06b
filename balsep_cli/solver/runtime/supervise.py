"""Run a solve on a thread of its own, so that the caller's is free to see Ctrl-C and the time limit."""

import threading
from collections.abc import Callable

from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.stop import Stopped

# Seconds between looks at the clock and, where waits can't be interrupted, at Ctrl-C.
POLL = 0.05


def run_here(run: Run, work: Callable[[], None]) -> None:
    """For work that is too brief to watch. After Ctrl-C it runs again under a stop, so there is an answer."""
    try:
        work()
    except KeyboardInterrupt:
        run.stop.request("interrupted")
        supervise(run, work)


def supervise(run: Run, work: Callable[[], None]) -> None:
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

    limit = run.settings.time_limit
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
