"""MatrixMarket: the graph of a square matrix A is the pattern of A + Aᵀ."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import edge_pairs
from balsep_cli.formats.graphs.entries import Entries
from balsep_cli.formats.graphs.matrices import Places, Shape, checked_shape, from_entries
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.rows import Dialect, Rows, number_lines, read_rows, split_header
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph

BANNER = re.compile(rb"\s*%+[ \t]*MatrixMarket(.*)", re.IGNORECASE)
_COMMENTED_SIZES = re.compile(rb"%+\s*(\d{1,18})\s+\1\s+(\d{1,18})\s*")
_SYMMETRIES = {"symmetric", "hermitian", "skew-symmetric"}
_SIZES = "a line with the numbers of rows, columns and entries"


def read(source: Source, options: ReadOptions) -> Graph:
    banner = BANNER.match(source.head)
    kinds = banner[1].decode().lower().split() if banner else []
    row, blocks = split_header(read_rows(source, Dialect()), _SIZES)
    sizes, line = row.numbers[row.all_fields()[:4]].tolist(), int(row.lines[0])
    if "array" not in kinds and (commented := _sizes_in_comment(source.head, line, sizes)):
        sizes, line, blocks = commented, line - 1, chain([row], blocks)
    if len(sizes) != (2 if "array" in kinds else 3) or min(sizes) < 0:
        cause = f"{quoted(' '.join(row.cells(0)))} is not the size line of a matrix"
        raise InputError(cause, f"After the banner comes {_SIZES}.", line=line)
    shape, is_triangle = checked_shape(sizes[:2], options.pattern, line), bool(_SYMMETRIES & set(kinds))
    if "array" in kinds:
        return from_entries(shape, _read_dense(shape, kinds, blocks, line), options.pattern, is_triangle)
    entries = Entries(shape, sizes[2], line)
    for rows in blocks:
        entries.add(rows[rows.widths > 0])
    if entries.count != entries.claimed:
        raise entries.count_error("entries")
    return from_entries(shape, entries.take_arcs(source.ends_with_newline), options.pattern, is_triangle)


def _sizes_in_comment(head: bytes, line: int, first_row: list[int]) -> list[int] | None:
    """Some collections put a % before the size line. The count of the entries still has to bear it out."""
    found = _COMMENTED_SIZES.fullmatch(b"".join(head.split(b"\n", line - 1)[-2:-1]))
    if found is None or (len(first_row) == 3 and first_row[0] == first_row[1] >= int(found[1])):
        return None
    return [int(found[1]), int(found[1]), int(found[2])]


def _read_dense(shape: Shape, kinds: list[str], blocks: Iterator[Rows], line: int) -> Places:
    """Values come column by column: all of them, or the lower triangle where there is a symmetry."""
    diagonal = 1 if "skew-symmetric" in kinds else 0
    (height, n), triangular = shape, bool(_SYMMETRIES & set(kinds))
    parts = 2 if "complex" in kinds else 1
    entries = Entries(shape, parts * (n * (n + 1) // 2 - diagonal * n if triangular else height * n), line)
    nonzeros = []
    for rows in blocks:
        fields = rows.all_fields()
        rows.refuse_words(fields, "value")
        nonzeros.append((np.flatnonzero(rows.numbers[fields]) + entries.count) // parts)
        entries.count += len(fields)
    if entries.count != entries.claimed:
        raise entries.count_error("values")
    limits.check_mentioned(max(shape), entries.count, line)
    places = np.unique(np.concatenate(nonzeros))
    top = np.arange(n) + diagonal if triangular else np.zeros(n, np.int64)
    column_start = np.cumsum(height - top) - (height - top)
    columns = np.searchsorted(column_start, places, side="right") - 1
    return places - column_start[columns] + top[columns], columns


def write(graph: Graph) -> bytes:
    n = graph.vertices
    header = f"%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {graph.edges}\n"
    return header.encode() + number_lines(edge_pairs(graph)[:, ::-1] + 1)
