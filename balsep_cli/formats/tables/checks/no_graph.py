"""Refuses text and tables that hold no graph at all."""

import re

from balsep_cli.errors import Message, NotAGraphError, Option
from balsep_cli.formats.tables.cells import is_number, plain_name
from balsep_cli.formats.tables.checks.evidence import ANYWAY, LINKED, TableEvidence
from balsep_cli.formats.tables.headings import heads_values
from balsep_cli.formats.wording import quoted

_PLAIN_ID = re.compile(r"(?!\d+-\d+$)\w[\w.-]*")
# What this program writes above an edge list, which may well have few edges.
_OWN_COMMENT = re.compile(rb"\s*#\s\d+\svertices,\s\d+\sedges\s")
_THREE_WORDS = re.compile(r"(?:[^\W\d]{2}\W{0,2} \W?[^\W\d].*?){2}")
_SENTENCE_END = re.compile(r"[a-z]{3}[.!?:]$")
_CONDITION = re.compile(r"[<>=~!]= ?\d")
_ID_HEADINGS = {"id", "node", "vertex", "name", "nodeid", "vertexid"}
_VERTEX_VALUES = {"name", "x", "group", "community", "cluster", "class", "part", "partition", "degree"}
# The share of the rows that a table has of one width, at least.
_REGULAR = 0.8
# A line shows within so many characters whether it is words.
_LINE_START = 200
_ROWS_JUDGED = 50


def refuse_prose(evidence: TableEvidence) -> None:
    """Lines of words whose first two parts are seldom the same, and that are uneven or end sentences."""
    rows, delimiter = evidence.layout.body[:_ROWS_JUDGED], evidence.layout.dialect.delimiter
    if delimiter == "\t" or not rows or ("word" not in evidence.kinds.values() and evidence.body):
        return
    lines = [" ".join(row.cells) for row in rows]
    wordy = 2 * sum(bool(_THREE_WORDS.search(line, 0, _LINE_START)) for line in lines) >= len(rows)
    regular = sum(len(row.cells) == evidence.width > 1 for row in rows) >= _REGULAR * len(rows)
    # Any lines of as many words are regular. A table's words also come again.
    cells = [cell for row in rows for cell in row.cells]
    regular = regular and (bool(delimiter) or len(set(cells)) < len(cells))
    sentences = 2 * sum(bool(_SENTENCE_END.search(line[-4:])) for line in lines) >= len(rows)
    if wordy and (sentences or not regular) and evidence.link.share < LINKED / 2:
        raise NotAGraphError("the file seems to be running text", ANYWAY, line=rows[0].line)


def refuse_conditions(evidence: TableEvidence) -> None:
    """Lines such as `numpy >= 2, < 3`."""
    rows = evidence.layout.body[:_ROWS_JUDGED]
    if (
        2 * sum(bool(_CONDITION.search(" ".join(row.cells[:3]))) for row in rows) > len(rows)
        and not evidence.link.shared
    ):
        raise NotAGraphError("the lines seem to be conditions on names, not edges", ANYWAY, line=rows[0].line)


def refuse_lone_ids(evidence: TableEvidence, said_to_be_edges: bool) -> None:
    """A line with one id is a vertex with no edge. Where most are such, the file is some other list."""
    rows, has_edges = evidence.layout.body, bool(len(evidence.ends))
    if 2 * len(evidence.body) > len(rows) or _OWN_COMMENT.match(evidence.source.head) or evidence.link.shared:
        return
    plain = all(_PLAIN_ID.fullmatch(cell) for row in rows for cell in row.cells[:2])
    if not (plain and (said_to_be_edges or has_edges)):
        cause = (
            f"{'few lines hold' if has_edges else 'no line holds'} two ids, so the file seems to be no graph"
        )
        mend = Message("If a mark separates the ids, name it with {}. {}", Option("delimiter"), ANYWAY)
        raise NotAGraphError(cause, mend)


def refuse_vertex_values(evidence: TableEvidence) -> None:
    """A table with a row for each vertex, which gives its weight, its label or its place."""
    layout, body, kinds = evidence.layout, evidence.body, evidence.kinds
    if layout.named or not body:
        return
    first, second = (layout.heading(k) or layout.body[0].cell(k) for k in (0, 1))
    of_values = heads_values(second)
    headed = plain_name(first) in _ID_HEADINGS and (of_values or plain_name(second) in _VERTEX_VALUES)
    measured = layout.columns == (0, 1) and kinds[1] in ("fraction", "date") and not evidence.others
    counted = kinds[0] == "word" and evidence.width > 3 and all(map(is_number, body[-1].cells[1:]))
    one_each = 2 < len(body) == len(set(evidence.texts(0)))
    surely = headed and (of_values or one_each) and not evidence.others
    if surely or ((headed or measured or (counted and one_each)) and not evidence.link.shared):
        content = f"is headed {quoted(second)}" if headed else "holds values"
        cause = f"the second column {content}, so the file seems to describe vertices, not edges"
        raise NotAGraphError(cause, ANYWAY, line=(layout.header or body[0]).line)
