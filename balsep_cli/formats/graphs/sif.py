"""Cytoscape's SIF: on each line a vertex, a relation and one or more neighbours."""

import re
from collections import Counter
from dataclasses import replace

from balsep_cli.formats.graphs import edgelist
from balsep_cli.formats.graphs.adjlist import read_lists
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.sample import Row, ids_in, sample_rows
from balsep_cli.formats.text.rows import BLANKS, Dialect
from balsep_cli.formats.text.source import Source
from balsep_cli.graph import Graph

_SEPARATOR = re.compile("[,;|]")


def read(source: Source, options: ReadOptions) -> Graph:
    """The format separates by tabs, or else by blanks, and has no comments. Not all tools keep to that."""
    own = "\t" if b"\t" in source.head else BLANKS
    rows = sample_rows(source, Dialect(own, quotes=True))
    if options.table.delimiter is None and all(map(_is_well_formed, rows)) and ids_in(rows, (2,)):
        options = replace(options, table=replace(options.table, delimiter=own))
    dialect, rows = choose_dialect(source, options.table)
    if options.format is None and _is_edge_list(rows):
        return replace(edgelist.read(source, options), format="edgelist")
    with_tags = sample_rows(source, replace(dialect, marks_start_names=True))
    return read_lists(source, options, relations=True, has_tags=_has_tags(with_tags))


def _is_well_formed(row: Row) -> bool:
    if len(row.cells) == 1:
        return " " not in row.cells[0]
    return len(row.cells) > 2 and all(row.cells[:3]) and not _SEPARATOR.search(row.cells[1])


def _has_tags(rows: list[Row]) -> bool:
    """A line like `#7 binds a` is no comment if its relation comes again, or `#7` is a neighbour too."""
    relations = Counter(row.cell(1) for row in rows)
    neighbours = {cell for row in rows for cell in row.cells[2:]}
    tagged = (row for row in rows if row.cells[0].startswith(("#", "%")))
    return any(
        row.cells[0] in neighbours or (len(row.cells) > 2 and relations[row.cells[1]] > 1) for row in tagged
    )


def _is_edge_list(rows: list[Row]) -> bool:
    """Some tools give the name .sif to a table with no relations, or with those in the third column."""
    paired = [row for row in rows if len(row.cells) > 1]
    first, second, third = (ids_in(paired, (k,)) for k in range(3))
    return bool(paired) and (
        not third or (len(first & second) > len(first & third) and len(second) >= len(third))
    )
