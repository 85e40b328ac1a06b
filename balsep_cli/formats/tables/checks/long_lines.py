"""Refuses lines that hold more than an edge: names with blanks, or lists of neighbours."""

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.tables.cells import kind_of, lists_in_cells
from balsep_cli.formats.tables.checks.evidence import ANYWAY, LINKED, LISTS, REMARK_MARKS, Evidence
from balsep_cli.formats.tables.sample import Row, ids_in

_QUOTE = "If names hold blanks, quote them or separate the columns with tabs."
_REWRITE = "Write each edge on a line of its own."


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
        raise NotAGraphError("the file seems to be running text", f"{_QUOTE} {ANYWAY}", line=row.line)
    mends = [_QUOTE]
    if row is layout.body[0] and not any(words[1:]):
        mends.insert(0, "If it is a title, pass --header.")
    elif ragged and are_ids:
        relation = "If the second word names a relation, pass --format sif."
        mends.append(LISTS if evidence.link.shared else relation)
    cause = f"{row.shown(layout.dialect)} has more words than an edge has ends"
    raise InputError(cause, " ".join([*mends, *[ANYWAY] * (not are_ids)]), line=row.line)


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
        raise NotAGraphError("the file seems to hold keys and their values", LISTS, line=layout.body[0].line)
    if 2 * len(keys) > len(rows) or lists_in_cells(layout.body):
        raise InputError("the lines seem to be lists of neighbours", LISTS, line=layout.body[0].line)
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
    # A neighbour may have its own line further down, or none. The words that describe edges are few.
    varied = evidence.extent.rows > len(rows) or len(set(later)) > max(2, len(later) / 2)
    alike = one_each and varied and evidence.kinds[0] == kind_of(later[0])
    uneven = (len(widths) > 1 and one_each and are_ids) or (len(widths) > 2 and (whole or are_ids or alike))
    if uneven or (one_each and are_ids and _list_each_other(rows)):
        cause = "the lines seem to be lists of vertices, of which an edge list would keep only two"
        raise InputError(cause, f"{LISTS if one_each else _REWRITE} {ANYWAY}")
    if _third_is_an_end(evidence):
        cause = "three columns draw on the same ids, as the corners of triangles or lists of neighbours do"
        mend = "If two of them are an edge's ends, name them as in --columns 1,2."
        raise InputError(cause, f"{LISTS} {mend}" if one_each else mend)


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
