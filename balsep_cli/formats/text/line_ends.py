"""Turns every line end into a line feed, and remembers what it was, as a quoted id keeps its own."""

import re
from bisect import bisect_right

from balsep_cli.formats.text.kernels import count_byte

# CR CR LF is a CRLF that was converted twice.
_ENDS = b"\r\r\n", b"\r\n", b"\r", b"\n"
_ANY_END = b"|".join(_ENDS)


class LineEnds:
    """`line` is the number of the line that the next chunk starts in."""

    def __init__(self) -> None:
        self.line = 1
        self.has_returns = False
        # For each chunk, its first line, and the place in _ENDS of each line's end or of the one for all.
        self._firsts: list[int] = []
        self._kinds: list[bytes] = []

    def unified(self, chunk: bytes) -> bytes:
        """The chunk must not end inside a line end."""
        text, lines, kinds = chunk, count_byte(chunk, ord("\n")), bytes([_ENDS.index(b"\n")])
        if b"\r" in chunk:
            self.has_returns = True
            text, kinds = _unified(chunk, lines)
            lines = count_byte(text, ord("\n"))
        self._firsts.append(self.line)
        self._kinds.append(kinds)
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


def _unified(chunk: bytes, feeds: int) -> tuple[bytes, bytes]:
    """The text, and the kinds of its line ends. Nearly always they are of one kind."""
    returns = count_byte(chunk, ord("\r"))
    end = b"\r" if not feeds else b"\r\n" if returns == feeds else b"\r\r\n"
    text = chunk.replace(end, b"\n")
    if b"\r" not in text and (not feeds or returns == feeds * end.count(b"\r")):
        return text, bytes([_ENDS.index(end)])
    return re.sub(_ANY_END, b"\n", chunk), bytes(map(_ENDS.index, re.findall(_ANY_END, chunk)))
