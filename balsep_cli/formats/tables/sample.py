"""A look at the first rows of a delimited file, for those who must work out its layout."""

import re
from collections import Counter
from enum import IntEnum
from itertools import islice, pairwise
from typing import NamedTuple

from balsep_cli.formats.tables.cells import by_size
from balsep_cli.formats.text.rows import Dialect, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import quoted

# Titles, export details and headers take at most this many rows.
MAX_PREAMBLE_ROWS = 12
# More rows tell a header from data more surely, and cost time on every small file.
_SAMPLE_ROWS = 300

Columns = tuple[int, ...]


class Likelihood(IntEnum):
    NO = 0
    PERHAPS = 1
    LIKELY = 2
    SURE = 3


class Row(NamedTuple):
    """`cells` lacks the empty ones at the end, which `width` counts."""

    line: int
    cells: list[str]
    width: int

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def next_line(self) -> int:
        return self.line + 1 + "".join(self.cells).count("\n")

    def shown(self, dialect: Dialect) -> str:
        return quoted((dialect.delimiter or " ").join(self.cells))


def first_table_line(source: Source) -> int:
    """Excel may name the separator on a line of its own."""
    return 2 if re.match(rb"sep=[\t;,|] *\n", source.head) else 1


def sample_rows(source: Source, dialect: Dialect) -> list[Row]:
    """The first rows that hold anything, without their empty last cells. Callers share the list."""
    if dialect in source.sampled:
        return source.sampled[dialect]
    sample = []
    for block in read_rows(source.sample(), dialect, first_table_line(source), partial=True):
        rows = block[block.widths > 0][:_SAMPLE_ROWS]
        texts = iter(rows.texts(rows.all_fields()))
        for line, width in zip(rows.lines.tolist(), rows.widths.tolist(), strict=True):
            cells = list(islice(texts, width))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                sample.append(Row(line, cells, width))
    source.sampled[dialect] = sample
    return sample


def is_whole(source: Source, sample: list[Row]) -> bool:
    return source.head_is_all and len(sample) < _SAMPLE_ROWS


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells, among the rows that have several."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return max(widths, key=widths.__getitem__, default=1)


def ids_in(rows: list[Row], columns: Columns) -> set[str]:
    return {row.cell(column) for row in rows for column in columns} - {""}


def counts_up(rows: list[Row], column: int) -> bool:
    """Whether the column could number the rows. Some may have been filtered out."""
    texts = [row.cell(column) for row in rows]
    return all(map(str.isdecimal, texts)) and all(a < b for a, b in pairwise(map(by_size, texts)))


def in_sequence(texts: list[str]) -> bool:
    """As 1, 2, 3 or e1, e2, e3."""
    numbers = (text[len(text.rstrip("0123456789")) :][-18:] for text in texts)
    return all(a and b and int(b) == int(a) + 1 for a, b in pairwise(numbers))


def skipped_warning(skipped: list[Row], dialect: Dialect) -> str:
    more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
    return f"skipped line {skipped[0].line} ({skipped[0].shown(dialect)}){more} as a title or header"
