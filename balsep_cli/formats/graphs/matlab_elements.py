"""Makes a MATLAB file safe to hand to SciPy, which unpacks any size and crashes on a wrong type code."""

import math
import struct
import zlib
from collections.abc import Iterator

from balsep_cli.formats.text.compression import CHUNK_BYTES, Budget

_HEADER_BYTES, _TAG_BYTES = 128, 8
# The type codes of elements.
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# The classes of matrices: those that hold others, and how many elements the rest have when they are real.
_CELL, _STRUCT, _OBJECT = 1, 2, 3
_ELEMENTS = {5: 6} | dict.fromkeys([4, *range(6, 16)], 4)
_COMPLEX_FLAG = 0x800


def checked_and_unpacked(data: bytes, budget: Budget) -> bytes:
    """The same file without compression. Raises ValueError, struct.error or zlib.error if it is damaged."""
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    parts = [data[:_HEADER_BYTES]]
    for kind, content in _elements(memoryview(data)[_HEADER_BYTES:], order):
        packed = kind == _COMPRESSED
        for _, matrix in _elements(_unpacked(content, budget), order) if packed else [(kind, content)]:
            _check_matrix(matrix, order)
            parts += struct.pack(f"{order}II", _MATRIX, len(matrix)), bytes(matrix)
    return b"".join(parts)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + _TAG_BYTES <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start, at = at + _TAG_BYTES, at + _TAG_BYTES + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:  # Up to four bytes fit into the tag itself.
            kind, size, start, at = kind & 0xFFFF, kind >> 16, start - 4, start
        if start + size > len(data):
            raise ValueError("an element is longer than what holds it")
        yield kind, data[start : start + size]


def _unpacked(packed: memoryview, budget: Budget) -> memoryview:
    unpacker, plain = zlib.decompressobj(), bytearray()
    # Deflate expands about a thousand times at most, which bounds each step.
    for start in range(0, len(packed), step := CHUNK_BYTES // 16):
        budget.spend(len(more := unpacker.decompress(packed[start : start + step])))
        plain += more
    if not unpacker.eof:
        raise ValueError("a compressed variable stops before its end")
    return memoryview(plain)


def _check_matrix(matrix: memoryview, order: str) -> None:
    if not (elements := list(_elements(matrix, order))):
        return
    [flags] = struct.unpack_from(f"{order}I", elements[0][1])
    kinds = {kind for kind, _ in elements}
    if due := _ELEMENTS.get(flags & 0xFF):
        if len(elements) != due + bool(flags & _COMPLEX_FLAG) or not kinds <= _PLAIN:
            raise ValueError("a matrix has the wrong parts")
    elif flags & 0xFF in (_CELL, _STRUCT, _OBJECT):
        shape = elements[1][1]
        if math.prod(struct.unpack(f"{order}{len(shape) // 4}I", shape)) > len(matrix):
            raise ValueError("an array claims more cells than it holds")
    for kind, content in elements:
        if kind == _MATRIX:
            _check_matrix(content, order)
