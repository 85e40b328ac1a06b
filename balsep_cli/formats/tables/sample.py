"""A look at the first rows of a delimited file, for those who must work out its layout."""

import re
from itertools import islice
from typing import NamedTuple

from balsep_cli.formats.text.rows import BLANKS, Dialect, read_rows
from balsep_cli.formats.text.source import Source

# In order of precedence: a tab is never part of a name, and semicolons go with decimal commas.
DELIMITERS = ("\t", ";", ",", "|", BLANKS)
# Titles, export details and headers take at most this many rows.
MAX_PREAMBLE_ROWS = 12
# More rows tell a header from data more surely, and cost time on every small file.
_SAMPLE_ROWS = 300
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)([eE][+-]?\d+)?")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def first_table_line(source: Source) -> int:
    """Excel may name the separator on a line of its own."""
    return 2 if re.match(rb"sep=[\t;,|] *\n", source.head) else 1


def sample_rows(source: Source, dialect: Dialect) -> list[Row]:
    """The first rows that hold anything, without their empty last cells."""
    sample = []
    for block in read_rows(source.sample(), dialect, first_table_line(source), partial=True):
        rows = block[block.widths > 0][:_SAMPLE_ROWS]
        texts = iter(rows.texts(rows.all_fields()))
        for line, width in zip(rows.lines.tolist(), rows.widths.tolist(), strict=True):
            cells = list(islice(texts, width))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                sample.append(Row(line, cells))
    return sample


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def plain_name(heading: str) -> str:
    """`Source_ID` and `source id` are the same heading."""
    return re.sub(r"[\W_]", "", heading.lower())
