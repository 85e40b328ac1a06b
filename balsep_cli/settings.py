"""What the caller chooses for a run of any task."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    """Already validated. `threads` never changes the answer."""

    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
