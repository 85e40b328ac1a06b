"""What the caller chooses for a run of each task. All of it is already validated."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

PresetName = Literal["fast", "default", "strong", "paper"]
OrderPreset = Literal["fast", "default", "strong"]
PatternName = Literal["sum", "ata", "aat"]
EngineName = Literal["auto", "igraph", "native"]


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    """`threads` never changes the answer."""

    seed: int = 0
    threads: int = 1
    time_limit: float | None = None


@dataclass(frozen=True)
class Settings(RunSettings):
    preset: PresetName = "default"
    eps: float = 0.2
    flow: EngineName = "auto"
    exact: bool = False
    ratio: Fraction | None = None

    @property
    def proving_preset(self) -> PresetName:
        """`fast` has no prover, and borrows one where the caller asks for a proof."""
        return "default" if self.preset == "fast" else self.preset


@dataclass(frozen=True)
class OrderSettings(RunSettings):
    preset: OrderPreset = "default"
