"""From the caller's options to the solver's settings."""

import math
import os
from contextlib import suppress
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, get_args

from balsep_cli.api.cpu_quota import quota_cores
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.partition import Number
from balsep_cli.settings import EngineName, OrderPreset, OrderSettings, PatternName, PresetName, Settings


def make_settings(
    preset: PresetName, eps: float, flow: EngineName, exact: bool, ratio: Number | None = None, **options: Any
) -> Settings:
    _check_choice("preset", preset, get_args(PresetName))
    _check_choice("flow engine", flow, get_args(EngineName))
    if not (isinstance(eps, Real) and 0 < eps <= 1):
        raise InputError(f"eps is {eps!r}", "Give a number above 0 and at most 1.")
    if exact and ratio is not None:
        cause = Message("{} and {} each say when to end", Option("exact", True), Option("ratio"))
        raise InputError(cause, "Give only one of them.")
    return Settings(preset, float(eps), flow, bool(exact), _ratio(ratio), **_running(**options))


def _ratio(given: Number | None) -> Fraction | None:
    """By its digits, so that 11 / 10 is within 1.1."""
    if given is None:
        return None
    with suppress(TypeError, ValueError, ArithmeticError):
        # The float comes first, since an exponent of many digits would take a Fraction hours.
        if not isinstance(given, bool) and 1 <= float(given) < math.inf:
            return Fraction(str(given))
    mend = "Give a number, 1 or more: 1.5 asks for a separator at most 1.5 times the optimum."
    raise InputError(f"the ratio is {given!r}", mend)


def checked_pattern(pattern: PatternName) -> PatternName:
    _check_choice("pattern", pattern, get_args(PatternName))
    return pattern


def make_order_settings(preset: OrderPreset, **options: Any) -> OrderSettings:
    _check_choice("preset for an order called", preset, get_args(OrderPreset))
    return OrderSettings(preset, **_running(**options))


def _check_choice(kind: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"there is no {kind} {value!r}", f"Choose from {', '.join(choices)}.")


def _running(seed: int, threads: int | None, time_limit: float | None, **_others: Any) -> dict[str, Any]:
    """The fields of RunSettings."""
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed is {seed!r}", "Give a whole number, 0 or more.")
    if not (threads is None or (isinstance(threads, Integral) and threads >= 1)):
        raise InputError(f"the number of threads is {threads!r}", "Give a whole number, 1 or more.")
    if not (time_limit is None or (isinstance(time_limit, Real) and time_limit >= 0)):
        raise InputError(f"the time limit is {time_limit!r}", "Give a number of seconds, 0 or more.")
    limit = None if time_limit is None or time_limit == math.inf else float(time_limit)
    return {"seed": int(seed), "threads": int(threads or usable_cores()), "time_limit": limit}


def usable_cores() -> int:
    """The cores that this process may run on, within the quota of its container or job."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, quota_cores() or cores)
