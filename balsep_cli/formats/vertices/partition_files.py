"""Partition and separator files."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.formats.text.rows import number_lines
from balsep_cli.formats.text.source import PathLike, open_source
from balsep_cli.formats.vertices.spelling import id_texts, json_string, spelled
from balsep_cli.formats.vertices.vertex_table import read_vertex_table
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph
from balsep_cli.problem import SEPARATOR

_PART_COLUMNS = ("part", "partition", "side", "block", "label")
_PARTS = {spelling.format(part): part for part in range(3) for spelling in ("{}", "{}.0")}


def partition_bytes(graph: Graph, labels: Labels) -> bytes:
    if graph.ids is None:
        return number_lines(labels.reshape(-1, 1))
    pairs = zip(spelled(id_texts(graph)), labels.tolist(), strict=True)
    return "".join([f"{text}\t{part}\n" for text, part in pairs]).encode()


def separator_bytes(graph: Graph, labels: Labels) -> bytes:
    """An id is changed, to a JSON string, only if it holds a line break."""
    ids = (str(graph.id_of(vertex)) for vertex in np.flatnonzero(labels == SEPARATOR).tolist())
    lines = (json_string(text) if "\n" in text or "\r" in text else text for text in ids)
    return "".join(f"{line}\n" for line in lines).encode()


def read_partition(path: PathLike, graph: Graph) -> Labels:
    """One of 0, 1 and 2 a line in vertex order, or an id and its part a line in any order."""
    with open_source(path) as source:
        table = read_vertex_table(source, graph, "part", [_PART_COLUMNS])
        [values] = table.columns
        parts = (
            np.array([_PARTS.get(str(value), -1) for value in values]) if values.dtype == object else values
        )
        if (wrong := (parts < 0) | (parts > SEPARATOR)).any():
            vertex = int(wrong.argmax())
            name, line = table.locate(vertex)
            cause = f"the part {quoted(str(values[vertex]))} of vertex {name} is not 0, 1 or 2"
            raise InputError(cause, "Mark the sides 0 and 1, and the separator 2.", line=line)
        return parts.astype(np.int8)
