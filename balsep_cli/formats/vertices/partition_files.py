"""Partition and separator files."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import AnyLabels
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats.catalog import split_name
from balsep_cli.formats.text.rows import number_lines
from balsep_cli.formats.text.source import PathLike, Source, open_source
from balsep_cli.formats.vertices.spelling import id_texts, ids_by_line, separator_lines, spelled
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph
from balsep_cli.problem import REMOVED, SEPARATOR

_PART_COLUMNS = ("part", "partition", "side", "block", "label")


class Labelling(NamedTuple):
    """The labels that a partition may have, with their words for an error. -1 is always the separator too."""

    last: int
    separator: int
    choices: str
    mend: str

    @classmethod
    def of_parts(cls, parts: int) -> "Labelling":
        return cls(
            parts,
            parts,
            f"0 to {parts}",
            f"Mark the parts 0 to {parts - 1}, and the separator {parts} or -1.",
        )

    @classmethod
    def of_components(cls, vertices: int) -> "Labelling":
        return cls(
            vertices, REMOVED, f"-1 to {vertices}", "Number the components, and mark the separator -1."
        )

    @property
    def allowed(self) -> range:
        return range(REMOVED, self.last + 1)

    def standard(self, labels: AnyLabels) -> AnyLabels:
        return np.where(labels == REMOVED, self.separator, labels).astype(labels.dtype)


TWO_SIDES = Labelling(
    SEPARATOR,
    SEPARATOR,
    "0, 1 or 2",
    Message(
        "Mark the sides 0 and 1, and the separator 2. For more parts, give {} or {}.",
        Option("parts"),
        Option("max_component"),
    ),
)


def partition_bytes(graph: Graph, labels: AnyLabels) -> bytes:
    if graph.ids is None and labels.min(initial=0) < 0:
        return "".join([f"{label}\n" for label in labels.tolist()]).encode()
    if graph.ids is None:
        return number_lines(labels.reshape(-1, 1))
    pairs = zip(spelled(id_texts(graph)), labels.tolist(), strict=True)
    return "".join([f"{text}\t{part}\n" for text, part in pairs]).encode()


def separator_bytes(graph: Graph, labels: AnyLabels, separator: int = SEPARATOR) -> bytes:
    vertices = np.flatnonzero(labels == separator).tolist()
    lines = list(map(str, map(graph.id_of, vertices)))
    if any("\n" in line or "\r" in line or line.startswith('"') for line in lines):
        lines = list(map(separator_lines(id_texts(graph)).__getitem__, vertices))
    return "".join(f"{line}\n" for line in lines).encode()


def read_partition(
    path: PathLike, graph: Graph, warnings: list[str] | None = None, labelling: Labelling = TWO_SIDES
) -> AnyLabels:
    """A label a line in vertex order, or an id and its part a line in any order."""
    with open_source(path, warnings) as source:
        return _parts(source, graph, labelling)


def read_partition_or_separator(
    path: PathLike, graph: Graph, warnings: list[str] | None = None, labelling: Labelling = TWO_SIDES
) -> AnyLabels:
    """A partition's labels or, from a file with one id a line, whether each vertex is in the separator."""
    with open_source(path, warnings) as source:
        text = b"".join(source.chunks())
        lines = [line for line in text.decode().split("\n") if line.strip()]
        repeats = len(set(lines)) < len(lines)
        # For a graph of two vertices, the lines 1 and 2 could be either, and the name decides.
        if not repeats and (len(lines) != graph.vertices or split_name(path)[1] == ".sep"):
            try:
                return _separator(lines, graph)
            except InputError:
                if len(lines) < graph.vertices and not any(
                    re.search(r"[\s,;]", line.strip()) for line in lines
                ):
                    raise
        try:
            parts = _parts(table := Source([text]), graph, labelling)
        except InputError:
            with suppress(InputError):
                return _separator(lines, graph)
            raise
        source.warnings += table.warnings
        return parts


def _parts(source: Source, graph: Graph, labelling: Labelling) -> AnyLabels:
    from balsep_cli.formats.vertices.vertex_table import read_vertex_table  # Late, for the start-up time.

    table = read_vertex_table(source, graph, "part", [_PART_COLUMNS])
    return labelling.standard(table.labels(labelling.allowed, "part", labelling.choices, labelling.mend))


def _separator(lines: list[str], graph: Graph) -> NDArray[np.bool_]:
    vertices = ids_by_line(graph)
    in_separator = np.zeros(graph.vertices, bool)
    for line in lines:
        vertex = vertices.get(line if line in vertices else line.strip())
        if vertex is None and line.startswith(("#", "%")):
            continue
        if vertex is None or in_separator[vertex]:
            fault = "is no vertex of the graph" if vertex is None else "comes twice"
            mend = "Give a separator's ids, one a line, or a part for each vertex."
            raise InputError(
                f"the file is too short for a partition, and as a separator {quoted(line)} {fault}", mend
            )
        in_separator[vertex] = True
    return in_separator
