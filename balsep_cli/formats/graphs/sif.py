"""Cytoscape's SIF: on each line a vertex, a relation and one or more neighbours."""

from dataclasses import replace

from balsep_cli.formats.graphs import edgelist
from balsep_cli.formats.graphs.adjlist import read_lists
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.sample import ids_in
from balsep_cli.formats.text.source import Source
from balsep_cli.graph import Graph


def read(source: Source, options: ReadOptions) -> Graph:
    if options.format is None and _is_edge_list(source, options):
        return replace(edgelist.read(source, options), format="edgelist")
    return read_lists(source, options, relations=True)


def _is_edge_list(source: Source, options: ReadOptions) -> bool:
    """Some tools give the name .sif to a table with no relations, or with those in the third column."""
    _, rows = choose_dialect(source, options.table)
    paired = [row for row in rows if len(row.cells) > 1]
    first, second, third = (ids_in(paired, (k, k)) for k in range(3))
    return bool(paired) and (
        not third or (len(first & second) > len(first & third) and len(second) >= len(third))
    )
