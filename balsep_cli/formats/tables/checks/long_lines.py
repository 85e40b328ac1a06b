"""Refuses lines that hold more than an edge: names with blanks, or lists of neighbours."""

import re

from balsep_cli.errors import InputError, Message, NotAGraphError, Option, sentences
from balsep_cli.formats.tables.cells import kind_of
from balsep_cli.formats.tables.checks.elements import ELEMENTS
from balsep_cli.formats.tables.checks.evidence import ANYWAY, LINKED, LISTS, REMARK_MARKS, TableEvidence
from balsep_cli.formats.tables.sample import Row, ids_in

_QUOTE = "If names hold blanks, quote them or separate the columns with tabs."
# No edge list has as many columns as this and hardly any rows.
_WIDE = 6
_LIST_PART = re.compile(r"[^\s,;|\[\]{}']+")


def _data(row: Row) -> list[str]:
    remarks = (k for k, cell in enumerate(row.cells[2:], 2) if cell.startswith(REMARK_MARKS))
    return row.cells[: next(remarks, None)] if len(row.cells) > 2 else row.cells


def refuse_split_names(evidence: TableEvidence) -> None:
    """Between blanks, further words on a line may be the rest of a name."""
    layout = evidence.layout
    if layout.dialect.delimiter or layout.columns != (0, 1) or "word" not in map(evidence.kinds.get, (0, 1)):
        return
    rows = [*evidence.body, *filter(None, [evidence.extent.wider])]
    words = [[cell for cell in _data(row)[2:] if kind_of(cell) == "word"] for row in rows]
    widths = {len(_data(row)) for row in rows}
    ragged = len(widths) > 1
    # One more word on every line is a column like any other, unless the first two always go together.
    pairs = {tuple(row.cells[:2]) for row in rows}
    surnames = (
        2 < len(pairs) == len({first for first, _ in pairs}) < len(rows) / 2 and not evidence.link.shared
    )
    one_more = {*map(len, words)} == {1} and not surnames
    if not any(words) or (not ragged and (one_more or widths == {len(layout.headings)})):
        return
    ids = ids_in(rows, (0, 1))
    are_ids = 2 * sum(word in ids for each in words for word in each) >= sum(map(len, words))
    if not are_ids and all(words) and evidence.link.share >= LINKED:
        return  # A remark on every edge.
    row = next(row for row, each in zip(rows, words, strict=True) if each)
    if not are_ids and evidence.link.share < LINKED and 2 * sum(map(bool, words)) >= len(words):
        raise NotAGraphError("the file seems to be running text", sentences(_QUOTE, ANYWAY), line=row.line)
    mends = [_QUOTE]
    if row is layout.body[0] and not any(words[1:]):
        mends.insert(0, Message("If it is a title, pass {}.", Option("header", True)))
    elif ragged and are_ids:
        relation = Message("If the second word names a relation, pass {}.", Option("format", "sif"))
        mends.append(LISTS if evidence.link.shared else relation)
    cause = f"{row.shown(layout.dialect)} has more words than an edge has ends"
    raise InputError(cause, sentences(*mends, ELEMENTS if are_ids else ANYWAY), line=row.line)


def refuse_wide_rows(evidence: TableEvidence) -> None:
    """A few rows that are much longer than an edge."""
    extent, body = evidence.extent, evidence.layout.body
    if extent.rows > 3 or len({row.width for row in body}) != 1:
        return
    first, last = body[0].cells, body[-1].cells
    if extent.rows == 1 and len(first) > 2 and not first[0] and all(first[1:]):
        cause = "the file seems to hold a matrix's column names, and no rows"
        raise InputError(cause, "Check the command or the export that made it.")
    linked = extent.rows == 2 and extent.width > 3 and 2 * len({*first} & {*last}) >= len({*first, *last})
    if (linked or (extent.rows > 1 and extent.width >= _WIDE)) and "word" not in evidence.kinds.values():
        cause = "the file seems to hold its edges in columns, with a row for each end"
        raise InputError(cause, sentences("Transpose it, so that each edge is a line.", ELEMENTS))


def refuse_lists(evidence: TableEvidence) -> None:
    layout = evidence.layout
    arrows = layout.columns == (0, 2) and not layout.named
    if layout.columns != (0, 1) and not arrows:
        return
    rows = [cells[:1] + cells[1 + arrows :] for cells in map(_data, layout.body)]
    keys = {row[0][:-1] for row in rows if row[0].endswith(":")}
    if 2 * len(keys) > len(rows) and not any(
        cell.strip("[],") in keys or cell[:1].isdecimal() for row in rows for cell in row[1:]
    ):
        raise NotAGraphError("the file seems to hold keys and their values", LISTS, line=layout.body[0].line)
    if 2 * len(keys) > len(rows) or lists_in_cells(layout.body):
        raise InputError("the lines seem to be lists of neighbours", LISTS, line=layout.body[0].line)
    if not (later := [cell for row in rows for cell in row[2:]]):
        return
    one_each = len({row[0] for row in rows}) == len(rows)
    ids = ids_in(layout.body, layout.columns)
    are_ids = 2 * sum(cell in ids for cell in later) > len(later)
    widths = {len(row) for row in rows if len(row) > 1}
    whole = evidence.kinds[0] == "whole" and all(map(str.isdecimal, later))
    if whole and rows[0][0] == str(evidence.extent.rows - 1) and len({*map(len, rows[1:])}) > 1:
        cause = "the file seems to be a hypergraph or lists of neighbours, below a line of counts"
        raise InputError(cause, "Write each edge on a line of its own.")
    # A neighbour may have its own line further down, or none. The words that describe edges are few.
    varied = evidence.extent.rows > len(rows) or len(set(later)) > max(2, len(later) / 2)
    alike = one_each and varied and evidence.kinds[0] == kind_of(later[0])
    uneven = (len(widths) > 1 and one_each and are_ids) or (len(widths) > 2 and (whole or are_ids or alike))
    if uneven or (one_each and are_ids and _list_each_other(rows)):
        cause = "the lines seem to be lists of vertices, of which an edge list would keep only two"
        raise InputError(cause, sentences(LISTS if one_each else None, ELEMENTS, ANYWAY))


def _list_each_other(rows: list[list[str]]) -> bool:
    """As in a graph whose vertices all have one degree."""
    lists = {row[0]: set(row[1:]) - {row[0]} for row in rows}
    mutual = [first in lists[other] for first, others in lists.items() for other in others if other in lists]
    return len(mutual) > 3 and all(mutual)


def lists_in_cells(rows: list[Row]) -> bool:
    """Whether the second column holds lists of the ids in the first, such as `2,3` or `['a', 'b']`."""
    firsts = {row.cells[0] for row in rows if len(row.cells) > 1}
    seconds = [row.cells[1] for row in rows if len(row.cells) == 2 and not row.cells[1].isalnum()]
    lists = [parts for parts in map(_LIST_PART.findall, seconds) if len(parts) > 1]
    if not lists or 2 * len(firsts) < len(rows) or any(len(_LIST_PART.findall(text)) > 1 for text in firsts):
        return False
    parts = [part for each in lists for part in each]
    many_numbers = all(map(str.isdecimal, parts)) and max(map(len, lists)) > 2
    return many_numbers or 2 * sum(part in firsts for part in parts) > len(parts)
