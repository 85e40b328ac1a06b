"""A dense adjacency matrix as text, with or without names along its top and side."""

import re
import unicodedata
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.graphs.matrices import require_square
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.tables.cells import is_zero
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.sample import (
    MAX_PREAMBLE_ROWS,
    Row,
    first_table_line,
    is_number,
    plain_name,
    skipped_warning,
)
from balsep_cli.formats.text.rows import WORD, Rows, joined, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

_NO_EDGE = re.compile(r"|false|-?0+,0+|-|inf|infinity|∞", re.IGNORECASE)
_EDGE = re.compile(r"true|-?\d+,\d+", re.IGNORECASE)
_MISSING = re.compile(r"#?n/?a|nan", re.IGNORECASE)
# The row numbers of so short an edge list may equal its headings by chance.
_FEW_NAMES = 4
# So many rows and columns show what kind of matrix it is.
_CORNER = 50


def is_matrix(sample: list[Row], is_all: bool) -> bool:
    """Whether a table is so plainly a matrix that it needs no option."""
    rows = _below_titles(sample)
    return _names_match(rows, is_all) or _is_symmetric(rows, is_all)


def _names_match(rows: list[Row], is_all: bool) -> bool:
    """Whether a header has the names of the rows below it, and those hold values."""
    if len(rows) < 3 or (is_number(rows[0].cells[0]) and rows[0].width == rows[1].width):
        return False
    names, body = _column_names(rows[0], rows[1]), rows[1:]
    sides = [row.cells[0] for row in body]
    if (
        len(body) > len(names)
        or (is_all and len(body) < min(len(names), 100))
        or len(set(sides)) < len(sides)
    ):
        return False
    if not {*map(_key, sides)} <= {*map(_key, names)} or any(row.width <= len(names) for row in body):
        return False
    if len(names) <= _FEW_NAMES and all(map(is_number, names)):
        return all(is_zero(row.cell(k)) for k, row in enumerate(body, 1))
    return len(names) > _FEW_NAMES or all(map(_is_value, body[0].cells[2:]))


def _is_symmetric(rows: list[Row], is_all: bool) -> bool:
    """Whether values mirror each other about a diagonal of 0 or NA, with names at most along one edge."""
    if len(rows) <= _FEW_NAMES or rows[0].width < len(rows) - 1:
        return False
    names, named_rows = _names(rows, None)
    headed = bool(names) or (_counts_columns(rows) and len(rows) != rows[0].width)
    body, n = rows[headed:], _width(rows) - named_rows
    size = min(len(body), _CORNER)
    if (names and named_rows) or not _FEW_NAMES < len(body) <= n or (is_all and size < min(n, _CORNER)):
        return False
    corner = [tuple(row.cell(k + named_rows) for k in range(size)) for row in body[:size]]
    return all(row.width == rows[0].width for row in body) and all(
        (is_zero(cells[k]) or _MISSING.fullmatch(cells[k]))
        and all(_same_value(cells[j], corner[j][k]) for j in range(k))
        for k, cells in enumerate(corner)
    )


def read(source: Source, options: ReadOptions) -> Graph:
    dialect, sample = choose_dialect(source, options.table)
    rows = _below_titles(sample)
    if titles := sample[: len(sample) - len(rows)]:
        source.warnings.append(skipped_warning(titles, dialect))
    names, named_rows = _names(rows, options.table.header)
    first_line = (
        first_table_line(source) if not (titles or names) else rows[0].next_line if names else rows[0].line
    )
    closed = bool(rows) and _width(rows) < rows[0].width
    matrix = _Matrix(named_rows, len(names) or (_width(rows) - named_rows if closed else None))
    # With no names and no zeros, a row of empty cells is a vertex with no neighbours.
    empty_rows_count = not (
        names or named_rows or any(cell and is_zero(cell) for row in rows[:1] for cell in row.cells)
    )
    for block in read_rows(source, dialect, first_line):
        matrix.add(block[block.filled_from(0) | ((block.widths > 1) & empty_rows_count)])
    tails, heads, n = joined(matrix.tails), joined(matrix.heads), matrix.columns or 0
    if matrix.rows == n + 1 and not names and options.table.header is None and _counts_columns(rows):
        # The first row was the columns' numbers, as pandas writes them.
        names, matrix.rows, tails, heads = rows[0].cells, n, tails[tails > 0] - 1, heads[tails > 0]
    require_square([matrix.rows, n])
    if np.count_nonzero(tails != heads) >= n * (n - 1):
        _refuse_stand_in(rows[bool(names) :], named_rows)
    ids = matrix.names or names or None
    if ids and len(set(ids)) < n:
        raise InputError("two of the matrix's rows or columns have the same name", "Give each its own.")
    if names and matrix.names and names != matrix.names:
        heads = _rows_of(names, matrix.names)[heads]
    where = " and ".join(place for place, given in (("row", names), ("column", named_rows)) if given)
    reading = f"a {n:,} x {n:,} matrix with {f'names in the first {where}' if where else 'no names'}"
    return from_edges(n, tails, heads, ids=ids, format="matrix", reading=reading)


def _refuse_stand_in(rows: list[Row], named_rows: bool) -> None:
    """Tables of distances write -1 or 9999 for no edge, which would join every pair."""
    corner = (row.cells[named_rows:_CORNER] for row in rows[:_CORNER])
    values = Counter(cell for k, cells in enumerate(corner) for cell in cells[:k] if is_number(cell))
    if len(values) > 1 and len(rows) > _FEW_NAMES:
        [(text, count)] = values.most_common(1)
        value, *others = map(_number, (text, *(values.keys() - {text})))
        if 3 * count > values.total() and (value < 0 < min(others) or value > 2 * max(others) > 0):
            cause = f"no value is 0, and {quoted(text)} seems to stand for no edge"
            raise InputError(cause, "Write 0 where there is no edge.")


def _names(rows: list[Row], headed: bool | None) -> tuple[list[str], bool]:
    """The columns' names, if there is a header, and whether the rows start with names."""
    matched = _names_match(rows, False)
    if headed is None:
        headed = bool(rows) and (matched or not all(map(_is_value, rows[0].cells[1:])))
    if not headed or len(rows) < 2:
        # The first cell of a matrix with no names is on the diagonal, which R fills with NA.
        sides = rows[1:] if rows and _MISSING.fullmatch(rows[0].cells[0]) else rows
        return [], not all(_is_value(row.cells[0]) for row in sides)
    header, *body = rows
    cornered = matched or not header.cells[0] or header.width == body[0].width - 1
    if cornered or not all(_is_value(row.cells[0]) for row in body):
        return _column_names(header, body[0]), True
    return header.cells, False


class _Matrix:
    """The places of the nonzeros, and the rows' names."""

    def __init__(self, named_rows: bool, columns: int | None) -> None:
        self._lead, self.columns, self.rows = int(named_rows), columns, 0
        self.names: list[str] = []
        self.tails: list[Indices] = []
        self.heads: list[Indices] = []
        self._entries = 0

    def add(self, rows: Rows) -> None:
        if not len(rows):
            return
        if self.columns is None:
            self.columns = int(rows.widths[0]) - self._lead
        width = self._lead + self.columns
        if (uneven := (rows.widths < width) | rows.filled_from(width)).any():
            cause = (
                f"the row has {counted(rows.widths[uneven][0] - self._lead, 'value')}, not {self.columns:,}"
            )
            raise InputError(
                cause, "Give each row a value for every vertex.", line=int(rows.lines[uneven][0])
            )
        if self._lead:
            self.names += rows.texts(rows.firsts)
        tails, heads = np.nonzero(self._nonzero(rows, rows.firsts[:, None] + np.arange(self._lead, width)))
        self.tails.append((tails + self.rows).astype(np.int32))
        self.heads.append(heads.astype(np.int32))
        self.rows += len(rows)
        self._entries += len(tails)
        limits.check_counts(self.rows, self._entries, int(rows.lines[-1]))

    def _nonzero(self, rows: Rows, fields: Amounts) -> NDArray[np.bool_]:
        values = rows.numbers[fields]
        nonzero: NDArray[np.bool_] = (values != 0) & (rows.ends[fields] > rows.starts[fields])
        places = np.argwhere(nonzero & (values == WORD))
        for (row, column), text in zip(places.tolist(), rows.texts(fields[tuple(places.T)]), strict=True):
            nonzero[row, column] = not _NO_EDGE.fullmatch(text) and bool(_EDGE.fullmatch(text))
            # The diagonal plays no part, and is often NA or a dash.
            if not _is_value(text) and column != self.rows + row:
                cause = f"the value {quoted(text)} is not a number"
                raise InputError(cause, "Write 0 where there is no edge.", line=int(rows.lines[row]))
        return nonzero


def _below_titles(rows: list[Row]) -> list[Row]:
    """A title is narrower than the matrix, or between blanks it is words of another number."""
    width = rows[-1].width if rows else 0
    for at, row in enumerate(rows[:MAX_PREAMBLE_ROWS]):
        words = not all(map(_is_value, row.cells))
        if row.width - width in (-1, 0) and (
            len(row.cells) > 1 or width == 1 or (not words and row.width > 1)
        ):
            below = rows[at + 1 : at + 2]
            if not (words and below and not all(map(_is_value, below[0].cells[2:] or below[0].cells[1:]))):
                return rows[at:]
        elif not words and len(row.cells) > 2:
            break
    return rows


def _width(rows: list[Row]) -> int:
    """A separator may close each row, where zeros are written out."""
    width = rows[0].width
    closed = all(len(row.cells) == width - 1 and all(row.cells[1:]) for row in rows)
    return width - closed


def _is_value(text: str) -> bool:
    return bool(is_number(text) or _NO_EDGE.fullmatch(text) or _EDGE.fullmatch(text))


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _same_value(first: str, second: str) -> bool:
    if is_number(first) and is_number(second):
        return _number(first) == _number(second)
    return first == second and _is_value(first)


def _column_names(header: Row, below: Row) -> list[str]:
    """Above rows with names. R leaves out the corner."""
    return header.cells if header.width == below.width - 1 else header.cells[1:]


def _counts_columns(rows: list[Row]) -> bool:
    return bool(rows) and any(
        rows[0].cells == list(map(str, range(k, k + len(rows[0].cells)))) for k in (0, 1)
    )


def _key(name: str) -> str:
    """R turns the headings `1` and `a b` into `X1` and `a.b`."""
    return re.sub(r"^[xv](?=\d)", "", plain_name(unicodedata.normalize("NFC", name))) or name


def _rows_of(columns: list[str], rows: list[str]) -> Indices:
    """For each column, the row with its name."""
    for key in str, _key:
        by_name = {key(name): row for row, name in enumerate(rows)}
        if len(by_name) == len(rows) and by_name.keys() == set(map(key, columns)):
            return np.array([by_name[key(name)] for name in columns], np.int32)
    cause = "the rows and the columns have different names, so the matrix is not that of one set of vertices"
    raise InputError(cause, "Give both the same names, or write an edge list.")
