"""What the caller chooses for one solve."""

from dataclasses import dataclass
from typing import Literal

from balsep_cli.settings import RunSettings

PresetName = Literal["fast", "default", "strong", "paper"]
EngineName = Literal["auto", "igraph", "native"]


@dataclass(frozen=True)
class Settings(RunSettings):
    preset: PresetName = "default"
    eps: float = 0.2
    flow: EngineName = "auto"
    exact: bool = False
