"""What the caller chooses for one solve."""

from dataclasses import dataclass
from typing import Literal

PresetName = Literal["fast", "default", "strong", "paper"]
EngineName = Literal["auto", "igraph", "native"]


@dataclass(frozen=True)
class Settings:
    """Already validated. `threads` never changes the answer."""

    preset: PresetName = "default"
    eps: float = 0.2
    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    flow: EngineName = "auto"
    exact: bool = False
