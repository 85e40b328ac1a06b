"""From the caller's options to the solver's settings."""

import math
import os
from contextlib import suppress
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import get_args

from balsep_cli.errors import InputError
from balsep_cli.solver.runtime.settings import EngineName, PresetName, Settings


def make_settings(
    *,
    preset: PresetName,
    eps: float,
    seed: int,
    threads: int | None,
    time_limit: float | None,
    flow: EngineName,
    exact: bool,
) -> Settings:
    for name, value, names in ("preset", preset, PresetName), ("flow engine", flow, EngineName):
        if value not in get_args(names):
            raise InputError(f"there is no {name} {value!r}", f"Choose from {', '.join(get_args(names))}.")
    if not (isinstance(eps, Real) and 0 < eps <= 1):
        raise InputError(f"eps is {eps!r}", "Give a number above 0 and at most 1.")
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed is {seed!r}", "Give a whole number, 0 or more.")
    if not (threads is None or (isinstance(threads, Integral) and threads >= 1)):
        raise InputError(f"the number of threads is {threads!r}", "Give a whole number, 1 or more.")
    if not (time_limit is None or (isinstance(time_limit, Real) and time_limit >= 0)):
        raise InputError(f"the time limit is {time_limit!r}", "Give a number of seconds, 0 or more.")
    return Settings(
        preset=preset,
        eps=float(eps),
        seed=int(seed),
        threads=int(threads or usable_cores()),
        time_limit=None if time_limit is None or time_limit == math.inf else float(time_limit),
        flow=flow,
        exact=bool(exact),
    )


def usable_cores() -> int:
    """The cores that this process may run on, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _quota_cores() or cores)


@cache
def _quota_cores() -> int | None:
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return math.ceil(quota / period)
    return None
