"""Fortran's formats for whole numbers, such as (16I5) or (1P,2X,5(I7,1X)): where each field stands."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

# An item, after its repeat count or scale factor. Commas only part the items.
_ITEM = re.compile(rb",*+[+-]?(\d{0,3})(?:I([1-9]\d?)(?:\.\d+)?|TR(\d{1,3})|([(X)P]))")
# Cards have 80 columns, but not every writer keeps to that.
_MAX_COLUMNS = 10_000
# A line's layout has a letter for each column: of a field, of a field's last digit, or skipped.
_INSIDE, _LAST, _SKIPPED = "iIx"


class CardFormat(NamedTuple):
    """The layouts of the first line and of the later ones, which start again at the format's last group."""

    first: str
    later: str

    def parted(self, lines: list[bytes]) -> bytes:
        """The fields' text with line feeds between, or nothing if the lines do not follow the format."""
        return _parted(lines[:1], self.first) + _parted(lines[1:], self.later)


def integer_formats(line: bytes) -> Iterator[CardFormat]:
    """Those that stand in a row at the start of the line."""
    text, at = b"".join(line.upper().split()), 0
    groups: list[tuple[int, str]] = []  # for each open bracket, its repeat count and the layout before it
    layout, restart = "", 0
    while (item := _ITEM.match(text, at)) and len(layout) <= _MAX_COLUMNS:
        at, count, mark = item.end(), int(item[1] or 1), item[4]
        if mark == b"(":
            restart = len(layout) if len(groups) == 1 else restart
            groups.append((count, layout))
            layout = ""
        elif not groups:
            return
        elif mark == b")":
            count, before = groups.pop()
            layout = before + count * layout
            if not groups:
                yield CardFormat(layout, layout[restart:])
                layout, restart = "", 0
        elif item[2]:
            layout += count * _LAST.rjust(int(item[2]), _INSIDE)
        elif mark != b"P":
            layout += int(item[3] or count) * _SKIPPED


def _parted(lines: list[bytes], layout: str) -> bytes:
    width = len(layout := layout.rstrip(_SKIPPED))
    if not lines or not 0 < width <= _MAX_COLUMNS or any(len(line) < width for line in lines[:-1]):
        return b""
    # Numbers stand at the right of their fields, so a line that ends inside one was cut or shifted.
    if layout[: len(lines[-1].rstrip())].endswith(_INSIDE):
        return b""
    cards = np.frombuffer(b"".join(line[:width].ljust(width) + b"\n" for line in lines), np.uint8)
    columns = [
        place
        for field in re.finditer(f"{_INSIDE}*{_LAST}", layout)
        for place in (*range(*field.span()), width)
    ]
    return cards.reshape(-1, width + 1)[:, columns].tobytes()
