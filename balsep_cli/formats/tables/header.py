"""Tells an edge list's titles and header from its edges."""

import re
from itertools import pairwise

from balsep_cli.formats.tables.sample import MAX_PREAMBLE_ROWS, Row, is_number, plain_name

Columns = tuple[int, int]

# Words that may stand on either side of a heading, as in `FromNodeId`.
_FILLERS = re.compile("node|vertex|station|user|gene|protein|^id|id$|name|label|index")
# Headings of the two ends, the surest first.
_END_HEADINGS = [
    ({"source", "sources", "src"}, {"target", "targets", "tgt", "trg", "dst", "dest", "destination", "sink"}),
    ({"from"}, {"to"}),
    ({"origin", "orig", "start"}, {"destination", "dest", "end"}),
    (
        {"tail", "parent", "sender", "ego", "citing"},
        {"head", "child", "receiver", "recipient", "alter", "cited"},
    ),
]
# These could as well be an edge, so they are a header only where the ids below look different.
_WEAK_HEADINGS = [{"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"}]
_NUMBERED_HEADINGS = re.compile(r"([^\d ]{2,})(?:[12] (?:\1)[12]|[ab] \1[ab]|[01] (?:\1)[01]|[xy] \1[xy])")
_VALUE_HEADINGS = {"weight", "value", "cost", "length", "distance", "count", "type", "label", "time"}
_ROW_NUMBER_HEADINGS = {"", "id", "index", "edge", "edge_id", "no"}
# Bounds the work on rows of any width.
_MAX_HEADINGS = 100


def ids_in(rows: list[Row], columns: Columns) -> set[str]:
    return {row.cell(column) for row in rows for column in columns} - {""}


def end_columns(cells: list[str]) -> Columns | None:
    """The columns whose headings say source and target, in one of the usual ways."""
    names = _names(cells)
    cores = [_FILLERS.sub("", name) for name in names]
    # Labels may repeat, so an id column beside them wins.
    ranked = sorted(range(len(names)), key=lambda k: names[k].endswith(("label", "name")))
    for headings in _END_HEADINGS:
        sources, targets = ([k for k in ranked if cores[k] in each] for each in headings)
        if sources and targets:
            return sources[0], targets[0]
    return None


def named_header(rows: list[Row]) -> tuple[int, Columns] | None:
    """The row whose headings name the two ends, and their columns. The last, if a title reads like one."""
    found: tuple[int, Columns] | None = None
    for at, row in enumerate(rows[:MAX_PREAMBLE_ROWS]):
        if not any(map(str.isalpha, "".join(row.cells))) or (found and row.cells == rows[found[0]].cells):
            continue
        below = [other for other in rows[at + 1 :] if other.cells != row.cells]
        columns = end_columns(row.cells) or (None if found else _weak_columns(row, below))
        if columns and not _is_edge(row, columns, rows[:at], below):
            found = at, columns
    return found


def _names(cells: list[str]) -> list[str]:
    return [plain_name(cell[:_MAX_HEADINGS]) for cell in cells[:_MAX_HEADINGS]]


def _is_edge(row: Row, columns: Columns, above: list[Row], below: list[Row]) -> bool:
    """Vertices may be called source and target too. Then they come up again, or edges precede them."""
    own, ids = ids_in([row], columns), ids_in(below, columns)
    if not above:
        return own <= ids
    peers = [other for other in above if len(other.cells) == len(row.cells)]
    return bool(own & ids_in(peers + below, columns)) or any(
        len(ends := ids_in([other], columns)) == 2 and ends <= ids | ids_in(peers[:k], columns)
        for k, other in enumerate(peers)
    )


def _weak_columns(row: Row, below: list[Row]) -> Columns | None:
    names = _names(row.cells)
    for k, pair in enumerate(pairwise(names)):
        numbered = _NUMBERED_HEADINGS.fullmatch(" ".join(pair))
        if not numbered and set(pair) not in _WEAK_HEADINGS:
            continue
        ids = ids_in(below, (k, k + 1))
        if numbered:
            like_ids = any(plain_name(text).startswith(numbered[1]) for text in ids)
        else:
            like_ids = any(len(text) == 1 and text.isalpha() for text in ids)
        if ids and not ids & set(row.cells[k : k + 2]) and (not like_ids or _VALUE_HEADINGS & set(names)):
            return k, k + 1
    return None


def words_above_numbers(rows: list[Row], columns: Columns) -> int:
    """How many rows of words stand above rows whose ids are all numbers."""
    numeric = [all(map(is_number, ids_in([row], columns))) and bool(row.cell(columns[0])) for row in rows]
    if True not in numeric[: MAX_PREAMBLE_ROWS + 1]:
        return 0
    start = numeric.index(True)
    ids = ids_in(rows[start:], columns)
    if not start or not all(map(is_number, ids)):
        return 0
    # In `hub 1`, above `1 2`, the word is a vertex.
    last = rows[start - 1]
    return 0 if ids_in([last], columns) & ids and len(last.cells) == len(rows[start].cells) else start


def words_above_names(rows: list[Row]) -> int:
    """How many rows are titles or headings: they share no id with the rows below, and differ in kind."""
    length = 0
    for at, row in enumerate(rows[:MAX_PREAMBLE_ROWS]):
        edges = [other for other in rows[at + 1 :] if len(other.cells) > 1]
        own, ids = ids_in([row], (0, 1)), ids_in(rows[at + 1 :], (0, 1))
        if len(edges) < 2 or own & ids or all(map(is_number, own)):
            break
        if _differs_in_kind(row, edges, ids) or heads_row_numbers(row, edges):
            length = at + 1
    return length


def _differs_in_kind(row: Row, edges: list[Row], ids: set[str]) -> bool:
    if len(row.cells) == 1:
        return " " in row.cells[0] and not any(" " in text for text in ids)
    extras = row.cells[2:_MAX_HEADINGS]
    if extras and all(len(edge.cells) == 2 for edge in edges):
        return not is_number(extras[0]) and not extras[0].startswith(("{", "#", "%"))
    values = {cell for edge in edges for cell in edge.cells[2:]}
    return any(cell.lower() in _VALUE_HEADINGS for cell in set(extras) - values) or any(
        cell.isalpha() and cell.lower() not in ("na", "nan") and all(is_number(e.cell(k)) for e in edges)
        for k, cell in enumerate(row.cells[:_MAX_HEADINGS])
    )


def heads_row_numbers(header: Row, body: list[Row]) -> bool:
    cells = [cell.lower() for cell in header.cells]
    named = len(cells) > 2 and cells[0] in _ROW_NUMBER_HEADINGS and cells[2] not in _VALUE_HEADINGS
    return named and {len(row.cells) for row in body} == {len(cells)} and counts_rows(body)


def counts_rows(body: list[Row]) -> bool:
    firsts = [row.cells[0] for row in body]
    return any(firsts == list(map(str, range(base, base + len(body)))) for base in (0, 1))
