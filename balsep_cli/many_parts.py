"""The limits for many parts, and the check that labels keep them. Shares no code with the search."""

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.graph import Graph
from balsep_cli.partition import Balance, Number, exact_number
from balsep_cli.proof.kernels import label_pieces

DEFAULT_IMBALANCE = Fraction(3, 100)


@dataclass(frozen=True)
class ManyParts:
    """So many `parts` at an `imbalance`, or else components up to `max_component`, a size or a share."""

    parts: int | None = None
    imbalance: Fraction | None = None
    max_component: Fraction | None = None
    is_share: bool = False

    @classmethod
    def parse(
        cls, parts: int | None, max_component: Number | None, balance: Number | None, imbalance: Number | None
    ) -> "ManyParts | None":
        """None where the options ask for two sides."""
        if parts is None and max_component is None:
            return None
        if max_component is not None:
            for name, value in ("parts", parts), ("balance", balance), ("imbalance", imbalance):
                if value is not None:
                    cause = Message("{} and {} each set the limit", Option("max_component"), Option(name))
                    raise InputError(cause, "Give only one.")
            size = exact_number(max_component)
            is_share = str(max_component).strip().endswith("%")
            if size is None or size <= 0 or (is_share and size > 1):
                cause = Message("{} is {}", Option("max_component"), repr(max_component))
                raise InputError(cause, "Give a size above 0, like 500, or a share up to 100%, like 1%.")
            return cls(None, None, size, is_share)
        if not (isinstance(parts, Integral) and parts >= 2):
            raise InputError(f"the number of parts is {parts!r}", "Give a whole number, 2 or more.")
        if balance is not None:
            cause = Message(
                "{} is a limit on two sides, which contradicts {}", Option("balance"), Option("parts")
            )
            raise InputError(cause, Message("Set the limit on a part with {}.", Option("imbalance")))
        excess = DEFAULT_IMBALANCE if imbalance is None else Balance.parse(imbalance=imbalance).imbalance
        return cls(int(parts), excess)

    def limit(self, total: int, rest: int, unit: int = 1) -> int:
        """Where the separator leaves `rest` of the `total` size, and `unit` of it is 1 to the user."""
        if self.parts:
            return math.floor((1 + (self.imbalance or 0)) * math.ceil(Fraction(rest, self.parts)))
        return math.floor((self.max_component or 0) * (total if self.is_share else unit))


@dataclass(frozen=True, eq=False)
class PartsCheck:
    """`piece_of` has each vertex's component from 0, or REMOVED. `part_of` has each component's label.

    `crossing_edge` is an edge between two labels. The components are then taken within each label.
    """

    piece_of: Indices
    part_of: Indices
    crossing_edge: tuple[int, int] | None

    def piece_sizes(self, sizes: np.ndarray) -> np.ndarray:
        totals = np.zeros(len(self.part_of) + 1, sizes.dtype)
        np.add.at(totals, self.piece_of, sizes)
        return totals[:-1]

    def part_sizes(self, sizes: np.ndarray, parts: int) -> np.ndarray:
        totals = np.zeros(parts, sizes.dtype)
        np.add.at(totals, self.part_of, self.piece_sizes(sizes))
        return totals


def check_parts(graph: Graph, labels: Indices) -> PartsCheck:
    """The separator's label is REMOVED."""
    if labels.shape != (graph.vertices,):
        raise InputError(f"the partition has {labels.size:,} labels for {graph.vertices:,} vertices")
    return PartsCheck(*label_pieces(graph.indptr, graph.indices, np.ascontiguousarray(labels, np.int32)))
