"""Adjacency lists: on each line a vertex, and then its neighbours. Ids are labels, as in an edge list."""

import re

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats import limits
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.graphs.neighbours import check_neighbours
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.tables.checks.first_row import check_first_row
from balsep_cli.formats.tables.checks.ids import id_doubts
from balsep_cli.formats.tables.checks.long_lines import lists_in_cells
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.edge_layout import separated_by
from balsep_cli.formats.tables.header import named_header, words_above_numbers
from balsep_cli.formats.tables.sample import Row, first_table_line, skipped_warning
from balsep_cli.formats.text.kernels import NameTable
from balsep_cli.formats.text.packed_ids import PackedIds
from balsep_cli.formats.text.rows import Dialect, joined, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph

# As in `a: b, c` or `1 -> [2, 3]`. Among numbers any mark can only be a separator.
_PUNCTUATED = re.compile(rb"(?:\s*+[#%].*\n)*+\s*([^\s:,\"]+(:\s|\s+(:|-|<?->)\s)|[\d\s,;:|\[\]]+\Z)")
_PUNCTUATION = re.compile(rb"""<?->| - |:(?=[\s\[])|(?<=\d):(?=\d)|[\t,;|\[\]"]|(?<!\w)'|'(?!\w)""")
_INNER_SEPARATOR = re.compile(rb"(?:[,;|:\t ]|\xc2\xa0)+")
_COMPLETE = Message("Complete it, or name another {}.", Option("format"))


def read(source: Source, options: ReadOptions) -> Graph:
    stated = options.table
    if stated.delimiter is None and (
        _PUNCTUATED.match(source.head) or lists_in_cells(choose_dialect(source, stated)[1])
    ):
        source = source.edited(lambda block: _PUNCTUATION.sub(b" ", block))
    return read_lists(source, options, relations=False)


def read_lists(source: Source, options: ReadOptions, relations: bool, has_tags: bool = False) -> Graph:
    """With `relations`, each line's second cell names the kind of its edges."""
    dialect, rows = choose_dialect(source, options.table, has_tags=has_tags)
    start = int(options.table.header) if options.table.header is not None else _preamble_length(rows)
    if start and options.table.header is None:
        source.warnings.append(skipped_warning(rows[:start], dialect))
    first_line = rows[start - 1].next_line if start and rows else first_table_line(source)
    table = NameTable()
    ends, joined_marks = _read_ends(source, dialect, first_line, table, relations)
    ids = PackedIds(*table.packed())
    if options.table.delimiter is None:
        _refuse_unsplit(ids)
    if not relations:
        check_neighbours(rows[start:])
    if not start and options.table.header is None and rows:
        check_first_row(rows, dialect, (0, 1 + relations), ids, ends, source.warnings)
    source.warnings.extend(id_doubts(dialect, source, ids, [], joined_marks))
    reading = f"on each line a vertex{', a relation' * relations} and its neighbours, {separated_by(dialect)}"
    return from_edges(len(ids), ends[::2], ends[1::2], ids=ids, reading=reading)


def _preamble_length(rows: list[Row]) -> int:
    found = named_header(rows)
    if found and found[1][0].firm and found[1][0].stem is None:
        return found[0] + 1
    return words_above_numbers(rows, (0,))


def _read_ends(
    source: Source, dialect: Dialect, first_line: int, table: NameTable, relations: bool
) -> tuple[Indices, int]:
    """Both ends of each edge, and the number of lines that start like `#word`."""
    parts, arcs, joined_marks = [], 0, 0
    for block in read_rows(source, dialect, first_line):
        joined_marks += block.joined_marks
        rows = block[block.filled_from(0)]
        unnamed = rows.ends[rows.firsts] == rows.starts[rows.firsts]
        rows.refuse(unnamed, "the line has no vertex before its neighbours", _COMPLETE)
        if relations:
            unrelated = rows.filled_from(1) & ~rows.filled_from(2)
            rows.refuse(unrelated, "the line has a relation but no neighbour", _COMPLETE)
        fields = rows.all_fields()
        owners = np.repeat(rows.firsts, rows.widths)
        if relations:
            fields, owners = fields[fields != owners + 1], owners[fields != owners + 1]
        numbers = np.empty(len(rows.starts), np.int32)
        numbers[fields] = table.number(rows.text, rows.starts[fields], rows.ends[fields])
        edges = (fields != owners) & (numbers[fields] >= 0)
        parts.append(np.column_stack([numbers[owners[edges]], numbers[fields[edges]]]).ravel())
        arcs += len(parts[-1]) // 2
        limits.check_counts(table.count, arcs, None)
    return joined(parts), joined_marks


def _refuse_unsplit(ids: PackedIds) -> None:
    """An id that is a list of others, or an edge's attributes, means that the lines are of another kind."""
    if found := re.search(rb"\0(\{[^\0]*)", ids.text):
        cause = f"{quoted(found[1])} looks like an edge's attributes, which an adjacency list cannot hold"
        raise InputError(cause, "Write an edge list, or GraphML.")
    if not _INNER_SEPARATOR.search(ids.text):
        return
    names = ids.text.split(b"\0")
    known = set(names)
    for name in names:
        parts = _INNER_SEPARATOR.split(name)
        # New York may stand beside York.
        listed = parts if b" " in name or b":" in name else parts[1:]
        if len(parts) > 1 and (all(map(bytes.isdigit, parts)) or known.issuperset(listed)):
            raise InputError(
                f"{quoted(name)} is not separated like the other ids",
                "Use one separator throughout the file.",
            )
