"""Files that pin some vertices to a side."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.formats.text.source import PathLike, open_source
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph
from balsep_cli.problem import SIDE_A, SIDE_B, UNPINNED

_SIDE_COLUMNS = ("side", "part", "partition", "block", "pin")
_SIDES = {spelling.format(side): side for side in (UNPINNED, SIDE_A, SIDE_B) for spelling in ("{}", "{}.0")}


def read_pins(path: PathLike, graph: Graph, warnings: list[str] | None = None) -> Labels:
    """An id and its side a line, or else a line for every vertex with -1 for no pin, as hMETIS has it."""
    from balsep_cli.formats.vertices.vertex_table import read_vertex_table  # Late, for the start-up time.

    with open_source(path, warnings) as source:
        table = read_vertex_table(source, graph, "side", [_SIDE_COLUMNS], absent=UNPINNED)
        [values] = table.columns
        sides = (
            np.array([_SIDES.get(str(value), 2) for value in values]) if values.dtype == object else values
        )
        if (wrong := (sides < UNPINNED) | (sides > SIDE_B)).any():
            name, line = table.locate(vertex := int(wrong.argmax()))
            cause = f"the side {quoted(str(values[vertex]))} of vertex {name} is not 0 or 1"
            raise InputError(cause, "Give an id and 0 or 1 a line, for the pinned vertices only.", line=line)
        if (sides == UNPINNED).all():
            source.warnings.append("the file of pins names no vertex, so nothing is pinned")
        return sides.astype(np.int8)
