"""What an ordering returns, and the files of its two trees."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from balsep_cli.api.result import JobResult
from balsep_cli.arrays import Indices
from balsep_cli.formats.text.rows import number_lines
from balsep_cli.ordering.expansion import TreeNode
from balsep_cli.ordering.symbolic import Factor

# The version of the tree file. It rises when a field is removed or changes its meaning.
TREE_SCHEMA = 1


@dataclass(frozen=True, eq=False, repr=False)
class Ordering(JobResult):
    """The fields of `balsep order --json`, and a few more.

    `perm[k]` is the row, from 0, that is eliminated k-th, so `A[perm][:, perm]` is the reordered matrix.
    With the pattern `ata` it is a column, and that is `A[:, perm]`.
    `ids[v]` names row v. `tree` is the separator tree: children come before their parent, and the root last.
    """

    preset: str
    seed: int
    nonzeros: int
    flops: int
    height: int
    minimum_degree: dict[str, int] | None
    status: str
    warnings: tuple[str, ...]
    read_seconds: float
    solve_seconds: float
    reading: str | None
    pattern: str
    width: int
    supernodes: int

    perm: Indices = field(metadata={"recorded": False})
    ids: Sequence[Hashable] = field(metadata={"recorded": False})
    tree: tuple[TreeNode, ...] = field(metadata={"recorded": False})

    def __repr__(self) -> str:
        return self._repr("vertices", "nonzeros", "flops", "height", "status")


def tree_bytes(ordering: Ordering) -> bytes:
    import json  # Late, for the start-up time.

    nodes = [node._asdict() for node in ordering.tree]
    return json.dumps({"schema": TREE_SCHEMA, "vertices": ordering.vertices, "nodes": nodes}).encode() + b"\n"


def td_bytes(factor: Factor) -> bytes:
    """PACE's format. A supernode's bag is its first column of the factor, and the vertices count from 1."""
    starts, n = factor.supernode_starts, len(factor.order)
    firsts, numbers = starts[:-1], np.arange(1, len(starts))
    below = factor.rows_below(firsts, factor.counts.take(firsts) - 1)
    heads = np.column_stack([numbers, factor.order.take(firsts) + 1]).ravel()
    cells = np.insert(below.members + 1, np.repeat(below.starts[:-1], 2), heads)
    bags = number_lines(cells, below.starts + 2 * np.arange(len(starts))).splitlines(keepends=True)
    # The roots of a forest are joined, each to the bag after it.
    above = factor.parent.take(starts[1:-1] - 1)
    parents = np.searchsorted(starts, np.where(above < 0, starts[1:-1], above), side="right")
    header = f"s td {len(firsts)} {factor.counts.max(initial=0)} {n}\n".encode()
    return b"b ".join([header, *bags]) + number_lines(np.column_stack([numbers[:-1], parents]))
