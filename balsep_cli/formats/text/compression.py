"""gzip, bzip2 and xz: known by content when reading, and by the file's name when writing."""

import importlib
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from balsep_cli.errors import InputError
from balsep_cli.formats import limits

# Small enough that a chunk's tokens stay in the cache, large enough that Python's overhead vanishes.
CHUNK_BYTES = 2**18

MODULES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_MAGIC = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "lzma": rb"\xfd7zXZ\x00"}
_MAGIC_BYTES = 10
# Downloads are sometimes compressed twice.
_MAX_LAYERS = 2


def compress_for(path: str | os.PathLike[str], data: bytes) -> bytes:
    """`data`, compressed if the name asks for it. The same data gives the same bytes."""
    module = MODULES.get(os.path.splitext(path)[1].lower())
    if module is None:
        return data
    options = {"mtime": 0, "compresslevel": 6} if module == "gzip" else {}
    return bytes(importlib.import_module(module).compress(data, **options))


class _Peeked:
    """A stream whose first bytes can be looked at without seeking, and which counts the bytes read."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.start = stream.read(_MAGIC_BYTES)
        self.count = 0

    def read(self, size: int) -> bytes:
        data = self.start[self.count : self.count + size]
        data += self._stream.read(size - len(data))
        self.count += len(data)
        return data

    def seekable(self) -> bool:
        return False


def decompressed_chunks(stream: BinaryIO) -> Iterator[bytes]:
    raw = plain = _Peeked(stream)
    try:
        for _ in range(_MAX_LAYERS):
            if module := next((name for name, magic in _MAGIC.items() if re.match(magic, plain.start)), None):
                plain = _Peeked(importlib.import_module(module).open(plain))
        while chunk := plain.read(CHUNK_BYTES):
            _check_size(raw.count, plain.count)
            yield chunk
    except EOFError:
        raise InputError("the compressed file is truncated", "Copy or download it again.") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        if isinstance(error, OSError) and error.errno:
            raise
        raise InputError(f"the compressed data is damaged ({error})", "Copy or download it again.") from None


def _check_size(stored: int, plain: int) -> None:
    if plain > limits.MAX_TEXT_BYTES:
        raise InputError(
            f"the text is longer than the limit of {limits.MAX_TEXT_BYTES // 2**30} GiB",
            "Use a smaller graph.",
        )
    if plain > max(limits.EXPANSION_ALLOWANCE, limits.MAX_EXPANSION * stored):
        raise InputError(
            f"the file decompresses to more than the limit of {limits.MAX_EXPANSION} times its size",
            "If it really is a graph, decompress it first.",
        )
