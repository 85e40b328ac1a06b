"""Refuses a graph that is written in another way than an edge a line, and says in which."""

import re

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.foreign import unsupported
from balsep_cli.formats.tables.cells import kind_of, lists_in_cells
from balsep_cli.formats.tables.checks.evidence import ANYWAY, LINKED, REMARK_MARKS, Evidence
from balsep_cli.formats.tables.sample import Row, ids_in

_LISTS = "If each line is a vertex and its neighbours, pass --format adjlist."
_QUOTE = "If names hold blanks, quote them or separate the columns with tabs."
_REWRITE = "Write each edge on a line of its own."
_ZERO = re.compile(r"(0([.,]0*)?(e\+00)?)?")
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


def refuse_brackets(evidence: Evidence) -> None:
    body = evidence.body
    if body and all(re.fullmatch(r"[(\[][^)\]]*", row.cells[0]) for row in body):
        cause = f"{body[0].shown(evidence.layout.dialect)} was split inside its brackets"
        raise InputError(
            cause, "Delete the brackets, or quote ids that hold the separator.", line=body[0].line
        )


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
    zeros = [[bool(_ZERO.fullmatch(row.cell(k))) for k in numeric] for row in evidence.body[:_CORNER]]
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
    if layout.columns != (0, 1):
        return
    rows = list(map(_data, layout.body))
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
    ids = firsts | ids_in(layout.body, (1, 1))
    are_ids = 2 * sum(cell in ids for cell in later) > len(later)
    widths = {len(row) for row in rows if len(row) > 1}
    whole = evidence.kinds[0] == "whole" and all(map(str.isdecimal, later))
    if whole and rows[0][0] == str(evidence.extent.rows - 1) and len({*map(len, rows[1:])}) > 1:
        cause = "the file seems to be a hypergraph or lists of neighbours, below a line of counts"
        raise InputError(cause, _REWRITE)
    # The neighbours in the sample of a long file may have their own lines further down.
    long_in_words = one_each and evidence.extent.rows > len(rows) and evidence.kinds[0] == kind_of(later[0])
    uneven = (len(widths) > 1 and one_each and are_ids) or (
        len(widths) > 2 and (whole or are_ids or long_in_words)
    )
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
    links = (evidence.rivals.get((end, 2)) for end in (0, 1))
    if not all(link and not link.loops and link.share >= LINKED for link in links):
        return False
    # Weights that never equal an end are chance, unless there are many rows for each id.
    telling = evidence.kinds[2] == "word" or len(evidence.ends) >= max(3 * evidence.link.total, 20)
    return telling and evidence.link.share >= LINKED and len(set(evidence.texts(2))) < len(evidence.body)


def refuse_two_sections(evidence: Evidence) -> None:
    """Trivial Graph Format has a line for each vertex and its label, then a lone #, then the edges."""
    head, body = evidence.source.head, evidence.layout.body
    start = len(head) - len(head.split(b"\n", body[0].line - 1)[-1]) if body else len(head)
    if not (mark := _SECTION_MARK.search(head, start)):
        return
    line = head.count(b"\n", 0, mark.start()) + 2
    above = [row for row in body if row.line < line]
    declared, labels = {row.cells[0] for row in above}, ids_in(above, (1, 1))
    edge_follows = {mark[1].decode(), mark[2].decode()} <= declared or line > body[-1].line
    if 1 < len(declared) == len(above) and labels and not labels & declared and edge_follows:
        raise unsupported("Trivial Graph Format")
