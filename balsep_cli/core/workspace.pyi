from typing import Self

from balsep_cli.core.stop import Stop

IS_CHECKED: bool

class Workspace:
    """For one thread, and for the length of one `with` block."""

    def __enter__(self) -> Self: ...
    def __exit__(self, *error: object) -> None: ...

def workspace(seed: int, stop: Stop) -> Workspace:
    """A spare one if there is one, with its memory."""
