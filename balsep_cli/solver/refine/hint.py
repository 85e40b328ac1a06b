"""What one of the oracle's flows tells the search."""

from dataclasses import dataclass

from balsep_cli.arrays import Indices, Reals


@dataclass(frozen=True, eq=False)
class Hint:
    """On the reduced graph: the projection that the flow ran along, and its cut if it fell short (line 5)."""

    score: Reals
    cut: Indices | None
