"""Files that pin some vertices to a side or a part."""

from balsep_cli.arrays import AnyLabels
from balsep_cli.formats.text.source import PathLike, open_source
from balsep_cli.formats.vertices.vertex_table import read_vertex_table
from balsep_cli.graph import Graph
from balsep_cli.problem import UNPINNED

_SIDE_COLUMNS = ("side", "part", "partition", "block", "pin")


def read_pins(path: PathLike, graph: Graph, warnings: list[str] | None = None, parts: int = 2) -> AnyLabels:
    """An id and its side a line, or else a line for every vertex with -1 for no pin, as hMETIS has it."""
    with open_source(path, warnings) as source:
        table = read_vertex_table(source, graph, "side", [_SIDE_COLUMNS], absent=UNPINNED)
        choices = "0 or 1" if parts == 2 else f"0 to {parts - 1}"
        mend = f"Give an id and {choices} a line, for the pinned vertices only."
        sides = table.labels(range(UNPINNED, parts), "side" if parts == 2 else "part", choices, mend)
        if (sides == UNPINNED).all():
            source.warnings.append("the file of pins names no vertex, so nothing is pinned")
        return sides
