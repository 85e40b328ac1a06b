"""Refuses a file that lists its vertices above its edges."""

import re
from itertools import takewhile

from balsep_cli.errors import InputError
from balsep_cli.formats.foreign import unsupported
from balsep_cli.formats.tables.cells import kind_of
from balsep_cli.formats.tables.checks.evidence import TableEvidence
from balsep_cli.formats.tables.sample import Row, counts_up, ids_in

_SECTION_MARK = re.compile(rb"\n[ \t]*#[ \t]*\n[ \t]*(\S+)[ \t]+(\S+)")
# Above fewer vertices, an edge may count the rows by chance.
_FEW_VERTICES = 6


def refuse_two_sections(evidence: TableEvidence) -> None:
    """A line for each vertex and its label, and then the edges. Trivial Graph Format has a # between."""
    head, body = evidence.source.head, evidence.layout.body
    _refuse_marked_sections(head, body)
    if start := _rows_of_labels(body) or _counted_vertices(body, evidence.extent.rows):
        cause = "the lines above seem to describe the vertices, and the edges to start here"
        line = body[0].line + start if start >= len(body) else body[start].line
        raise InputError(cause, "Keep only the edges in this file.", line=line)


def _rows_of_labels(body: list[Row]) -> int:
    """They give words for the numbers that the edges use."""
    labelled = list(takewhile(lambda row: row.cells[0].isdecimal() and kind_of(row.cell(1)) == "word", body))
    declared, ends = ids_in(labelled, (0,)), ids_in(body[len(labelled) :], (0, 1))
    return len(labelled) if 2 < len(declared) == len(labelled) < len(body) - 1 and ends <= declared else 0


def _counted_vertices(body: list[Row], rows: int) -> int:
    """The counts n and m stand on one line or on two, and n + m rows follow. Gives the rows above the m."""
    top = 1 if body and len(body[0].cells) > 1 else 2
    counts = [int(cell) for row in body[:top] for cell in row.cells if cell.isdecimal() and len(cell) < 10]
    if len(counts) < 2 or sum(counts[:2]) != rows - top or min(counts[:2]) < 2:
        return 0
    numbered = counts_up(body[top : top + counts[0]], 0)
    # The rows of a path count up too, and its first edge may add up to their number.
    return top + counts[0] if numbered and (top == 2 or counts[0] > _FEW_VERTICES) else 0


def _refuse_marked_sections(head: bytes, body: list[Row]) -> None:
    start = len(head) - len(head.split(b"\n", body[0].line - 1)[-1]) if body else len(head)
    if not (mark := _SECTION_MARK.search(head, start)):
        return
    line = head.count(b"\n", 0, mark.start()) + 2
    above = [row for row in body if row.line < line]
    declared, labels = {row.cells[0] for row in above}, ids_in(above, (1,))
    edge_follows = {mark[1].decode(), mark[2].decode()} <= declared or line > body[-1].line
    if 1 < len(declared) == len(above) and labels and not labels & declared and edge_follows:
        raise unsupported("Trivial Graph Format")
