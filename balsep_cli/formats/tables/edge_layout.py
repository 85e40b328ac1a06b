"""Works out an edge list's delimiter, title, header and columns from its first rows."""

import re
from dataclasses import dataclass

from balsep_cli.errors import InputError
from balsep_cli.formats.tables import header as edge_header
from balsep_cli.formats.tables.delimiter import choose_dialect
from balsep_cli.formats.tables.header import Columns
from balsep_cli.formats.tables.sample import Row, first_table_line, sample_rows
from balsep_cli.formats.text.rows import BLANKS, Dialect
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import quoted

_ARROWS = ("-", "--", "->", "-->", "<-", "<->", "=>", "→")


@dataclass(frozen=True)
class EdgeLayout:
    """`header` holds the headings of the two `columns`, and `body` the sampled rows from `first_line` on."""

    dialect: Dialect
    first_line: int
    columns: Columns
    header: tuple[str, str] | None
    body: list[Row]
    # The most cells that a row should fill, where a header says so.
    width: int | None


def find_layout(source: Source) -> EdgeLayout:
    """Warns of every row that it skips, except a header that names the two ends."""
    dialect, rows = choose_dialect(source)
    delimiter = dialect.delimiter
    if found := edge_header.named_header(rows):
        at, columns = found
        header = rows[at].cell(columns[0]), rows[at].cell(columns[1])
        named, columns = columns, _aligned(columns, rows[at], rows[at + 1 :], source, delimiter)
        width = len(rows[at].cells) if delimiter == "," and columns == named else None
        start = at + 1 + _units_row(rows[at + 1 :], columns)
        skipped = rows[:at] + rows[at + 1 : start]
    else:
        start = edge_header.words_above_numbers(rows, (0, 1)) or edge_header.words_above_names(rows)
        header, width, skipped = None, None, rows[:start]
        columns = _unnamed_columns(skipped, rows[start:], source, delimiter)
    if skipped:
        more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        text = quoted((delimiter or " ").join(skipped[0].cells))
        source.warnings.append(f"skipped line {skipped[0].line} ({text}){more} as a title or header")
    body = rows[start:]
    _refuse_matrix(body)
    first_line = first_table_line(source)
    if start:
        first_line = rows[start - 1].line + 1 + "".join(rows[start - 1].cells).count("\n")
    return EdgeLayout(dialect, first_line, columns, header, body, width)


def _units_row(rows: list[Row], columns: Columns) -> bool:
    """Whether a second row of headings stands between the header and numbers."""
    return edge_header.words_above_numbers(rows, columns) == 1 and len(rows[0].cells) > 1


def _aligned(columns: Columns, header: Row, body: list[Row], source: Source, delimiter: str) -> Columns:
    widths = {len(row.cells) for row in body}
    if widths == {len(header.cells) + 1} and edge_header.counts_rows(body) and b'\n"1"' in source.head:
        # R writes quoted row names with no heading over them.
        return columns[0] + 1, columns[1] + 1
    if delimiter == BLANKS and max(columns) >= max(widths, default=0):
        # Headings of several words do not line up with the columns.
        return 0, 1
    return columns


def _unnamed_columns(skipped: list[Row], body: list[Row], source: Source, delimiter: str) -> Columns:
    if skipped and skipped[-1].cell(1).lower() == "weight":
        mend = "Head the two columns of ids 'source' and 'target'."
        raise InputError("the second column is headed 'weight', not a target", mend, line=skipped[-1].line)
    if skipped and edge_header.heads_row_numbers(skipped[-1], body):
        source.warnings.append("took the first column for row numbers, and the next two for the edges")
        return 1, 2
    if body and all(row.cell(1) in _ARROWS for row in body if len(row.cells) > 1):
        return 0, 2
    if body and not skipped:
        # As in `# weight,source,target`, right above the data.
        comment = b"".join(source.head.split(b"\n", body[0].line - 1)[-2:-1]).lstrip(b"#% ")
        for row in sample_rows(Source([comment]), Dialect(delimiter, quotes=True)):
            if len(row.cells) == len(body[0].cells):
                return edge_header.end_columns(row.cells) or (0, 1)
    return 0, 1


def _refuse_matrix(body: list[Row]) -> None:
    square = len(body) > 3 and all(len(row.cells) >= len(body) for row in body)
    if square and all(re.fullmatch(r"[01](\.0*(e\+00)?)?", cell) for row in body for cell in row.cells[1:]):
        raise InputError(
            "the file looks like an adjacency matrix, not a list of edges",
            "Save it as MatrixMarket, or with one edge a line.",
            line=body[0].line,
        )
