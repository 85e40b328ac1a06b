"""The two streams: data goes to standard output, and everything for people to standard error."""

import os
import re
import sys
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TextIO, cast

import click

from balsep_cli.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

EXIT_NO, EXIT_BAD_INPUT = 1, 2
# In a log file a long line is better than a folded one.
_LOG_WIDTH = 400
_LABEL_WIDTH = 11
# Control characters, direction overrides, and the stand-ins for a file name's undecodable bytes.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with anything escaped that a terminal would obey."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def _styled(text: str, stream: TextIO, **style: Any) -> str:
    return click.style(text, **style) if is_terminal(stream) and not os.environ.get("NO_COLOR") else text


def say(text: str, label: str = "", **style: Any) -> None:
    write_stderr(f"{label and _styled(label, sys.stderr, **style)}{printable(text)}\n")


def write_stderr(text: str) -> None:
    _write(sys.stderr, text)


def _write(stream: TextIO | None, text: str) -> None:
    """A run does not fail for want of a place to talk."""
    if stream is not None:
        try:
            stream.write(text)
            stream.flush()
        except OSError:
            discard(2)


def error(text: str) -> None:
    say(text, "Error: ", fg="red", bold=True)


def warn(*warnings: str) -> None:
    for warning in warnings:
        say(warning, "Warning: ", fg="yellow")


def say_rows(rows: Iterable[tuple[str, str]]) -> None:
    """On a terminal a long row is folded between words, as the terminal would fold it inside a number."""
    room = max(_columns() - _LABEL_WIDTH, 1)
    for label, text in rows:
        lines = [printable(text)]
        if is_terminal(sys.stderr):
            lines = textwrap.wrap(lines[0], room, break_long_words=False, break_on_hyphens=False)
        for number, line in enumerate(lines):
            say(line, ("" if number else label).ljust(_LABEL_WIDTH), bold=True)


def _columns() -> int:
    try:
        return os.get_terminal_size(2).columns or _LOG_WIDTH
    except OSError:
        return _LOG_WIDTH


def print_rows(rows: Iterable[tuple[str, str]]) -> None:
    """Labelled lines on standard output, for the commands whose report is their data."""
    lines = (
        f"{_styled(label.ljust(_LABEL_WIDTH), sys.stdout, bold=True)}{printable(text)}\n"
        for label, text in rows
    )
    write_stdout("".join(lines).encode())


def print_json(record: Mapping[str, Any]) -> None:
    write_stdout(json_line(record))


def json_line(record: Mapping[str, Any]) -> bytes:
    import json

    return json.dumps(record, allow_nan=False).encode() + b"\n"


def write_stdout(data: bytes) -> None:
    """A reader that has gone, as `head` does, is no error."""
    if sys.stdout is None:
        raise InputError("standard output is closed")
    try:
        rest = memoryview(data)
        while rest:  # An unbuffered stream may take only a part.
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except OSError as failure:
        discard(1)
        if not isinstance(failure, BrokenPipeError):
            raise InputError(f"cannot write to standard output: {failure.strerror}") from None


def discard(descriptor: int) -> None:
    """Sends what is still buffered nowhere, or Python would complain of it on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


class _Forgiving:
    """A stream whose writes never fail. After a hang-up they would, before the answer is written."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> None:
        _write(self._stream, text)

    def flush(self) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def console() -> "Console":
    """A rich console on standard error that takes all text literally."""
    from rich.console import Console

    live = is_terminal(sys.stderr)
    return Console(
        file=cast(TextIO, _Forgiving(sys.stderr)),
        markup=False,
        emoji=False,
        highlight=False,
        color_system="auto" if live and not os.environ.get("NO_COLOR") else None,
        width=None if live else _LOG_WIDTH,
    )
