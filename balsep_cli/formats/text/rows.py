"""Lines split into fields, a block at a time, as arrays."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.text import kernels
from balsep_cli.formats.text.line_ends import LineEnds
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import quoted

# What `Rows.numbers` holds for a number that is negative, fractional or huge, and for other text.
REAL, WORD = kernels.REAL, kernels.WORD
BLANKS = ""

Positions = NDArray[np.integer]


@dataclass(frozen=True)
class Dialect:
    """With `marks_start_names`, `#word` is a name, and only `# word` or `##` starts a comment.

    `terminator` is a mark that closes each line, and is no part of its last field.
    """

    delimiter: str = BLANKS
    quotes: bool = False
    marks: bytes = b"#%"
    marks_start_names: bool = False
    terminator: bytes = b""


@dataclass(frozen=True, eq=False)
class Rows:
    """Row r has `widths[r]` fields from field `firsts[r]` on. Field f is `text[starts[f]:ends[f]]`.

    `joined_marks` counts the block's lines that start like `#word`, whichever way they were read.
    """

    text: bytearray
    starts: Indices
    ends: Indices
    firsts: Indices
    widths: Indices
    lines: Amounts
    joined_marks: int

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, which: slice | NDArray[np.bool_]) -> "Rows":
        return replace(self, firsts=self.firsts[which], widths=self.widths[which], lines=self.lines[which])

    @cached_property
    def numbers(self) -> Amounts:
        """For each field: its value if it is a whole number and not negative, else REAL or WORD."""
        values = np.empty(len(self.starts), np.int64)
        kernels.parse_numbers(self.text, self.starts, self.ends, values)
        return values

    def column(self, index: int) -> Indices:
        """The field at this place in each row. Where a row is too short, the block's last, empty field."""
        return np.where(index < self.widths, self.firsts + index, len(self.starts) - 1)

    def spans(self, columns: tuple[int, ...]) -> tuple[Indices, Indices]:
        """The starts and ends of the fields in these columns, row by row."""
        width = int(self.widths[0]) if len(self) else 0
        if (
            max(columns) < width
            and len(self) * width == len(self.starts) - 1
            and (self.widths == width).all()
        ):
            if columns == tuple(range(width)):
                return self.starts[:-1], self.ends[:-1]
            starts, ends = (
                np.column_stack([each[k:-1:width] for k in columns]) for each in (self.starts, self.ends)
            )
            return starts.ravel(), ends.ravel()
        fields = np.column_stack([self.column(index) for index in columns]).ravel().astype(np.intp)
        return self.starts[fields], self.ends[fields]

    def filled_from(self, column: int) -> NDArray[np.bool_]:
        """Which rows hold any text in this column or a later one."""
        filled = np.concatenate([[0], np.cumsum(self.ends > self.starts)])
        first = self.firsts + np.minimum(column, self.widths)
        return np.asarray(filled[self.firsts + self.widths] > filled[first])

    def all_fields(self) -> Amounts:
        return runs(self.firsts, self.widths)

    def texts(self, fields: Positions) -> list[str]:
        return kernels.decode_fields(self.text, self.starts[fields], self.ends[fields])

    def cells(self, row: int, most: int = 1000) -> list[str]:
        return self.texts(self.firsts[row] + np.arange(min(self.widths[row], most)))

    def line_of(self, field: int) -> int:
        return int(self.lines[np.searchsorted(self.firsts, field, side="right") - 1])

    def refuse(self, faulty: NDArray[np.bool_], cause: str, mend: str) -> None:
        """Raises InputError at the first of these rows, if there is one."""
        if faulty.any():
            raise InputError(cause, mend, line=int(self.lines[faulty.argmax()]))

    def refuse_words(self, fields: Positions, noun: str) -> None:
        if (words := fields[self.numbers[fields] == WORD]).size:
            cause = f"the {noun} {quoted(self.texts(words[:1])[0])} is not a number"
            raise InputError(cause, "Correct the line.", line=self.line_of(words[0]))

    def vertices(self, fields: Positions | slice, n: int, noun: str = "vertex") -> Indices:
        """The vertices that these fields number from 1 to n, counted from 0."""
        values = self.numbers[fields]
        if len(values) and (values.min() < 1 or values.max() > n):
            field = np.arange(len(self.starts))[fields][((values < 1) | (values > n)).argmax()]
            [text] = self.texts(np.array([field]))
            value = self.numbers[field]
            mend = "Correct the line, or the count in the header."
            if value == 0:
                mend = "This format numbers vertices from 1: add 1 to each."
            cause = f"the {noun} {quoted(text)} is not a whole number from 1 to {n:,}"
            if value >= 0:
                cause = f"the {noun} {value} is out of range: the header allows 1 to {n}"
            raise InputError(cause, mend, line=self.line_of(field))
        return np.subtract(values, 1, dtype=np.int32, casting="unsafe")


def read_rows(source: Source, dialect: Dialect, from_line: int = 1, partial: bool = False) -> Iterator[Rows]:
    """Every line but the comments; a blank line has no fields. `partial` text may end inside a quote."""
    open_row, open_line = b"", 0
    for line, block in source.blocks():
        if line < from_line:
            *skipped, block = block.split(b"\n", from_line - line)
            line += len(skipped)
        if dialect.terminator:
            block = re.sub(re.escape(dialect.terminator) + rb" *\n", b"\n", block)
        if open_row:
            line, block = open_line, open_row + block
        rows, done, done_lines = _split(block, line, dialect)
        open_row, open_line = block[done:], line + done_lines
        if source.line_ends.has_returns and dialect.quotes and dialect.delimiter and b'"' in block:
            _restore_line_ends(rows, source.line_ends, open_line)
        yield rows
        if len(open_row) > limits.MAX_ITEM_BYTES:
            break
    if open_row and not partial:
        raise InputError(
            "a quote opens here and is not closed",
            "Close it, or copy the file again if it is truncated.",
            line=open_line,
        )


def _split(block: bytes, line: int, dialect: Dialect) -> tuple[Rows, int, int]:
    text, lines = bytearray(block), kernels.count_byte(block, ord("\n"))
    most = lines + kernels.count_byte(block, ord(dialect.delimiter)) if dialect.delimiter else len(block) // 2
    starts, ends = np.empty(most + 1, np.int32), np.empty(most + 1, np.int32)
    row_ptr, row_line = np.empty(lines + 1, np.int32), np.empty(lines, np.int32)
    is_mark = bytearray(256)
    for mark in dialect.marks:
        is_mark[mark] = 1
    options = ord(dialect.delimiter or "\0"), is_mark, dialect.quotes, dialect.marks_start_names
    count, done, done_lines, joined_marks = kernels.split(text, *options, starts, ends, row_ptr, row_line)
    row_ptr = row_ptr[: count + 1]
    starts, ends = starts[: row_ptr[-1] + 1], ends[: row_ptr[-1] + 1]
    starts[-1] = ends[-1] = 0
    numbers = row_line[:count].astype(np.int64) + line
    return Rows(text, starts, ends, row_ptr[:-1], np.diff(row_ptr), numbers, joined_marks), done, done_lines


def _restore_line_ends(rows: Rows, line_ends: LineEnds, next_line: int) -> None:
    """Moves each field that spans lines to the end of the text, with the line ends that it had."""
    for row in np.flatnonzero(np.diff(rows.lines, append=next_line) > 1):
        line = int(rows.lines[row])
        for field in range(rows.firsts[row], rows.firsts[row] + rows.widths[row]):
            text = bytes(rows.text[rows.starts[field] : rows.ends[field]])
            if b"\n" in text:
                rows.starts[field] = len(rows.text)
                rows.text.extend(line_ends.restored(text, line))
                rows.ends[field] = len(rows.text)
                line += text.count(b"\n")


def split_header(blocks: Iterator[Rows], expected: str) -> tuple[Rows, Iterator[Rows]]:
    """The first row that is not blank, and the rows after it."""
    for rows in blocks:
        if rows.widths.any():
            at = int((rows.widths > 0).argmax())
            return rows[at : at + 1], chain([rows[at + 1 :]], blocks)
    raise InputError("the file holds only comments", f"It should start with {expected}.")


def runs(firsts: np.ndarray, sizes: np.ndarray, step: int = 1) -> Amounts:
    """For each run in turn, `size` places from its first on, `step` apart."""
    places = np.repeat(firsts - step * (np.cumsum(sizes) - sizes), sizes).astype(np.int64, copy=False)
    places += np.arange(0, step * len(places), step)
    return places


def joined(parts: list[Indices]) -> Indices:
    """The parts as one array. Empties the list, to free them."""
    whole = np.concatenate(parts) if parts else np.empty(0, np.int32)
    parts.clear()
    return whole


def number_lines(values: Positions, row_ptr: Positions | None = None) -> bytes:
    """A line for each row of non-negative numbers: of a 2D array, or of a flat one cut at `row_ptr`."""
    if row_ptr is None:
        row_ptr = np.arange(len(values) + 1) * values.shape[1]
    text = bytearray(values.size * (len(str(values.max(initial=0))) + 1) + len(row_ptr))
    flat = np.ascontiguousarray(values, np.int64).ravel()
    start = kernels.join_numbers(flat, row_ptr.astype(np.int64), text)
    return bytes(memoryview(text)[start:])
