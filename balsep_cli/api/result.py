"""What every task returns, and what a solve returns. Weights are in the caller's units."""

import os
from collections.abc import Hashable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields
from itertools import compress
from typing import TYPE_CHECKING, Any, BinaryIO, TypedDict

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import AnyLabels, Labels
from balsep_cli.formats.atomic import atomic_write
from balsep_cli.problem import REMOVED, SEPARATOR, SIDE_A, SIDE_B, Problem
from balsep_cli.proof.evidence import Evidence

# Rises when a field of a record is removed or changes its meaning.
SCHEMA = 1
Weight = int | float


@dataclass(frozen=True, eq=False, repr=False)
class JobResult:
    """The head of every task's result. The order of the fields is that of the record."""

    schema: int
    version: str
    graph: str
    format: str
    vertices: int
    edges: int
    if TYPE_CHECKING:  # Each result declares these itself, at their places in its record.
        preset: str
        status: str
        read_seconds: float
        solve_seconds: float
        reading: str | None

    def record(self) -> dict[str, Any]:
        """The record that the command prints with --json, as a new dictionary."""
        values = {f.name: getattr(self, f.name) for f in fields(self) if f.metadata.get("recorded", True)}
        return {name: list(x) if isinstance(x, tuple) else deepcopy(x) for name, x in values.items()}

    def _repr(self, *shown: str) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


class Stats(TypedDict):
    alpha_steps: int
    rounds: int
    max_flows: dict[str, int]
    feedback: dict[str, int]
    found_by: str
    mmwu_vertices: int
    nodes: int
    bounds: dict[str, Weight]


@dataclass(frozen=True, eq=False, repr=False)
class Result(JobResult):
    """The fields of `balsep solve --json`, and a few more.

    `labels[v]` is 0 or 1 for a side and 2 for the separator, and `ids[v]` names that vertex. With `parts`
    it is the part, and `parts` for the separator. With `max_component` it is the component, and -1 for that.
    `history` holds (seconds, weight, lower bound) at each change of either.
    """

    components: int
    balance: float | None
    imbalance: float | None
    balance_by: str
    max_side: Weight
    eps: float
    preset: str
    seed: int
    weight: Weight
    size: int
    sides: tuple[Weight, ...]
    separator: tuple[Hashable, ...]
    lower_bound: Weight
    bound_source: str
    bound_note: str | None
    optimal: bool
    status: str
    warnings: tuple[str, ...]
    read_seconds: float
    solve_seconds: float
    stats: Stats
    reading: str | None
    parts: int | None
    max_component: Weight | None
    components_left: int | None
    empty_parts: int | None
    disconnected_parts: int | None
    target_ratio: float | None
    ratio: float | None
    ratio_met: bool | None

    labels: AnyLabels = field(metadata={"recorded": False})
    ids: Sequence[Hashable] = field(metadata={"recorded": False})
    history: tuple[tuple[float, Weight, Weight], ...] = field(metadata={"recorded": False})
    _proof: tuple[Problem, Evidence, Labels | None, int | None] = field(metadata={"recorded": False})

    @property
    def in_separator(self) -> NDArray[np.bool_]:
        """Whether each vertex is in the separator."""
        label = SEPARATOR if self.components_left is None else self.parts or REMOVED
        return np.equal(self.labels, label)

    @property
    def side_a(self) -> tuple[Hashable, ...]:
        """The ids of side A, in vertex order."""
        return tuple(compress(self.ids, self.labels == SIDE_A))

    @property
    def side_b(self) -> tuple[Hashable, ...]:
        return tuple(compress(self.ids, self.labels == SIDE_B))

    def record(self) -> dict[str, Any]:
        """The record that `balsep solve --json` prints, as a new dictionary."""
        return super().record() | {"separator": list(map(_for_json, self.separator))}

    def write_certificate(self, file: str | os.PathLike[str] | BinaryIO) -> None:
        """Write the evidence for the bound to a path or a binary file, for `verify` to check."""
        from balsep_cli.proof.certificate import write_certificate

        if isinstance(file, str | os.PathLike):
            with atomic_write(file) as stream:
                write_certificate(stream, *self._proof)
        else:
            write_certificate(file, *self._proof)

    def __repr__(self) -> str:
        return self._repr("weight", "size", "sides", "max_side", "lower_bound", "optimal", "status")


def _for_json(id: object) -> object:
    """NumPy's numbers become Python's, and an id that JSON has no form for becomes its text."""
    if isinstance(id, np.number | np.bool_ | np.str_):
        id = id.item()
    if isinstance(id, tuple):
        return tuple(map(_for_json, id))
    return id if isinstance(id, str | int | float | None) else str(id)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve` or `order`. `result` is the best answer until then, checked like any other."""

    def __init__(self, result: Result | Any) -> None:
        super().__init__(result)
        self.result = result
