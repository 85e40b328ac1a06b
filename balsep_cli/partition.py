"""The balance limit, and the check that a labelling keeps it. Shares no code with the solver."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, cast

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.graph import Graph
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, Problem
from balsep_cli.proof.kernels import first_crossing_edge

Number = str | float | Fraction
BalanceBy = Literal["count", "weight"]

DEFAULT_BALANCE = Fraction(1, 3)
# Bounds the digits and the exponent, so that no spelling makes a number of unbounded size.
_NUMBER = re.compile(r"[+-]?[\d.]{1,40}(/\d{1,40}|[eE][+-]?\d{1,2})?")


@dataclass(frozen=True)
class Balance:
    """How large a side may be: by the paper's `c` or, where it is set, by KaHIP's `imbalance`."""

    c: Fraction = DEFAULT_BALANCE
    imbalance: Fraction | None = None
    by: BalanceBy = "count"

    @classmethod
    def parse(
        cls, balance: Number | None = None, imbalance: Number | None = None, balance_by: str = "count"
    ) -> "Balance":
        if balance_by not in ("count", "weight"):
            raise InputError(f"cannot balance by {balance_by!r}", "Use count or weight.")
        by = cast(BalanceBy, balance_by)
        if balance is not None and imbalance is not None:
            raise InputError("the balance and the imbalance both set the limit on a side", "Give only one.")
        if imbalance is not None:
            excess = exact_number(imbalance)
            if excess is None or not 0 <= excess < 1:
                raise InputError(
                    f"the imbalance {imbalance} is not at least 0 and below 100%",
                    "Write three percent as 3% or 0.03.",
                )
            return cls((1 - excess) / 2, excess, by)
        c = DEFAULT_BALANCE if balance is None else exact_number(balance)
        if c is None or not 0 < c <= Fraction(1, 2):
            raise InputError(
                f"the balance {balance} is not a number above 0 and at most 1/2", "Write it like 0.45 or 1/3."
            )
        return cls(c, None, by)

    def max_side(self, total_size: int) -> int:
        if self.imbalance is None:
            return math.floor((1 - self.c) * total_size)
        return min(total_size, math.floor((1 + self.imbalance) * ((total_size + 1) // 2)))


def exact_number(number: Number) -> Fraction | None:
    """The exact value that was meant, or None: the float 0.45 is 9/20, and the float 1 / 3 is a third."""
    text = str(number).strip()
    digits = text.removesuffix("%").rstrip()
    if not _NUMBER.fullmatch(digits):
        return None
    try:
        value = Fraction(digits) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        return None
    if isinstance(number, float) and float(simple := value.limit_denominator(10**6)) == number:
        return simple
    return value


def make_problem(graph: Graph, balance: Balance) -> Problem:
    sizes = graph.weights if balance.by == "weight" else np.ones(graph.vertices, np.int64)
    return Problem(graph.indptr, graph.indices, graph.weights, sizes, balance.max_side(int(sizes.sum())))


@dataclass(frozen=True)
class PartitionCheck:
    """`weight` and `size` are the separator's cost and vertex count. `sides` adds up the problem's sizes.

    `crossing_edge` is the first edge between the sides, as (vertex in A, vertex in B), counted from 0.
    `large_side` is SIDE_A or SIDE_B where that side exceeds the limit.
    """

    weight: int
    size: int
    sides: tuple[int, int]
    crossing_edge: tuple[int, int] | None
    large_side: int | None

    @property
    def valid(self) -> bool:
        return self.crossing_edge is None and self.large_side is None


def check_partition(problem: Problem, labels: Labels) -> PartitionCheck:
    """Raises InputError unless `labels` holds one of 0, 1 and 2 for each vertex."""
    labels = np.asarray(labels)
    if labels.shape != (problem.n,):
        raise InputError(f"the partition has {labels.size:,} labels for {problem.n:,} vertices")
    in_a, in_b, in_separator = labels == SIDE_A, labels == SIDE_B, labels == SEPARATOR
    size = np.count_nonzero(in_separator)
    if np.count_nonzero(in_a | in_b) + size != problem.n:
        raise InputError("the partition has a label other than 0, 1 and 2")
    sides = int(problem.sizes @ in_a), int(problem.sizes @ in_b)
    return PartitionCheck(
        weight=int(problem.costs @ in_separator),
        size=int(size),
        sides=sides,
        crossing_edge=first_crossing_edge(
            problem.indptr, problem.indices, np.ascontiguousarray(labels, np.int8)
        ),
        large_side=next((side for side in (SIDE_A, SIDE_B) if sides[side] > problem.max_side), None),
    )
