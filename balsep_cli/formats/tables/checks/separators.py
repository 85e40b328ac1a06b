"""Whether the lines were split at the right marks. Where not, the cells are no ids, but hold some."""

import re

from balsep_cli.errors import InputError, sentences
from balsep_cli.formats.tables.checks.evidence import ANYWAY, LINKED, LISTS, TableEvidence

_CLOSING = {"(": ")", "[": "]", "{": "}"}
# Blanks and points are left out, as names and numbers hold them.
_MARK = re.compile(r"\s*(?:<?[-=]+>|--+|→|[-:,;|=])\s*")
_ATTRIBUTES = re.compile(r"\{(\}|'\w+':)$")
# In fewer rows, the parts of names meet by chance.
_TELLING_ROWS = 4


def refuse_missplit_cells(evidence: TableEvidence) -> None:
    layout, body = evidence.layout, evidence.body
    if not body or all(row.cell(k).isdecimal() for row in body for k in layout.columns):
        return
    first, second = (evidence.texts(k) for k in sorted(layout.columns))
    shown, line = body[0].shown(layout.dialect), body[0].line
    if all(map(_leaves_bracket_open, first)) or all(map(_leaves_bracket_open, second)):
        mend = "Delete the brackets, or quote ids that hold the separator."
        raise InputError(f"{shown} was split inside its brackets", mend, line=line)
    if any(map(_ATTRIBUTES.match, second)):
        cause = "the second column holds edges' attributes, as NetworkX's multiline adjacency lists do"
        raise InputError(cause, "Write an edge list, or GraphML.", line=line)
    if len(body) >= _TELLING_ROWS and (_holds_both_ends(first, second) or starts_with_ids(second, first)):
        mend = sentences("Give each end a cell of its own.", LISTS, ANYWAY)
        raise InputError(f"a cell in lines like {shown} seems to hold more than one id", mend, line=line)


def starts_with_ids(cells: list[str], owners: list[str]) -> bool:
    """As `b:5` or `b|c` does beside a. Each cell has its owner, after which `a:1` may well be named."""
    ids = set(owners)
    leads = [
        (_MARK.split(cell, 1)[0], own) for cell, own in zip(cells, owners, strict=True) if cell not in ids
    ]
    return 2 * sum(lead in ids and lead != own for lead, own in leads) > len(cells)


def _leaves_bracket_open(cell: str) -> bool:
    return any(cell.count(opening) > cell.count(closing) for opening, closing in _CLOSING.items())


def _holds_both_ends(cells: list[str], partners: list[str]) -> bool:
    """As `a-b` does beside its weight. The halves of a date, or of a place in a grid, link up by chance."""
    halves = [parts for cell in cells if len(parts := _MARK.split(cell)) == 2]
    if len(halves) < len(cells) or any(map(_MARK.search, partners)):
        return False
    tails, heads = ({parts[k] for parts in halves} for k in (0, 1))
    distinct = len(set(cells)) == len(cells) and all(a != b for a, b in halves)
    return distinct and len(tails & heads) >= LINKED * len(tails | heads)
