"""The `balsep` program."""

import atexit
import gc
import os
import sys

# Libraries that start a thread for each core when NumPy loads. The solver has its own threads, and
# the order of a threaded sum would make the answer depend on the machine.
THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# New objects between two runs of the cycle collector. At Python's 700, it is a tenth of the start-up.
COLLECTOR_THRESHOLD = 20_000


def main() -> None:
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    gc.set_threshold(COLLECTOR_THRESHOLD)
    atexit.register(gc.freeze)  # The last collection would free only what the system is about to.
    try:
        from balsep_cli.cli.main import balsep
    except KeyboardInterrupt:
        sys.exit(130)
    balsep(prog_name="balsep")


if __name__ == "__main__":
    main()
