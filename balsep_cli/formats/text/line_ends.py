"""Turns every line end into a line feed, and remembers what it was, as a quoted id keeps its own."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from balsep_cli.formats.text._tokens import count_byte

# CR CR LF is a CRLF that was converted twice.
_ENDS = b"\r\r\n", b"\r\n", b"\r", b"\n"
_ANY_END = re.compile(b"|".join(_ENDS))


class LineEnds:
    """`line` is the number of the line that the next chunk starts in."""

    def __init__(self) -> None:
        self.line = 1
        self.has_returns = False
        # For each chunk, its first line, and the place in _ENDS of each line's end or of the one for all.
        self._firsts: list[int] = []
        self._kinds: list[Sequence[int]] = []

    def unified(self, chunk: bytes) -> bytes:
        """The chunk must not end inside a line end."""
        text, kinds = chunk, [_ENDS.index(b"\n")]
        if b"\r" in chunk:
            self.has_returns = True
            for end in _ENDS[:-1]:
                text = text.replace(end, b"\n")
        lines = count_byte(text, ord("\n"))
        self._firsts.append(self.line)
        self._kinds.append(kinds if text is chunk else _kinds(chunk, lines))
        self.line += lines
        return text

    def restored(self, text: bytes, line: int) -> bytes:
        """Text that starts in this line, with the line ends that the file has."""
        *broken, last = text.split(b"\n")
        return b"".join([*(part + self._end_of(at) for at, part in enumerate(broken, line)), last])

    def _end_of(self, line: int) -> bytes:
        chunk = bisect_right(self._firsts, line) - 1
        kinds = self._kinds[chunk]
        return _ENDS[kinds[min(line - self._firsts[chunk], len(kinds) - 1)]]


def _kinds(chunk: bytes, lines: int) -> Sequence[int]:
    counts = count_byte(chunk, ord("\r")), count_byte(chunk, ord("\n"))
    first = _ANY_END.search(chunk)
    if first and counts == (lines * first[0].count(b"\r"), lines * first[0].count(b"\n")):
        return [_ENDS.index(first[0])]
    return bytes(map(_ENDS.index, _ANY_END.findall(chunk)))
