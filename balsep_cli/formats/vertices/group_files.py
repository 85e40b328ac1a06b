"""Files that put vertices into groups, which an order eliminates one after another."""

from balsep_cli.arrays import AnyLabels
from balsep_cli.formats.text.source import PathLike, open_source
from balsep_cli.formats.vertices.vertex_table import read_vertex_table
from balsep_cli.graph import Graph

GROUPS, GROUP_CHOICES = range(1 - 10**9, 10**9), "a whole number of up to nine digits"
_GROUP_COLUMNS = ("group", "stage", "set", "constraint", "cmember")


def read_groups(path: PathLike, graph: Graph, warnings: list[str]) -> AnyLabels:
    """An id and its group a line, or else a line for every vertex, as CAMD takes them."""
    with open_source(path, warnings) as source:
        table = read_vertex_table(source, graph, "group", [_GROUP_COLUMNS], absent=0)
        return table.labels(GROUPS, "group", GROUP_CHOICES, "Give an id and its group a line.")
