"""The request to end a run early, which kernels can poll without the GIL."""

from typing import Literal

import numpy as np

Status = Literal["finished", "time-limit", "interrupted"]


class Stopped(Exception):
    """Raised by work that has nothing to show after a stop, such as half a maximum flow."""


class Stop:
    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.int32)
        self.status: Status = "finished"

    def request(self, status: Status) -> None:
        """Ask all work to end. An interrupt outranks the time limit."""
        if self.status != "interrupted":
            self.status = status
        self.flag[0] = 1

    @property
    def requested(self) -> bool:
        return bool(self.flag[0])

    def check(self) -> None:
        if self.requested:
            raise Stopped
