"""Refuses a graph that is written in another way than an edge a line, and says in which."""

import re
from itertools import takewhile

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.foreign import unsupported
from balsep_cli.formats.tables.cells import is_zero, kind_of, lists_in_cells
from balsep_cli.formats.tables.checks.evidence import ANYWAY, LINKED, REMARK_MARKS, Evidence
from balsep_cli.formats.tables.sample import Row, counts_up, ids_in

_LISTS = "If each line is a vertex and its neighbours, pass --format adjlist."
_QUOTE = "If names hold blanks, quote them or separate the columns with tabs."
_REWRITE = "Write each edge on a line of its own."
_SECTION_MARK = re.compile(rb"\n[ \t]*#[ \t]*\n[ \t]*(\S+)[ \t]+(\S+)")
# No edge list has as many columns as this and no more rows.
_WIDE = 6
# So many rows and columns show whether a table is a matrix.
_CORNER = 50


def _data(row: Row) -> list[str]:
    remarks = (k for k, cell in enumerate(row.cells[2:], 2) if cell.startswith(REMARK_MARKS))
    return row.cells[: next(remarks, None)] if len(row.cells) > 2 else row.cells


def refuse_split_names(evidence: Evidence) -> None:
    """Between blanks, further words on a line may be the rest of a name."""
    layout = evidence.layout
    if layout.dialect.delimiter or layout.columns != (0, 1) or "word" not in map(evidence.kinds.get, (0, 1)):
        return
    rows = [*evidence.body, *filter(None, [evidence.extent.wider])]
    words = [[cell for cell in _data(row)[2:] if kind_of(cell) == "word"] for row in rows]
    widths = {len(_data(row)) for row in rows}
    ragged = len(widths) > 1
    # One more word on every line is a column like any other, and so is each that has a heading.
    if not any(words) or (not ragged and ({*map(len, words)} == {1} or widths == {len(layout.headings)})):
        return
    ids = ids_in(rows, (0, 1))
    are_ids = 2 * sum(word in ids for each in words for word in each) >= sum(map(len, words))
    if not are_ids and all(words) and evidence.link.share >= LINKED:
        return  # A remark on every edge.
    row = next(row for row, each in zip(rows, words, strict=True) if each)
    if not are_ids and evidence.link.share < LINKED and 2 * sum(map(bool, words)) >= len(words):
        raise NotAGraphError("the file seems to be running text", f"{_QUOTE} {ANYWAY}", line=row.line)
    mends = [_QUOTE]
    if row is layout.body[0] and not any(words[1:]):
        mends.insert(0, "If it is a title, pass --header.")
    elif ragged and are_ids:
        relation = "If the second word names a relation, pass --format sif."
        mends.append(_LISTS if evidence.link.shared else relation)
    cause = f"{row.shown(layout.dialect)} has more words than an edge has ends"
    raise InputError(cause, " ".join([*mends, *[ANYWAY] * (not are_ids)]), line=row.line)


def refuse_matrix(evidence: Evidence) -> None:
    if evidence.extent.width < 3 or evidence.layout.columns != (0, 1):
        return
    words = [column for column, kind in evidence.kinds.items() if kind == "word"]
    if not words and _is_transposed(evidence):
        cause = "the file seems to hold its edges in columns, with a row for each end"
        raise InputError(cause, "Transpose it, so that each edge is a line.")
    if words[:2] == [0, 1]:
        return
    numeric = [k for k in range(min(evidence.width, _CORNER)) if k not in words]
    zeros = [[is_zero(row.cell(k)) for k in numeric] for row in evidence.body[:_CORNER]]
    square = words in ([], [0]) and _is_square(evidence, zeros, with_names=bool(words))
    if len(numeric) > 2 and (square or _is_mostly_zeros(evidence.body, zeros, numeric[:2])):
        cause = "the file looks like an adjacency matrix, not a list of edges"
        mend = f"If it is a square one, pass --format matrix. {ANYWAY}"
        raise InputError(cause, mend, line=evidence.body[0].line)


def _is_mostly_zeros(body: list[Row], zeros: list[list[bool]], columns: list[int]) -> bool:
    """In a matrix, the first two values of a row are often both zero. In an edge list that is one loop."""
    binary = all(row.cell(k) in ("0", "1") for row in body for k in columns) and len({*map(tuple, zeros)}) > 2
    return binary or sum(row[:2] == [True, True] for row in zeros) > max(1, len(zeros) / 8)


def _is_transposed(evidence: Evidence) -> bool:
    extent = evidence.extent
    if not 1 < extent.rows <= 3 < extent.width or len({row.width for row in evidence.layout.body}) > 1:
        return False
    if extent.width >= _WIDE:
        return True
    first, second = (set(row.cells) for row in (evidence.layout.body[0], evidence.layout.body[-1]))
    return extent.rows == 2 and 2 * len(first & second) >= len(first | second)


def _is_square(evidence: Evidence, zeros: list[list[bool]], with_names: bool) -> bool:
    """A small edge list may be square by chance, but is then not symmetric, and has few zeros."""
    n = evidence.extent.width - with_names
    headings = evidence.extent.rows - (len(evidence.layout.body) - len(evidence.body)) - n
    if headings not in (0, 1) or n < 3 or len({row.width for row in evidence.body}) != 1:
        return False
    cells = [tuple(row.cells[with_names:]) for row in evidence.body[headings:]]
    hollow = all(row[k] for k, row in enumerate(zeros[headings:]) if k < len(row))
    many_zeros = n > 3 and 4 * sum(map(sum, zeros)) >= n * n
    return hollow or many_zeros or n > _WIDE or cells == list(zip(*cells, strict=False))


def refuse_lists(evidence: Evidence) -> None:
    layout = evidence.layout
    arrows = layout.columns == (0, 2) and not layout.named
    if layout.columns != (0, 1) and not arrows:
        return
    rows = [cells[:1] + cells[1 + arrows :] for cells in map(_data, layout.body)]
    keys = {row[0][:-1] for row in rows if row[0].endswith(":")}
    if 2 * len(keys) > len(rows) and not any(
        cell.strip("[],") in keys or cell[:1].isdecimal() for row in rows for cell in row[1:]
    ):
        raise NotAGraphError("the file seems to hold keys and their values", _LISTS, line=layout.body[0].line)
    if 2 * len(keys) > len(rows) or lists_in_cells(layout.body):
        raise InputError("the lines seem to be lists of neighbours", _LISTS, line=layout.body[0].line)
    if not (later := [cell for row in rows for cell in row[2:]]):
        return
    firsts = {row[0] for row in rows}
    one_each = len(firsts) == len(rows)
    ids = ids_in(layout.body, layout.columns)
    are_ids = 2 * sum(cell in ids for cell in later) > len(later)
    widths = {len(row) for row in rows if len(row) > 1}
    whole = evidence.kinds[0] == "whole" and all(map(str.isdecimal, later))
    if whole and rows[0][0] == str(evidence.extent.rows - 1) and len({*map(len, rows[1:])}) > 1:
        cause = "the file seems to be a hypergraph or lists of neighbours, below a line of counts"
        raise InputError(cause, _REWRITE)
    # A neighbour may have its own line further down, or none.
    alike = one_each and evidence.kinds[0] == kind_of(later[0])
    uneven = (len(widths) > 1 and one_each and are_ids) or (len(widths) > 2 and (whole or are_ids or alike))
    if uneven or (one_each and are_ids and _list_each_other(rows)):
        cause = "the lines seem to be lists of vertices, of which an edge list would keep only two"
        raise InputError(cause, f"{_LISTS if one_each else _REWRITE} {ANYWAY}")
    if _third_is_an_end(evidence):
        cause = "three columns draw on the same ids, as the corners of triangles or lists of neighbours do"
        mend = "If two of them are an edge's ends, name them as in --columns 1,2."
        raise InputError(cause, f"{_LISTS} {mend}" if one_each else mend)


def _list_each_other(rows: list[list[str]]) -> bool:
    """As in a graph whose vertices all have one degree."""
    lists = {row[0]: set(row[1:]) - {row[0]} for row in rows}
    mutual = [first in lists[other] for first, others in lists.items() for other in others if other in lists]
    return len(mutual) > 3 and all(mutual)


def _third_is_an_end(evidence: Evidence) -> bool:
    links = [link for end in (0, 1) if (link := evidence.rivals.get((end, 2))) and not link.loops]
    shares = [link.share for link in links]
    # Weights that span a wider range than the ids share far fewer of them than the ends do.
    if len(links) < 2 or min(shares) < LINKED or max(shares) < (1 - LINKED) * evidence.link.share:
        return False
    # Weights that never equal an end are chance, unless there are many rows for each id.
    telling = evidence.kinds[2] == "word" or len(evidence.ends) >= max(3 * evidence.link.total, 20)
    return telling and evidence.link.share >= LINKED and len(set(evidence.texts(2))) < len(evidence.body)


def refuse_two_sections(evidence: Evidence) -> None:
    """A line for each vertex and its label, and then the edges. Trivial Graph Format has a # between."""
    head, body = evidence.source.head, evidence.layout.body
    _refuse_marked_sections(head, body)
    if start := _rows_of_vertices(body, evidence.extent.rows):
        cause = "the lines above seem to describe the vertices, and the edges to start here"
        raise InputError(cause, f"Keep only the edges in this file. {ANYWAY}", line=body[start].line)


def _rows_of_vertices(body: list[Row], rows: int) -> int:
    """They give words for the numbers that the edges use, or a first row `n m` counts them."""
    labelled = list(takewhile(lambda row: row.cells[0].isdecimal() and kind_of(row.cell(1)) == "word", body))
    declared, ends = ids_in(labelled, (0, 0)), ids_in(body[len(labelled) :], (0, 1))
    if 2 < len(declared) == len(labelled) < len(body) - 1 and ends <= declared:
        return len(labelled)
    counts = [int(cell) for cell in body[0].cells if cell.isdecimal() and len(cell) < 10] if body else []
    if len(counts) == 2 and sum(counts) == rows - 1 and _WIDE < (n := counts[0]) < len(body) - 1:
        return n + 1 if counts_up(body[1 : n + 1], 0) and not counts_up(body[n : n + 2], 0) else 0
    return 0


def _refuse_marked_sections(head: bytes, body: list[Row]) -> None:
    start = len(head) - len(head.split(b"\n", body[0].line - 1)[-1]) if body else len(head)
    if not (mark := _SECTION_MARK.search(head, start)):
        return
    line = head.count(b"\n", 0, mark.start()) + 2
    above = [row for row in body if row.line < line]
    declared, labels = {row.cells[0] for row in above}, ids_in(above, (1, 1))
    edge_follows = {mark[1].decode(), mark[2].decode()} <= declared or line > body[-1].line
    if 1 < len(declared) == len(above) and labels and not labels & declared and edge_follows:
        raise unsupported("Trivial Graph Format")
