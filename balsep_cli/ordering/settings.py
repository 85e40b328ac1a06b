"""What the caller chooses for one ordering."""

from dataclasses import dataclass
from typing import Literal

from balsep_cli.settings import RunSettings

OrderPreset = Literal["fast", "default", "strong"]


@dataclass(frozen=True)
class OrderSettings(RunSettings):
    preset: OrderPreset = "default"
