"""Whether a first row that was read as data is data."""

import re
from collections.abc import Sequence
from enum import IntEnum
from itertools import islice

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError
from balsep_cli.formats.tables.sample import Columns, Row, by_size, is_number
from balsep_cli.formats.text.rows import Dialect

# Where more of the edges touch no other, one more that touches none means nothing.
_MAX_LONE_EDGES = 0.1
# With this many edges, a first row that holds their number is no coincidence.
_MANY_EDGES = 20
_MAX_DIGITS = 19


class _Header(IntEnum):
    NO = 0
    PERHAPS = 1
    LIKELY = 2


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
    elif row.cells == list(map(str, range(max(2, len(row.cells))))):
        verdict, kind = _as_column_numbers(body, ends), "a header"
    else:
        verdict = _as_count(body, len(ids), ends) if len(row.cells) == 1 else _as_counts(row, ids, ends)
        kind = "counts"
    mend = "--header to skip it, or --no-header if it is data"
    if verdict == _Header.LIKELY:
        raise InputError(f"{row.shown(dialect)} may be {kind}", f"Pass {mend}.", line=row.line)
    if verdict == _Header.PERHAPS:
        warnings.append(
            f"line {row.line} ({row.shown(dialect)}) may be {kind}, but was read as data; pass {mend}"
        )


def _mentions(ends: Indices, count: int) -> list[int]:
    """Of the first so many vertices, which are those of the first row."""
    return [int(np.count_nonzero(ends == vertex)) for vertex in range(count)]


def _as_column_numbers(body: list[Row], ends: Indices) -> _Header:
    """pandas heads columns that have no names 0, 1 and so on. As an edge, `0 1` is the commonest of all."""
    if not any(is_number(cell) for row in body[1:] for cell in row.cells[:2]):
        return _Header.LIKELY
    apart = not any({"0", "1", "2"} & set(row.cells[:2]) for row in body[1:])
    return _Header.PERHAPS if apart and len(body) > 2 and _mentions(ends, 2) == [1, 1] else _Header.NO


def _as_count(body: list[Row], vertices: int, ends: Indices) -> _Header:
    """`n` or `m` on a line, or each on its own. Read as data, each may have added a vertex."""
    counts = [row.cells[0] for row in body[:2] if len(row.cells) == 1]
    edges = len(ends) // 2
    fitting = {str(edges), *(str(vertices - added) for added in range(len(counts) + 1))}
    if edges < 2 or not set(counts) <= fitting:
        return _Header.NO
    adds_only_lone_vertex = _mentions(ends, 1) == [0] and all(len(row.cells) > 1 for row in body[1:])
    return _Header.LIKELY if counts[1:] == [str(edges)] or adds_only_lone_vertex else _Header.PERHAPS


def are_exact_counts(body: list[Row], ids: Sequence[str], ends: Indices) -> bool:
    """Whether the first row is `n m`, or a matrix's `n n m`, and the many edges below bear both out."""
    cells, edges = body[0].cells if body else [], len(ends) // 2 - 1
    if edges < _MANY_EDGES or cells[-1:] != [str(edges)] or len(cells) < 2 or len(set(cells[:-1])) > 1:
        return False
    n = int(np.count_nonzero(np.bincount(ends[2:])))
    alone = len(ids) - int(np.count_nonzero(np.bincount(ends)))
    # In a tree or a cycle, `n m` may well be an edge.
    unlike_an_edge = n < edges or len(cells) != len(body[1].cells)
    return cells[0] == str(n) and unlike_an_edge and not alone and _bounds_the_ids(cells, ids)


def _bounds_the_ids(cells: list[str], ids: Sequence[str]) -> bool:
    """Whether the other rows have numbers for ids, and none above the first cell."""
    numbers = list(filter(str.isdecimal, islice(ids, len(set(cells[:2])), None)))
    return 2 * len(numbers) >= len(ids) - 2 and all(by_size(k) <= by_size(cells[0]) for k in numbers)


def _as_counts(row: Row, ids: Sequence[str], ends: Indices) -> _Header:
    """`n m`, or a matrix's `n n m`. More numbers may follow, and m may count each edge once or twice."""
    if not all(cell.isdecimal() and len(cell) < _MAX_DIGITS for cell in row.cells[:3]):
        return _Header.NO
    numbers, own, edges = list(map(int, row.cells[:3])), len(set(row.cells[:2])), len(ends) // 2 - 1
    n, m = numbers[0], numbers[-1 if own == 1 else 1]
    if m == edges:
        exact = n == len(ids) - _mentions(ends, own).count(1)
        if edges > 2 and (exact or edges >= _MANY_EDGES) and _bounds_the_ids(row.cells, ids):
            return _Header.LIKELY
        return _Header.PERHAPS if len(ids) - 2 <= n <= len(ids) else _Header.NO
    # As a vertex, m would lie far beyond the others.
    near = edges >= _MANY_EDGES and n + 1 < m <= 2 * edges <= 4 * m and n / 2 <= len(ids) <= 2 * n
    return _Header.LIKELY if near and _bounds_the_ids(row.cells, ids) else _Header.NO


def _as_headings(body: list[Row], own: list[str], columns: Columns, ends: Indices) -> _Header:
    """Headings never come up again, and do not look like the ids below."""
    row, below = body[0], body[1:]
    alone = [count < len(own) for count in _mentions(ends, len(own))]
    wider = len(row.cells) > max(len(other.cells) for other in below)
    if not (all(alone) or (wider and any(alone))):
        return _Header.NO
    shapes = {_shape(text) for other in below for text in map(other.cell, columns) if text not in own}
    if set(map(_shape, own)) <= shapes:
        return _Header.NO
    if not all(alone) or len(own) == 1:
        return _Header.PERHAPS
    degrees = np.bincount(ends)
    lone_edges = int(np.count_nonzero((degrees[ends[::2]] == 1) & (degrees[ends[1::2]] == 1))) - 1
    return _Header.LIKELY if lone_edges < _MAX_LONE_EDGES * (len(ends) // 2 - 1) else _Header.PERHAPS


def _shape(text: str) -> str:
    """What ids of one family, such as n1 and n27 or single capitals, have in common."""
    if len(text) == 1 and text.isalpha():
        return "A" if text.isupper() else "a"
    return re.sub(r"\d+", "0", text)
