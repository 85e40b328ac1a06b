"""What a table's cells say about its columns. The two ends of an edge draw on the same ids."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import Message, Option
from balsep_cli.formats.tables.cells import CellKind, column_kind
from balsep_cli.formats.tables.edge_layout import EdgeLayout
from balsep_cli.formats.tables.headings import heads_values
from balsep_cli.formats.tables.sample import Columns, Row, in_sequence, usual_width
from balsep_cli.formats.text.kernels import NameTable
from balsep_cli.formats.text.rows import read_rows
from balsep_cli.formats.text.source import Source

# Two columns in both of which this share of their ids stands are linked beyond chance.
LINKED = 0.25
# Among fewer rows, any pattern may be chance.
TELLING_ROWS = 8
ANYWAY = Message("If it is an edge list, pass {}.", Option("columns", (1, 2)))
LISTS = Message("If each line is a vertex and its neighbours, pass {}.", Option("format", "adjlist"))
# What starts a remark at the end of a line, or the attributes that NetworkX writes there.
REMARK_MARKS = "{", "#", "%"
# Every pair of this many columns is compared. An edge's ends do not stand further back.
MAX_COLUMNS = 16
# So many rows show a column's kind.
_KIND_ROWS = 50
# So many indices are widened at a time, which keeps them in the cache.
_STRETCH = 2**14


class Extent(NamedTuple):
    """Of the whole table: its rows, the most cells in one, and the first row wider than the sample."""

    rows: int
    width: int
    wider: Row | None


class Link(NamedTuple):
    """Of the `total` ids in two columns, `shared` stand in both, and `counts` in each.

    Rows that have one id twice count only as `loops`.
    """

    shared: int
    total: int
    loops: int
    counts: tuple[int, int]

    @classmethod
    def between(cls, first: Indices, second: Indices) -> "Link":
        """From the ids' numbers, with -1 for an empty cell."""
        apart, loops = first != second, 0
        if not apart.all():
            loops, first, second = int(np.count_nonzero(first[~apart] >= 0)), first[apart], second[apart]
        seen = np.zeros((2, max(first.max(initial=0), second.max(initial=0)) + 2), bool)
        for start in range(0, len(first), _STRETCH):
            seen[0][first[start : start + _STRETCH].astype(np.intp)] = True
            seen[1][second[start : start + _STRETCH].astype(np.intp)] = True
        a, b, shared = (int(np.count_nonzero(ids[:-1])) for ids in (*seen, seen[0] & seen[1]))
        return cls(shared, a + b - shared, loops, (a, b))

    @property
    def share(self) -> float:
        return self.shared / max(self.total, 1)


class TableEvidence:
    """About the proposed columns from the whole file, and about the others from its head. Found on demand."""

    def __init__(self, source: Source, layout: EdgeLayout, ends: Indices, extent: Extent) -> None:
        """`ends` holds both ends of each edge."""
        self.source, self.layout, self.ends, self.extent = source, layout, ends, extent
        self.body = [row for row in layout.body if len(row.cells) > 1]
        self.width = usual_width(self.body)
        self._texts: dict[int, list[str]] = {}

    @cached_property
    def link(self) -> Link:
        return Link.between(self.ends[::2], self.ends[1::2])

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            self._texts[column] = [row.cell(column) for row in self.body]
        return self._texts[column]

    def is_numbering(self, column: int) -> bool:
        return self.body[0].cell(column) in ("0", "1") and in_sequence(self.texts(column))

    @cached_property
    def kinds(self) -> dict[int, CellKind]:
        columns = {*range(min(self.width, MAX_COLUMNS)), *self.layout.columns}
        return {k: column_kind({row.cell(k) for row in self.body[:_KIND_ROWS]}) for k in sorted(columns)}

    @cached_property
    def others(self) -> list[int]:
        """The columns beside the proposed ones that could hold ids."""
        return [k for k in self.kinds if k not in self.layout.columns and self._could_hold_ids(k)]

    def _could_hold_ids(self, column: int) -> bool:
        heading, texts = self.layout.heading(column), self.texts(column)
        is_index = column == 0 and bool(self.layout.headings) and not heading
        is_value = self.kinds[column] not in ("whole", "word") or heads_values(heading)
        return not (is_index or is_value or texts[0].startswith(REMARK_MARKS)) and len(set(texts)) > 1

    @cached_property
    def numbers(self) -> dict[int, Indices]:
        """For the proposed columns and the others: a number for each id in the head, or -1 for none."""
        layout, table = self.layout, NameTable()
        columns = tuple(sorted([*self.others, *layout.columns]))
        blocks = read_rows(self.source.sample(), layout.dialect, layout.first_line, partial=True)
        cells = np.concatenate([table.number(rows.text, *rows.spans(columns)) for rows in blocks])
        return dict(zip(columns, cells.reshape(-1, len(columns)).T, strict=True))

    def link_of(self, pair: Columns) -> Link:
        return Link.between(*(self.numbers[k] for k in pair))
