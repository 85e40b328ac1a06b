"""What the caller chooses for one ordering."""

from dataclasses import dataclass
from typing import Literal

OrderPreset = Literal["fast", "default", "strong"]


@dataclass(frozen=True)
class OrderSettings:
    """Already validated. `threads` never changes the order."""

    preset: OrderPreset = "default"
    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
