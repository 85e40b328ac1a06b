"""Harwell- and Rutherford-Boeing: a matrix by columns. SciPy reads only the real unsymmetric kind."""

import re
from itertools import chain, islice

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats import limits
from balsep_cli.formats.graphs import fortran
from balsep_cli.formats.graphs.matrices import checked_shape, compressed_pattern, from_entries
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.rows import Dialect, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import MEND
from balsep_cli.graph import Graph

_HEADER = re.compile(
    rb"^(?P<cards>(?:[ \t]*+\d{1,14}+\b){3,5})[ \t]*+\n\s*+"
    rb"(?P<type>[a-z]{3})\s+(?P<rows>\d{1,14})\s+(?P<columns>\d{1,14})\s+(?P<entries>\d{1,14})\b.*\n\s*+"
    rb"(?P<formats>\(.*)\n",
    re.IGNORECASE | re.MULTILINE,
)


def read(source: Source, options: ReadOptions) -> Graph:
    header = _HEADER.search(source.head)
    if header is None:
        cause = "the file does not start with the four lines of a Harwell- or Rutherford-Boeing header"
        raise InputError(cause, Message("Correct them, or name another {}.", Option("format")))
    if header["type"].lower().endswith(b"e"):
        raise InputError("the matrix is elemental, which is not supported", "Assemble it first.")
    shape = checked_shape([int(header["rows"]), int(header["columns"])], options.pattern)
    n, entries = shape[1], int(header["entries"])
    limits.check_counts(n, entries, None)
    skipped = source.head.count(b"\n", 0, header.end())
    lines = islice(chain.from_iterable(block.splitlines() for _, block in source.blocks()), skipped, None)
    cards = (line for line in lines if line.strip())
    # A fifth count stands for right-hand sides, which add a line to the header.
    _, start_cards, row_cards, *more = map(int, header["cards"].split())
    if any(more[1:]):
        next(cards, None)
    formats = fortran.integer_formats(header["formats"])
    starts = _numbers(list(islice(cards, start_cards)), n + 1, next(formats, None), "column starts")
    rows = _numbers(list(islice(cards, row_cards)), entries, next(formats, None), "row numbers")
    if starts[-1] != entries + 1:
        raise InputError(f"the column starts do not end at {entries + 1:,}, as the header says", MEND)
    # The values play no part, but a checksum may follow them.
    for _ in cards:
        pass
    limits.check_mentioned(shape[0], n + entries, None)
    places = compressed_pattern(shape[::-1], starts - 1, rows - 1)[::-1]
    return from_entries(shape, places, options.pattern, is_triangle=header["type"][1:2].lower() in b"shz")


def _numbers(lines: list[bytes], count: int, format: fortran.CardFormat | None, what: str) -> Amounts:
    """Numbers that fill their fields run together, so where blanks do not part them the format does."""
    values = _parsed(b"\n".join(lines))
    if format and (len(values) != count or values.min(initial=0) < 0):
        values = _parsed(format.parted(lines))
    if len(values) != count or values.min(initial=0) < 0:
        raise InputError(f"the file does not have the {count:,} {what} that its header promises", MEND)
    return values


def _parsed(text: bytes) -> Amounts:
    blocks = read_rows(Source([text + b"\n"]), Dialect(marks=b""))
    return np.concatenate([rows.numbers[:-1] for rows in blocks])
