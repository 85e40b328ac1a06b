"""Finds the numeric matrices in a MATLAB file. SciPy's reader trusts the file, and crashes on a wrong one."""

import math
import struct
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats.graphs.matrices import (
    Places,
    Shape,
    compressed_pattern,
    dense_pattern,
    listed_pattern,
    require_values,
)
from balsep_cli.formats.text.compression import CHUNK_BYTES, COPY_AGAIN, ByteBudget, damage_named

_HEADER_BYTES, _TAG_BYTES = 128, 8
# The type codes of elements. Text is read as its code units.
_MATRIX, _COMPRESSED = 14, 15
_NUMBERS = dict(zip([1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16], "bBhHiIfdqQB", strict=True))
# The classes of arrays. Those after the numeric ones, such as functions and objects, are undocumented.
_STRUCT, _SPARSE, _LAST_NUMERIC = 2, 5, 15
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200
# Version 4 has a header of five numbers. The decimal digits of the first say how the values are stored.
_V4_HEADER_BYTES, _V4_NUMBERS = 20, "dfihHB"
_V4_DENSE, _V4_SPARSE = 0, 2


class Matrix(NamedTuple):
    """`pattern` checks its entries."""

    shape: Shape
    sparse: bool
    pattern: Callable[[], Places]


class _Element(NamedTuple):
    kind: int
    content: memoryview
    order: str

    def numbers(self) -> np.ndarray:
        if self.kind not in _NUMBERS or len(self.content) % np.dtype(_NUMBERS[self.kind]).itemsize:
            raise _damaged("an element has the wrong type")
        return np.frombuffer(self.content, self.order + _NUMBERS[self.kind])

    def counts(self, least: int) -> list[int]:
        counts = self.numbers()[:64]
        if len(counts) < least or counts.dtype.kind == "f" or counts.min() < 0:
            raise _damaged("an array's header is not valid")
        return list(map(int, counts))


def matrices_in(data: bytes, budget: ByteBudget) -> Iterator[tuple[str, Matrix]]:
    """Those among the variables, and among the fields of the variables that are structures."""
    if 0 in data[:4]:
        yield from _version_4(memoryview(data))
        return
    if (order := {b"IM": "<", b"MI": ">"}.get(data[_HEADER_BYTES - 2 : _HEADER_BYTES])) is None:
        raise _damaged("its header does not give the order of its bytes")
    for element in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if element.kind == _COMPRESSED:
            element = _Element(_MATRIX, _unpacked(element.content, budget)[_TAG_BYTES:], order)
        yield from _matrices(element)


def _damaged(fault: str) -> InputError:
    return InputError(f"the MATLAB file is damaged or truncated ({fault})", COPY_AGAIN)


def _name(text: memoryview) -> str:
    return bytes(text).partition(b"\0")[0].decode(errors="replace")


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    at = 0
    while at + _TAG_BYTES <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind == _MATRIX and size % 8 == 4:  # Octave counts too much for a column of very short texts.
            size -= 4
        start, at = at + _TAG_BYTES, at + _TAG_BYTES + size + (0 if kind == _COMPRESSED else -size % 8)
        room = len(data) - start
        if kind >> 16:  # Up to four bytes fit into the tag itself.
            kind, size, start, at, room = kind & 0xFFFF, kind >> 16, start - 4, start, 4
        if size > room:
            raise _damaged("an element is longer than what holds it")
        yield _Element(kind, data[start : start + size], order)


def _next(elements: Iterator[_Element]) -> _Element:
    if (element := next(elements, None)) is None:
        raise _damaged("an array lacks a part")
    return element


def _unpacked(packed: memoryview, budget: ByteBudget) -> memoryview:
    unpacker, plain = zlib.decompressobj(), bytearray()
    with damage_named():
        # Deflate expands about a thousand times at most, which bounds each step.
        for start in range(0, len(packed), step := CHUNK_BYTES // 16):
            budget.spend(len(more := unpacker.decompress(packed[start : start + step])))
            plain += more
            if unpacker.eof:
                return memoryview(plain)
        raise EOFError


def _matrices(array: _Element, field: str | None = None) -> Iterator[tuple[str, Matrix]]:
    if array.kind != _MATRIX:
        raise _damaged("a variable is not an array")
    if not array.content:
        return
    parts = _elements(array.content, array.order)
    flags = _next(parts).counts(1)[0]
    if (kind := flags & 0xFF) > _LAST_NUMERIC:
        return
    shape, name = _next(parts).counts(2), _name(_next(parts).content)
    if kind == _STRUCT and math.prod(shape) == 1 and field is None:
        width, names = max(_next(parts).counts(1)[0], 1), _next(parts).content
        for start in range(0, len(names), width):
            yield from _matrices(_next(parts), f"{name}.{_name(names[start : start + width])}")
    elif kind >= _SPARSE and len(shape) == 2:
        arrays = list(islice(parts, 5))
        # Octave gives a sparse logical matrix the class of a dense one.
        sparse = kind == _SPARSE or bool(flags & _LOGICAL_FLAG and len(arrays) == 3)
        if len(arrays) != 1 + 2 * sparse + bool(flags & _COMPLEX_FLAG):
            raise _damaged("a matrix has the wrong parts")
        pattern = partial(_sparse if sparse else _dense, (shape[0], shape[1]), arrays)
        yield field or name, Matrix((shape[0], shape[1]), sparse, pattern)


def _sparse(shape: Shape, arrays: list[_Element]) -> Places:
    indices, starts, *values = arrays
    columns, rows = compressed_pattern(shape[::-1], starts.numbers(), indices.numbers())
    for part in values:
        # MATLAB calls logical values doubles, and then stores a byte for each.
        require_values(len(part.content) if part.kind in _NUMBERS else 0, len(rows))
    return rows, columns


def _dense(shape: Shape, arrays: list[_Element]) -> Places:
    return _by_columns(shape, [part.numbers() for part in arrays])


def _by_columns(shape: Shape, parts: list[np.ndarray]) -> Places:
    """From the real parts, and perhaps the imaginary ones."""
    if any(len(part) != math.prod(shape) for part in parts):
        raise _damaged("a matrix has the wrong number of values")
    # Arithmetic would warn of a signalling NaN.
    values = parts[0] if len(parts) == 1 else np.where(parts[0] == 0, parts[1], parts[0])
    columns, rows = dense_pattern(values.reshape(shape[::-1]))
    return rows, columns


def _version_4(data: memoryview) -> Iterator[tuple[str, Matrix]]:
    while len(data) >= _V4_HEADER_BYTES:
        order = "<" if data[3] == 0 else ">"
        code, height, width, imaginary, name_bytes = struct.unpack_from(f"{order}5I", data)
        number, kind = divmod(code - (1000 if order == ">" else 0), 10)
        if not 0 <= number < len(_V4_NUMBERS) or kind > _V4_SPARSE or imaginary > 1 or not name_bytes:
            raise _damaged("a variable's header is not valid")
        dtype, start = np.dtype(order + _V4_NUMBERS[number]), _V4_HEADER_BYTES + name_bytes
        # A sparse matrix has its imaginary parts in a fourth column.
        parts = 1 if kind == _V4_SPARSE else 1 + imaginary
        if (end := start + parts * height * width * dtype.itemsize) > len(data):
            raise _damaged("a variable is longer than the file")
        name, values = _name(data[_V4_HEADER_BYTES:start]), np.frombuffer(data[start:end], dtype)
        if kind == _V4_SPARSE:
            yield name, _triplets(values, height, width)
        elif kind == _V4_DENSE:
            yield (
                name,
                Matrix(
                    (height, width), False, partial(_by_columns, (height, width), np.split(values, parts))
                ),
            )
        data = data[end:]


def _triplets(table: np.ndarray, height: int, width: int) -> Matrix:
    """A line for each entry has its row and column from 1, and a last line has the matrix's shape."""
    places = table[: 2 * height]
    with np.errstate(invalid="ignore"):
        whole = places.astype(np.int32)
        if not height or width not in (3, 4) or (whole != places).any() or whole.min() < 0:
            raise _damaged("a sparse matrix is not a table of rows, columns and values")
    rows, columns = whole.reshape(2, height)
    shape = int(rows[-1]), int(columns[-1])
    return Matrix(shape, True, lambda: listed_pattern(shape, rows[:-1] - 1, columns[:-1] - 1))
