"""What an ordering returns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from balsep_cli.api.result import JobResult
from balsep_cli.arrays import Indices
from balsep_cli.ordering.expansion import TreeNode

# The version of the tree file. It rises when a field is removed or changes its meaning.
TREE_SCHEMA = 1


@dataclass(frozen=True, eq=False, repr=False)
class Ordering(JobResult):
    """The fields of `balsep order --json`, and a few more.

    `perm[k]` is the row, from 0, that is eliminated k-th, so `A[perm][:, perm]` is the reordered matrix.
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

    perm: Indices = field(metadata={"recorded": False})
    ids: Sequence[Hashable] = field(metadata={"recorded": False})
    tree: tuple[TreeNode, ...] = field(metadata={"recorded": False})

    def __repr__(self) -> str:
        return self._repr("vertices", "nonzeros", "flops", "height", "status")


def tree_bytes(ordering: Ordering) -> bytes:
    import json  # Late, for the start-up time.

    nodes = [node._asdict() for node in ordering.tree]
    return json.dumps({"schema": TREE_SCHEMA, "vertices": ordering.vertices, "nodes": nodes}).encode() + b"\n"
