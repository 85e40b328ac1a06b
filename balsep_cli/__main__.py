"""The `balsep` program."""

import atexit
import ctypes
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
# An array of this size goes back to the system when it is freed. That lowers a large solve's peak by a tenth.
MAPPED_BYTES = 3 * 2**20
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8


def _return_large_blocks() -> None:
    """By itself glibc keeps freed arrays of up to 32 MiB in its heaps, where small ones then pin them."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(M_MMAP_THRESHOLD, MAPPED_BYTES)
        mallopt(M_TRIM_THRESHOLD, 4 * MAPPED_BYTES)
        mallopt(M_ARENA_MAX, 1)  # What one thread frees, another can then use.


def main() -> None:
    _return_large_blocks()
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
