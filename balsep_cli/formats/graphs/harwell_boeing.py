"""Harwell- and Rutherford-Boeing: a matrix by columns, on Fortran cards. SciPy reads only real unsymmetric ones."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.graphs.matrices import require_square
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.rows import Dialect, read_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.graph import Graph

_HEADER = re.compile(
    rb"^(?P<cards>(?:[ \t]*+\d{1,14}+){3,5})[ \t]*\n\s*"
    rb"(?P<type>[a-z]{3})\s+(?P<rows>\d{1,14})\s+(?P<columns>\d{1,14})\s+(?P<entries>\d{1,14}).*\n\s*"
    rb"\(\s*(?P<starts_count>\d{0,4})\s*i(?P<starts_width>[1-9]\d?)[.\d\s]*\)\s*"
    rb"\(\s*(?P<rows_count>\d{0,4})\s*i(?P<rows_width>[1-9]\d?).*\n",
    re.IGNORECASE | re.MULTILINE,
)
_MEND = "Correct the file, or copy it again if it is truncated."


def read(source: Source, options: ReadOptions) -> Graph:
    header = _HEADER.search(source.head)
    if header is None:
        cause = "the file does not start with the four lines of a Harwell- or Rutherford-Boeing header"
        raise InputError(cause, "Correct them, or name another --format.")
    if header["type"].lower().endswith(b"e"):
        raise InputError("the matrix is elemental, which is not supported", "Assemble it first.")
    n, entries = int(header["rows"]), int(header["entries"])
    require_square([n, int(header["columns"])])
    limits.check_counts(n, entries, None)
    skipped = source.head.count(b"\n", 0, header.end())
    lines = islice(chain.from_iterable(block.splitlines() for _, block in source.blocks()), skipped, None)
    cards = (line for line in lines if line.strip())
    # A fifth count stands for right-hand sides, which add a line to the header.
    if any(map(int, header["cards"].split()[4:])):
        next(cards, None)
    starts = _numbers(cards, n + 1, header, "starts")
    rows = _numbers(cards, entries, header, "rows")
    if starts[0] != 1 or starts[-1] != entries + 1 or (np.diff(starts) < 0).any():
        raise InputError(f"the column starts do not rise from 1 to {entries + 1:,}", _MEND)
    if entries and not 1 <= rows.min() <= rows.max() <= n:
        raise InputError(f"a row number is not from 1 to {n:,}", _MEND)
    # The values play no part, but a checksum may follow them.
    for _ in cards:
        pass
    return from_edges(n, rows - 1, np.repeat(np.arange(n), np.diff(starts)))


def _numbers(cards: Iterator[bytes], count: int, header: re.Match[bytes], name: str) -> Amounts:
    """Numbers that fill their fields run together, so where blanks do not part them the widths do."""
    a_card, width = max(int(header[f"{name}_count"] or 1), 1), int(header[f"{name}_width"])
    lines = list(islice(cards, -(-count // a_card)))
    values = _parsed(b"\n".join(lines))
    if len(values) != count:
        text = b"".join(line[: a_card * width].rstrip() for line in lines)
        fields = np.frombuffer(text[: len(text) - len(text) % width], np.uint8).reshape(-1, width)
        values = _parsed(np.pad(fields, ((0, 0), (0, 1)), constant_values=ord("\n")).tobytes())
    if len(values) != count or values.min(initial=0) < 0:
        what = "column starts" if name == "starts" else "row numbers"
        raise InputError(f"the file does not have the {count:,} {what} that its header promises", _MEND)
    return values


def _parsed(text: bytes) -> Amounts:
    blocks = read_rows(Source([text + b"\n"]), Dialect())
    return np.concatenate([rows.numbers[:-1] for rows in blocks])
