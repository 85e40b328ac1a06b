"""The errors that a user can cause and mend."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self


class Option(NamedTuple):
    """An option that a message names, by its keyword, and perhaps the value to give it."""

    name: str
    value: str | int | bool | tuple[int, ...] | None = None

    def as_flag(self) -> str:
        flag = "-c" if self.name == "balance" else "--" + self.name.replace("_", "-")
        if self.value is None or self.value is True:
            return flag
        if self.value is False:
            return f"--no-{flag[2:]}"
        return f"{flag} {','.join(map(str, self.value)) if isinstance(self.value, tuple) else self.value}"

    def as_keyword(self) -> str:
        value = f'"{self.value}"' if isinstance(self.value, str) else "" if self.value is None else self.value
        return f"{self.name}={value}"


class Message(str):
    """Text that names options. It reads as the command's flags, and `in_keywords` gives the library's form.

    Each {} in the template takes one part. The user's own text is always a part, never in the template.
    """

    template: str
    parts: tuple[str | Option, ...]

    def __new__(cls, template: str, *parts: str | Option) -> Self:
        flags = (part.as_flag() if isinstance(part, Option) else part for part in parts)
        message = super().__new__(cls, template.format(*flags))
        message.template, message.parts = template, parts
        return message

    def __getnewargs__(self) -> tuple[str, *tuple[str | Option, ...]]:  # type: ignore[override]
        return self.template, *self.parts


def sentences(*parts: str | None) -> Message:
    """Those that are given, as one message."""
    given = list(filter(None, parts))
    return Message(" ".join(["{}"] * len(given)), *given)


def in_keywords(text: str | Option) -> str:
    if isinstance(text, Message):
        return text.template.format(*map(in_keywords, text.parts))
    return text.as_keyword() if isinstance(text, Option) else text


class InputError(ValueError):
    """Bad input or a bad option. The message names the file, the line, the cause and the mend."""

    def __init__(
        self, cause: str, mend: str | None = None, source: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, mend, source, line)
        self.cause, self.mend, self.source, self.line = cause, mend, source, line

    @property
    def message(self) -> Message:
        place = ", ".join(filter(None, [self.source, f"line {self.line}" if self.line else None]))
        text = Message("{}: {}", place, self.cause) if place else Message("{}", self.cause)
        return Message("{}. {}", text, self.mend) if self.mend else text

    def __str__(self) -> str:
        return str(self.message)


class NotAGraphError(InputError):
    """The file seems to be something other than one graph, such as a note, and not a graph with a fault."""


class NotSquareError(InputError):
    """A matrix that is no graph, though its rows or its columns can be ordered."""


def missing_extra(purpose: str, extra: str, *packages: str) -> InputError:
    return InputError(
        f"{purpose} needs the package{'s' * (len(packages) > 1)} {' and '.join(packages)}",
        f'Install the extra "{extra}": pip install ".[{extra}]" in balsep\'s source folder, '
        f"or pip install {' '.join(packages)}",
    )


@contextmanager
def errors_in_keywords() -> Iterator[None]:
    """An error names options as the command's flags. The library's name its keywords."""
    try:
        yield
    except InputError as error:
        mend = error.mend and in_keywords(error.mend)
        raise type(error)(in_keywords(error.cause), mend, error.source, error.line) from None
