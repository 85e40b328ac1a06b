"""gzip, bzip2 and xz: known by content when reading, and by the file's name when writing."""

import importlib
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from balsep_cli.errors import InputError
from balsep_cli.formats import limits

# Small enough that a chunk's tokens stay in the cache, large enough that Python's overhead vanishes.
CHUNK_BYTES = 2**18

MODULES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_MAGIC = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "lzma": rb"\xfd7zXZ\x00"}
# A tar archive's header, the longest signature of all.
_START_BYTES = 512
# Downloads are sometimes compressed twice.
_MAX_LAYERS = 2
COPY_AGAIN = "Copy or download it again."


def compress_for(path: str | os.PathLike[str], data: bytes) -> bytes:
    """`data`, compressed if the name asks for it. The same data gives the same bytes."""
    module = MODULES.get(os.path.splitext(path)[1].lower())
    if module is None:
        return data
    options = {"mtime": 0, "compresslevel": 6} if module == "gzip" else {}
    return bytes(importlib.import_module(module).compress(data, **options))


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class ByteBudget:
    """Holds the unpacked bytes within the limits. `stored` counts the bytes that they came from."""

    def __init__(self, stored: Callable[[], int], expansion: int | None = None) -> None:
        self.stored, self._expansion, self._spent = stored, expansion or limits.MAX_EXPANSION, 0

    def refund(self) -> None:
        """For when all that was unpacked has been thrown away."""
        self._spent = 0

    def spend(self, count: int) -> None:
        self._spent += count
        if self._spent > limits.MAX_TEXT_BYTES:
            raise InputError(
                f"the text is longer than the limit of {limits.MAX_TEXT_BYTES // 2**30} GiB",
                "Use a smaller graph.",
            )
        if self._spent > max(limits.EXPANSION_ALLOWANCE, self._expansion * self.stored()):
            raise InputError(
                f"the file decompresses to more than the limit of {self._expansion} times its size",
                "If it really is a graph, decompress it first.",
            )


class Decompressed:
    """A stream's plain bytes, of which `start` holds the first. An archive's members share one budget."""

    def __init__(self, stream: Readable, budget: ByteBudget | None = None) -> None:
        with damage_named():
            raw = plain = _Peeked(stream)
            for _ in range(_MAX_LAYERS):
                if kind := next(
                    (name for name, magic in _MAGIC.items() if re.match(magic, plain.start)), None
                ):
                    gzipped = kind == "gzip"
                    plain = _Peeked(
                        importlib.import_module(kind).open(plain) if gzipped else _Streams(plain, kind)
                    )
        self._plain, self.start = plain, plain.start
        self.budget = budget or ByteBudget(lambda: raw.count)

    def read(self, size: int) -> bytes:
        with damage_named():
            data = self._plain.read(size)
        self.budget.spend(len(data))
        return data

    def chunks(self) -> Iterator[bytes]:
        while chunk := self.read(CHUNK_BYTES):
            yield chunk


class _Peeked:
    """A stream whose first bytes can be looked at without seeking, and which counts the bytes read."""

    def __init__(self, stream: Readable) -> None:
        self._stream = stream
        self.start = stream.read(_START_BYTES)
        self.count = 0

    def read(self, size: int) -> bytes:
        data = self.start[self.count : self.count + size]
        data += self._stream.read(size - len(data))
        self.count += len(data)
        return data

    def seekable(self) -> bool:
        return False


class _Streams:
    """Every stream of a bzip2 or xz file. Python's readers end quietly at padding or at a damaged one."""

    def __init__(self, packed: Readable, kind: str) -> None:
        self._packed = packed
        self._new = importlib.import_module(kind).BZ2Decompressor if kind == "bz2" else lzma.LZMADecompressor
        self._stream = self._new()

    def read(self, size: int) -> bytes:
        parts = []
        while size:
            data = b""
            if self._stream.eof:
                data = self._stream.unused_data.lstrip(b"\0")
                while not data and (more := self._packed.read(CHUNK_BYTES)):
                    data = more.lstrip(b"\0")
                if not data:
                    break
                self._stream = self._new()
            elif self._stream.needs_input and not (data := self._packed.read(CHUNK_BYTES)):
                raise EOFError
            parts.append(self._stream.decompress(data, size))
            size -= len(parts[-1])
        return b"".join(parts)


@contextmanager
def damage_named() -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise InputError("the compressed file is truncated", COPY_AGAIN) from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        if isinstance(error, OSError) and error.errno:
            raise
        raise InputError(f"the compressed data is damaged ({error})", COPY_AGAIN) from None
