"""The one place where input is opened. Readers see UTF-8 text with line feeds, as a stream."""

import errno
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain
from typing import Any

from balsep_cli.errors import InputError
from balsep_cli.formats import foreign, limits
from balsep_cli.formats.text import tar
from balsep_cli.formats.text.compression import Decompressed
from balsep_cli.formats.text.decoding import decoded_chunks
from balsep_cli.formats.text.kernels import count_byte
from balsep_cli.formats.text.line_ends import LineEnds

PathLike = str | os.PathLike[str]

# How much text the format and the layout are judged by, after the opening comments.
HEAD_BYTES = 2**18
# The head is split several times over, so it skips only this much.
_MAX_OPENING_BYTES = 2**21
_COMMENTS = re.compile(rb"(?:\n+|[ \t]*(?:[#%]|c ).*\n)++")
# MATLAB's files end their header with a version and a byte order. Those of version 4 have no header, and
# start with a variable's type, rows, columns, whether it is complex, the length of its name, and the name.
_CONTAINERS = {
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "parquet": rb"PAR1\x15",
    "tar": rb".{257}ustar(\0|  \0)",
    "mat": rb"MATLAB 5\.0 MAT-file|[^\0]{4}.{120}(\0\x01IM|\x01\0MI)"
    rb"|([\0-4]\0{3}.{8}[\0\x01]\0{3}.\0{3}|\0\0[\x03\x04].{9}\0{3}[\0\x01]\0{3}.)\w+\0",
}


class Source:
    """Text that can be read once. `head` is its start, and `head_is_all` says whether more follows."""

    def __init__(
        self, chunks: Iterable[bytes], warnings: list[str] | None = None, line_ends: LineEnds | None = None
    ) -> None:
        self.line_ends = line_ends or LineEnds()
        self.warnings = [] if warnings is None else warnings
        self.ends_with_newline = True
        self.sampled: dict[object, list[Any]] = {}  # The head's first rows, for each way of splitting it.
        self._rest = iter(chunks)
        self.head, self.head_is_all = b"", True
        comments = 0
        for chunk in self._rest:
            self.head += chunk
            if comments < _MAX_OPENING_BYTES and (found := _COMMENTS.match(self.head, comments)):
                comments = found.end()
            if len(self.head) >= comments + HEAD_BYTES:
                self.head_is_all = False
                break

    def sample(self) -> "Source":
        """The whole lines of the head, as a source of their own."""
        end = len(self.head) if self.head_is_all else self.head.rfind(b"\n") + 1
        sample = Source([])
        sample.head = self.head[:end]
        return sample

    def edited(self, edit: Callable[[bytes], bytes]) -> "Source":
        """The text after a change to each run of whole lines, which must keep their number."""
        return Source((edit(block) for _, block in self.blocks()), self.warnings, self.line_ends)

    def chunks(self) -> Iterator[bytes]:
        return chain([self.head], self._rest)

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """Runs of whole lines, each with the number of its first line. Every line ends in a line feed."""
        line, pending = 1, bytearray()
        for chunk in self.chunks():
            end = chunk.rfind(b"\n") + 1
            if len(pending) + (chunk.find(b"\n") if end else len(chunk)) > limits.MAX_LINE_BYTES:
                raise InputError(
                    f"the line is longer than the limit of {limits.MAX_LINE_BYTES // limits.MIB} MiB",
                    "Check that the file has its line breaks.",
                    line=line,
                )
            if end:
                yield line, b"".join([pending, memoryview(chunk)[:end]])
                line += count_byte(chunk, ord("\n"))
                pending.clear()
            pending += chunk[end:]
        if pending:
            self.ends_with_newline = False
            yield line, bytes(pending + b"\n")


def container_of(stream: Decompressed) -> str | None:
    """Which of the binary formats that may hold a graph this is, if any."""
    if tar.is_header(stream.start):
        return "tar"
    # Most texts are spared compiling the signatures.
    if b"\0" not in stream.start and not stream.start.startswith((b"P", b"M")):
        return None
    return next((name for name, magic in _CONTAINERS.items() if re.match(magic, stream.start, re.S)), None)


def as_text(stream: Decompressed) -> Source:
    foreign.refuse_binary(stream.start)
    if container := container_of(stream):
        raise InputError(f"the file is a {container} file, not text", "Give the text file itself.")
    warnings: list[str] = []
    line_ends = LineEnds()
    source = Source(decoded_chunks(stream.chunks(), warnings, line_ends), warnings, line_ends)
    if source.head.lstrip().startswith(b"```"):
        raise InputError("the file starts with a Markdown fence", "Delete the ``` lines.", line=1)
    return source


@contextmanager
def open_source(path: PathLike, warnings: list[str] | None = None) -> Iterator[Source]:
    """Once the file is read, its warnings are added to `warnings`."""
    with open_bytes(path) as stream:
        yield (source := as_text(stream))
    if warnings is not None:
        warnings += source.warnings


@contextmanager
def open_bytes(path: PathLike) -> Iterator[Decompressed]:
    """Opens a file, a pipe or "-". A failure inside the block leaves as an InputError with its name."""
    piped = os.fspath(path) == "-"
    name = "standard input" if piped else os.fspath(path)
    try:
        if piped and sys.stdin is None:
            raise OSError(errno.EBADF, "it is closed")
        with nullcontext(sys.stdin.buffer) if piped else open(path, "rb") as stream:
            yield Decompressed(stream)
    except InputError as error:
        raise type(error)(error.cause, error.mend, error.source or name, error.line) from None
    except MemoryError:
        raise InputError("memory ran out while reading", "Free some, or use a smaller graph.", name) from None
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        mend = "Free some space." if error.errno == errno.ENOSPC else "Check the path and its permissions."
        raise InputError(f"cannot read the file: {reason}", mend, name) from None
