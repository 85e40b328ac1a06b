"""What MatrixMarket and DIMACS share: a header that counts the lines, and two vertex numbers on each."""

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.graphs.matrices import Shape
from balsep_cli.formats.text.rows import Positions, Rows, joined


class Entries:
    """Collects the arcs. Nothing is sized by the header's counts before the lines bear them out."""

    def __init__(self, shape: Shape, claimed: int, header_line: int) -> None:
        """`shape` limits the two numbers of a line."""
        self.vertices, self.claimed, self.header_line = max(shape), claimed, header_line
        limits.check_counts(self.vertices, claimed, header_line)
        self.count, self._shape = 0, shape
        self._tails: list[Indices] = []
        self._heads: list[Indices] = []
        self._last_widths = np.zeros(0, np.int32)
        self._last_line = header_line

    def add(self, rows: Rows, skip: Positions | int = 0) -> None:
        """Each row's vertices stand after `skip` other fields."""
        if not len(rows):
            return
        mend = "Complete it, or copy the file again if it is truncated."
        rows.refuse(rows.widths < skip + 2, "the line does not have two vertex numbers", mend)
        self._tails.append(rows.vertices(rows.firsts + skip, self._shape[0]))
        self._heads.append(rows.vertices(rows.firsts + skip + 1, self._shape[1]))
        self.count += len(rows)
        self._last_widths = np.append(self._last_widths, rows.widths[-2:])[-2:]
        self._last_line = int(rows.lines[-1])
        limits.check_counts(self.vertices, self.count, self._last_line)

    def take_arcs(self, ends_with_newline: bool, other_mentions: int = 0) -> tuple[Indices, Indices]:
        if not ends_with_newline and (np.diff(self._last_widths) < 0).any():
            mend = "The file is truncated: copy it again."
            raise InputError("the last line is shorter than the one before", mend, line=self._last_line)
        limits.check_mentioned(self.vertices, 2 * self.count + other_mentions, self.header_line)
        return joined(self._tails), joined(self._heads)

    def count_error(self, plural: str) -> InputError:
        mend = "Copy the file again if it is truncated; else correct the header."
        return InputError(
            f"the header says {self.claimed:,} {plural}, but the file has {self.count:,}",
            mend if self.count < self.claimed else "Correct the header.",
            line=self.header_line,
        )
