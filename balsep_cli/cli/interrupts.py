"""Ctrl-C, SIGTERM and SIGHUP ask a command to stop. None loses an answer that is about to be written."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
# An impatient second press is held too. The next one gets through, in case a write is stuck.
HELD_PRESSES = 2

_received: list[signal.Signals] = []
_held: int | None = None


@contextmanager
def watching() -> Iterator[None]:
    """Inside, a stop signal raises KeyboardInterrupt. One that is ignored, as under nohup, stays so."""
    _received.clear()
    previous: dict[int, Any] = {}
    if threading.current_thread() is threading.main_thread():
        usual = signal.SIG_DFL, signal.default_int_handler
        previous = {
            each: signal.signal(each, _stop) for each in STOP_SIGNALS if signal.getsignal(each) in usual
        }
    try:
        yield
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)


def _stop(number: int, frame: object) -> None:
    global _held
    _received.append(signal.Signals(number))
    if _held is not None:
        _held += 1
        if _held > HELD_PRESSES:
            raise KeyboardInterrupt
    # `timeout` signals the process and then its group, and a closing terminal may hang up twice.
    elif number == signal.SIGINT or len(_received) == 1 or len(_received) > HELD_PRESSES + 1:
        raise KeyboardInterrupt


def hold() -> None:
    """From now until the block of `holdable()` ends, a stop signal is only noted."""
    global _held
    _held = 0


@contextmanager
def holdable() -> Iterator[None]:
    global _held
    try:
        yield
    finally:
        _held = None


def were_received() -> bool:
    return bool(_received)


def cause() -> str:
    return "Ctrl-C" if _first() == signal.SIGINT else _first().name


def exit_code() -> int:
    return 128 + _first()


def _first() -> signal.Signals:
    return _received[0] if _received else signal.SIGINT
