"""Keeps Ctrl-C from losing an answer that is about to be written."""

import signal
from typing import Self

# An impatient second press is held too. The next one gets through, in case a write is stuck.
HELD_PRESSES = 2


class Interrupts:
    """From `hold()` to the end of the `with` block, Ctrl-C only raises `count`."""

    def __enter__(self) -> Self:
        self.count = 0
        self._previous = signal.getsignal(signal.SIGINT)
        return self

    def hold(self) -> None:
        if self._previous is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._note)

    def _note(self, *signal_and_frame: object) -> None:
        self.count += 1
        if self.count > HELD_PRESSES:
            raise KeyboardInterrupt

    def __exit__(self, *exception: object) -> None:
        if self._previous is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._previous)
