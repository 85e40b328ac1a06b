"""Parquet tables and Excel workbooks. pandas opens them, and their cells are then read like a CSV file's."""

import csv
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from balsep_cli.errors import InputError, Message, NotAGraphError, Option, missing_extra
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.tables.cells import are_column_numbers
from balsep_cli.formats.tables.checks.first_row import HeaderDoubt
from balsep_cli.formats.text.compression import COPY_AGAIN, ByteBudget
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph

# Reads the text of a CSV file.
TextReader = Callable[[bytes, TableOptions], Graph]

_EDGE_SHEETS = "edges", "links"


def read_parquet(data: bytes, budget: ByteBudget, stated: TableOptions, read: TextReader) -> Graph:
    if stated.header is False:
        mend = Message("Leave out {}.", Option("header", False))
        raise InputError("the columns of a Parquet file always have names", mend)
    with _opened("Parquet file", "pyarrow", stated) as pandas:
        from pyarrow import parquet

        sizes = parquet.read_metadata(io.BytesIO(data))
        groups = map(sizes.row_group, range(sizes.num_row_groups))
        budget.spend(sum(max(each.total_byte_size, each.num_rows * each.num_columns) for each in groups))
        # With NumPy's types, one missing id would turn the others into rounded floats.
        frame = pandas.read_parquet(io.BytesIO(data), dtype_backend="numpy_nullable")
        # Row numbers are left out, unless they are a matrix's names.
        is_numbered = pandas.api.types.is_integer_dtype(frame.index) and not any(frame.index.names)
        names = set(map(str, frame.columns))
        is_square = len(frame) == len(names) and set(map(str, frame.index)) == names
        quoting = {"quoting": csv.QUOTE_NONNUMERIC, "lineterminator": "\n"}
        text = frame.to_csv(index=is_square or not is_numbered, float_format=_shortest, **quoting)
    return read(text.encode(errors="replace"), replace(stated, header=True, delimiter=","))


def _shortest(number: float) -> str:
    """2.0 is the id 2 of a column with gaps."""
    return str(number).removesuffix(".0")


def read_workbook(data: bytes, budget: ByteBudget, stated: TableOptions, read: TextReader) -> Graph:
    """The sheet that is named for edges, or else the first that holds anything."""
    with (
        _opened("Excel workbook", "openpyxl", stated) as pandas,
        pandas.ExcelFile(io.BytesIO(data), engine="openpyxl") as file,
    ):
        sheets = sorted(file.book.worksheets, key=lambda sheet: sheet.title.lower() not in _EDGE_SHEETS)
        found = next(((sheet.title, rows) for sheet in sheets if (rows := _rows(sheet, budget))), None)
    if found is None:
        raise NotAGraphError("the workbook is empty", "Check the command or the export that made it.")
    title, text, notes = found[0], _as_csv(found[1], budget), []
    if len(sheets) > 1 and title.lower() not in _EDGE_SHEETS:
        notes.append(f"read only {quoted(title)} of {len(sheets)} sheets; one named Edges would come first")
    top = found[1][0]
    # As for pandas, a sheet's first row is its header where that is in doubt.
    is_header = stated.header is None and len(top) > 1 and are_column_numbers(top, len(top))
    if not is_header:
        try:
            graph = read(text, replace(stated, delimiter=","))
        except HeaderDoubt:
            is_header = True
    if is_header:
        graph = read(text, replace(stated, header=True, delimiter=","))
        notes.append("took the first row for a header; pass --no-header if it is data")
    return replace(
        graph, reading=f"the sheet {quoted(title)}; {graph.reading}", warnings=(*notes, *graph.warnings)
    )


def _rows(sheet: Any, budget: ByteBudget) -> list[list[str]]:
    """Row by row, since pandas would fill the rectangle up to one stray cell before we could refuse it."""
    sheet.reset_dimensions()
    rows = []
    for values in sheet.iter_rows(values_only=True):
        # An empty row takes memory too.
        budget.spend(len(values) + 16)
        cells = ["" if value is None else str(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
    return rows if any(rows) else []


def _as_csv(rows: list[list[str]], budget: ByteBudget) -> bytes:
    """Without the empty columns to the left of the table. A line of the text is a row of the sheet."""
    left = min(next(k for k, cell in enumerate(cells) if cell) for cells in rows if cells)
    width = max(map(len, rows))
    budget.spend(len(rows) * (width - left))
    text = io.StringIO()
    csv.writer(text).writerows(cells and [*cells, *[""] * (width - len(cells))][left:] for cells in rows)
    return text.getvalue().encode(errors="replace")


@contextmanager
def _opened(kind: str, engine: str, stated: TableOptions) -> Iterator[Any]:
    """Gives pandas, and turns whatever it raises on a damaged file into an InputError."""
    if stated.delimiter is not None:
        raise InputError(f"the {kind} has no delimiter to state", "Leave that option out.")
    try:
        __import__(engine)
        pandas = __import__("pandas")
    except ImportError:
        raise missing_extra(f"reading the {kind}", "tables", "pandas", engine) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            yield pandas
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the {kind} is damaged or truncated ({quoted(str(error))})", COPY_AGAIN) from None
