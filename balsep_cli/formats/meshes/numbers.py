"""A run of numbers, in text or in binary, that is read in the same way and never past its end."""

import re
from abc import ABC, abstractmethod
from array import array
from collections.abc import Sequence

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.errors import InputError
from balsep_cli.formats.text.compression import CHUNK_BYTES
from balsep_cli.formats.text.rows import REAL, WORD, Dialect, read_rows, runs
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import quoted

MEND = "Export the mesh again, or copy the file again if it is truncated."
# The kinds of number, as NumPy spells them.
KINDS = "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"
# A record's field has a kind. A list also has the kind of the length that precedes it.
RecordField = tuple[str, str | None]


class Numbers(ABC):
    """A place counts numbers in text, where kinds mean nothing, and bytes in binary. `at` is the next."""

    at = 0
    size: int

    @abstractmethod
    def view(self, kind: str) -> np.ndarray:
        """The number of this kind that starts at each place."""

    @abstractmethod
    def width(self, kind: str) -> int: ...

    def fault(self, cause: str, place: int) -> InputError:
        return InputError(cause, MEND)

    def skip(self, places: int) -> int:
        """Returns the first of the places."""
        if not 0 <= places <= self.size - self.at:
            raise self.fault("the mesh holds fewer numbers than its counts say", self.size)
        self.at += places
        return self.at - places

    def finish(self) -> None:
        if self.at < self.size:
            raise self.fault("the mesh holds more numbers than its counts say", self.at)

    def places(self, count: int, kind: str) -> Amounts:
        """Where the next numbers stand."""
        return np.arange(self.skip(count * self.width(kind)), self.at, self.width(kind))

    def take(self, count: int, kind: str) -> Amounts:
        return self.wholes(self.places(count, kind), kind)

    def count(self, kind: str) -> int:
        """The next number, which must be whole and not negative."""
        value = self.view(kind).item(place := self.skip(self.width(kind)))
        if not (value >= 0 and value % 1 == 0):
            raise self.fault(f"{self._shown(place, kind)} stands where a count should", place)
        return int(value)

    def reals(self, places: np.ndarray, kind: str) -> np.ndarray:
        values: np.ndarray = self.view(kind)[places]
        self._require(np.isfinite(values), places, kind, "a finite number")
        return values.astype(float)

    def wholes(self, places: np.ndarray, kind: str) -> Amounts:
        values = self.reals(places, kind)
        self._require((values == np.floor(values)) & (abs(values) < 2**53), places, kind, "a whole number")
        return values.astype(np.int64)

    def records(self, count: int, fields: Sequence[RecordField]) -> list[tuple[Amounts, Amounts]]:
        """For each field: where its values start in each record, and how many they are."""
        widths = [self.width(kind) for kind, _ in fields]
        if not any(length for _, length in fields):
            firsts = np.arange(self.skip(count * sum(widths)), self.at, sum(widths) or 1)
            ones = np.broadcast_to(np.int64(1), len(firsts))
            return [(firsts + before, ones) for before in np.cumsum([0, *widths])[:-1]]
        found = array("q")
        for _ in range(count):
            for (_, length), width in zip(fields, widths, strict=True):
                size = self.count(length) if length else 1
                found.extend((self.skip(size * width), size))
        table = np.frombuffer(found, np.int64).reshape(count, len(fields), 2)
        return [(table[:, k, 0], table[:, k, 1]) for k in range(len(fields))]

    def lists(self, firsts: np.ndarray, sizes: np.ndarray, kind: str) -> Amounts:
        """The whole numbers of the lists that start at these places, one list after another."""
        return self.wholes(runs(firsts, sizes, self.width(kind)), kind)

    def _require(self, good: np.ndarray, places: np.ndarray, kind: str, what: str) -> None:
        if not good.all():
            place = int(places.flat[good.argmin()])
            raise self.fault(f"{self._shown(place, kind)} stands where {what} should", place)

    def _shown(self, place: int, kind: str) -> str:
        return f"{self.view(kind)[place]:g}"


class Binary(Numbers):
    def __init__(self, data: bytes | memoryview, order: str) -> None:
        self.size, self._data, self._order = len(data), data, order
        self._views: dict[str, np.ndarray] = {}

    def view(self, kind: str) -> np.ndarray:
        if kind not in self._views:
            length = max(len(self._data) - self.width(kind) + 1, 0)
            self._views[kind] = np.ndarray(length, self._order + kind, self._data, strides=1)
        return self._views[kind]

    def width(self, kind: str) -> int:
        return int(kind[1])


class Text(Numbers):
    """The `words` stand at `word_places`, as NaN. Each line that is not blank is a row, as in `Rows`."""

    def __init__(self, data: bytes, first_line: int | None = 1) -> None:
        self._first_line = first_line
        if not data.isascii():
            data = data.decode(errors="replace").encode()
        chunks = (data[at : at + CHUNK_BYTES] for at in range(0, len(data), CHUNK_BYTES))
        self.words: list[str] = []
        values, widths, lines = [np.empty(0)], [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        for rows in read_rows(Source(chunks), Dialect(marks=b"#")):
            numbers = rows.numbers[:-1]
            values.append(np.where(numbers == WORD, np.nan, numbers))
            values[-1][numbers == REAL] = _floats(rows.texts(np.flatnonzero(numbers == REAL)))
            self.words += rows.texts(np.flatnonzero(numbers == WORD))
            widths.append(rows.widths[rows.widths > 0].astype(np.int64))
            lines.append(rows.lines[rows.widths > 0])
        self.values, self.widths, self._lines = (np.concatenate(each) for each in (values, widths, lines))
        self.size = len(self.values)
        self.firsts = np.asarray(np.cumsum(self.widths) - self.widths, np.int64)
        self.word_places = np.flatnonzero(np.isnan(self.values))

    def view(self, kind: str) -> np.ndarray:
        return self.values

    def width(self, kind: str) -> int:
        return 1

    def fault(self, cause: str, place: int) -> InputError:
        row = np.searchsorted(self.firsts, place, side="right") - 1
        line = int(self._lines[row]) + self._first_line - 1 if self._first_line and row >= 0 else None
        return InputError(cause, MEND, line=line)

    def _shown(self, place: int, kind: str) -> str:
        if np.isnan(self.values[place]):
            return quoted(self.words[np.searchsorted(self.word_places, place)])
        return super()._shown(place, kind)


def _floats(texts: list[str]) -> np.ndarray:
    try:
        return np.array(texts, float)
    except ValueError:
        # Fortran writes 1.5D0.
        return np.array([re.sub("[dD]", "e", text) for text in texts], float)


def section(data: bytes, start: int, end: int, order: str | None) -> Numbers:
    """The numbers in this part of a file. They are text where there is no byte order."""
    if order:
        return Binary(memoryview(data)[start:end], order)
    return Text(data[start:end], data.count(b"\n", 0, start) + 1)
