"""What the solver hands to the checker."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Evidence:
    """Named arrays from which a bound can be recomputed, in the vertex order of the input graph."""

    kind: Literal["trivial", "sdp", "trees"] = "trivial"
    arrays: Mapping[str, NDArray[Any]] = field(default_factory=dict)
