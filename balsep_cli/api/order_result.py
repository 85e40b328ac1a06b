"""What an ordering returns."""

from collections.abc import Hashable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields
from typing import Any

from balsep_cli.arrays import Indices
from balsep_cli.ordering.expansion import TreeNode

# The version of the tree file. It rises when a field is removed or changes its meaning.
TREE_SCHEMA = 1


@dataclass(frozen=True, eq=False, repr=False)
class Ordering:
    """The fields of `balsep order --json`, and a few more.

    `perm[k]` is the row, from 0, that is eliminated k-th, so `A[perm][:, perm]` is the reordered matrix.
    `ids[v]` names row v. `tree` is the separator tree: children come before their parent, and the root last.
    """

    schema: int
    version: str
    graph: str
    format: str
    vertices: int
    edges: int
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

    def record(self) -> dict[str, Any]:
        """The record that `balsep order --json` prints, as a new dictionary."""
        values = {f.name: getattr(self, f.name) for f in fields(self) if f.metadata.get("recorded", True)}
        return deepcopy(values) | {"warnings": list(self.warnings)}

    def __repr__(self) -> str:
        shown = "vertices", "nonzeros", "flops", "height", "status"
        return f"Ordering({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


def tree_record(ordering: Ordering) -> dict[str, Any]:
    nodes = [node._asdict() for node in ordering.tree]
    return {"schema": TREE_SCHEMA, "vertices": ordering.vertices, "nodes": nodes}
