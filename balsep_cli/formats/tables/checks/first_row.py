"""Whether a first row that was read as data is data."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats.tables.cells import are_column_numbers, by_size, is_number
from balsep_cli.formats.tables.sample import Columns, Likelihood, Row
from balsep_cli.formats.text.rows import Dialect

# Where more of the edges touch no other, one more that touches none means nothing.
_MAX_LONE_EDGES = 0.1
# With this many edges, a first row that holds their number is no coincidence.
_MANY_EDGES = 20
_MAX_DIGITS = 19
_OPTIONS = Message("{} to skip it, or {} if it is data", Option("header", True), Option("header", False))
HEADER_OR_NOT = Message("Pass {}.", _OPTIONS)


class HeaderDoubt(InputError):
    """The first row is more likely a header than data."""


def check_first_row(
    body: list[Row],
    dialect: Dialect,
    columns: Columns,
    ids: Sequence[str],
    ends: Indices,
    warnings: list[str],
) -> None:
    """Asks where the row is more likely a header than not, and warns where it may be one."""
    if len(body) < 2:
        return
    row = body[0]
    own = list(dict.fromkeys(cell for cell in map(row.cell, sorted(columns)) if cell))
    if not all(map(is_number, own)):
        verdict, kind = _as_headings(body, own, columns, ends), "a title or header"
    elif are_column_numbers(row.cells, max(2, len(row.cells))):
        verdict, kind = _as_column_numbers(body, ends), "a header"
    else:
        verdict, kind = as_counts(body, ids, ends), "counts"
    if verdict >= Likelihood.LIKELY:
        raise HeaderDoubt(f"{row.shown(dialect)} may be {kind}", HEADER_OR_NOT, line=row.line)
    if verdict == Likelihood.PERHAPS:
        doubt = f"line {row.line} ({row.shown(dialect)}) may be {kind}"
        warnings.append(f"{doubt}, but was read as data; pass {_OPTIONS}")


def _mentions(ends: Indices, count: int) -> list[int]:
    """Of the first so many vertices, which are those of the first row."""
    return [int(np.count_nonzero(ends == vertex)) for vertex in range(count)]


def _as_column_numbers(body: list[Row], ends: Indices) -> Likelihood:
    """As an edge, `0 1` is the commonest of all."""
    if not any(is_number(cell) for row in body[1:] for cell in row.cells[:2]):
        return Likelihood.LIKELY
    apart = not any({"0", "1", "2"} & set(row.cells[:2]) for row in body[1:])
    return Likelihood.PERHAPS if apart and len(body) > 2 and _mentions(ends, 2) == [1, 1] else Likelihood.NO


def _as_count(body: list[Row], vertices: int, ends: Indices) -> Likelihood:
    """`n` or `m` on a line, or each on its own. Read as data, each may have added a vertex."""
    counts = [row.cells[0] for row in body[:2] if len(row.cells) == 1]
    edges = len(ends) // 2
    fitting = {str(edges), *(str(vertices - added) for added in range(len(counts) + 1))}
    if edges < 2 or not set(counts) <= fitting:
        return Likelihood.NO
    adds_only_lone_vertex = _mentions(ends, 1) == [0] and all(len(row.cells) > 1 for row in body[1:])
    return Likelihood.LIKELY if counts[1:] == [str(edges)] or adds_only_lone_vertex else Likelihood.PERHAPS


def as_counts(body: list[Row], ids: Sequence[str], ends: Indices) -> Likelihood:
    """`n m`, or a matrix's `n n m`. More numbers may follow, and m may count each edge once or twice."""
    cells = body[0].cells
    if len(cells) == 1:
        return _as_count(body, len(ids), ends)
    if not all(cell.isdecimal() and len(cell) < _MAX_DIGITS for cell in cells[:3]):
        return Likelihood.NO
    own, edges = len(set(cells[:2])), len(ends) // 2 - 1
    n, m = int(cells[0]), int(cells[:3][-1 if own == 1 else 1])
    many = edges >= _MANY_EDGES
    if m != edges:
        # As a vertex, m would lie far beyond the others.
        near = many and n + 1 < m <= 2 * edges <= 4 * m and n / 2 <= len(ids) <= 2 * n
        return Likelihood.LIKELY if near and _bounds_the_ids(cells, ids) else Likelihood.NO
    exact = n == len(ids) - _mentions(ends, own).count(1)
    if not (edges > 2 and (exact or many) and _bounds_the_ids(cells, ids)):
        return Likelihood(len(ids) - 2 <= n <= len(ids))
    # In a tree or a cycle, `n m` may well be an edge.
    unlike_an_edge = len(cells) == 4 - own and (n < edges or len(cells) != len(body[1].cells))
    return (
        Likelihood.SURE
        if many and unlike_an_edge and exact and n == np.count_nonzero(np.bincount(ends[2:]))
        else Likelihood.LIKELY
    )


def _bounds_the_ids(cells: list[str], ids: Sequence[str]) -> bool:
    """Whether the other rows have numbers for ids, and none above the first cell."""
    numbers = list(filter(str.isdecimal, islice(ids, len(set(cells[:2])), None)))
    return 2 * len(numbers) >= len(ids) - 2 and max(map(by_size, numbers), default=(0, "")) <= by_size(
        cells[0]
    )


def _as_headings(body: list[Row], own: list[str], columns: Columns, ends: Indices) -> Likelihood:
    """Headings never come up again, and do not look like the ids below."""
    row, below = body[0], body[1:]
    alone = [count < len(own) for count in _mentions(ends, len(own))]
    wider = len(row.cells) > max(len(other.cells) for other in below)
    if not (all(alone) or (wider and any(alone))):
        return Likelihood.NO
    shapes = {_shape(text) for other in below for text in map(other.cell, columns) if text not in own}
    if set(map(_shape, own)) <= shapes:
        return Likelihood.NO
    if not all(alone) or len(own) == 1:
        return Likelihood.PERHAPS
    degrees = np.bincount(ends)
    lone_edges = int(np.count_nonzero((degrees[ends[::2]] == 1) & (degrees[ends[1::2]] == 1))) - 1
    return Likelihood.LIKELY if lone_edges < _MAX_LONE_EDGES * (len(ends) // 2 - 1) else Likelihood.PERHAPS


def _shape(text: str) -> str:
    """What ids of one family, such as n1 and n27 or single capitals, have in common."""
    if len(text) == 1 and text.isalpha():
        return "A" if text.isupper() else "a"
    return re.sub(r"\d+", "0", text)
