"""The errors that a user can cause and mend."""


class InputError(ValueError):
    """Bad input or a bad option. The message names the file, the line, the cause and the mend."""

    def __init__(
        self, cause: str, mend: str | None = None, source: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, mend, source, line)
        self.cause, self.mend, self.source, self.line = cause, mend, source, line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.source, f"line {self.line}" if self.line else None]))
        text = f"{place}: {self.cause}" if place else self.cause
        return f"{text}. {self.mend}" if self.mend else text


class NotAGraphError(InputError):
    """The file seems to be something other than one graph, such as a note, and not a graph with a fault."""
