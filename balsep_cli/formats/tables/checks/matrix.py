"""Refuses a matrix, and edges that stand in columns."""

from balsep_cli.errors import InputError
from balsep_cli.formats.tables.cells import is_zero
from balsep_cli.formats.tables.checks.evidence import ANYWAY, Evidence
from balsep_cli.formats.tables.sample import Row

# No edge list has as many columns as this and no more rows.
_WIDE = 6
# So many rows and columns show whether a table is a matrix.
_CORNER = 50


def refuse_matrix(evidence: Evidence) -> None:
    if evidence.extent.width < 3 or evidence.layout.columns != (0, 1):
        return
    words = [column for column, kind in evidence.kinds.items() if kind == "word"]
    if not words and _is_transposed(evidence):
        cause = "the file seems to hold its edges in columns, with a row for each end"
        raise InputError(cause, "Transpose it, so that each edge is a line.")
    if evidence.extent.rows == 1 and _is_top_of_matrix(evidence.body):
        cause = "the file seems to hold a matrix's column names, and no rows"
        raise InputError(cause, "Check the command or the export that made it.")
    if words[:2] == [0, 1]:
        return
    numeric = [k for k in range(min(evidence.width, _CORNER)) if k not in words]
    zeros = [[is_zero(row.cell(k)) for k in numeric] for row in evidence.body[:_CORNER]]
    square = len(words) <= 1 and _is_square(evidence, zeros, words)
    if len(numeric) > 2 and (square or _is_mostly_zeros(evidence.body, zeros, numeric[:2])):
        cause = "the file looks like an adjacency matrix, not a list of edges"
        mend = f"If it is a square one, pass --format matrix. {ANYWAY}"
        raise InputError(cause, mend, line=evidence.body[0].line)


def _is_top_of_matrix(rows: list[Row]) -> bool:
    """An empty corner, then names."""
    return any(len(row.cells) > 2 and not row.cells[0] and all(row.cells[1:]) for row in rows)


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


def _is_square(evidence: Evidence, zeros: list[list[bool]], words: list[int]) -> bool:
    """A small edge list may be square by chance, but is then not symmetric, and has few zeros."""
    closed = all(len(row.cells) == evidence.extent.width - 1 for row in evidence.body)
    n = evidence.extent.width - closed - len(words)
    headings = evidence.extent.rows - (len(evidence.layout.body) - len(evidence.body)) - n
    if headings not in (0, 1) or n < 3 or len({row.width for row in evidence.body}) != 1:
        return False
    cells = [
        tuple(cell for k, cell in enumerate(row.cells) if k not in words) for row in evidence.body[headings:]
    ]
    hollow = all(row[k] for k, row in enumerate(zeros[headings:]) if k < len(row))
    many_zeros = n > 3 and 4 * sum(map(sum, zeros)) >= n * n
    return hollow or many_zeros or n > _WIDE or cells == list(zip(*cells, strict=False))
