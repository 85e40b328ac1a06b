"""Pieces of the readers' messages."""

MEND = "Correct the file, or copy it again if it is truncated."
# A message quotes this much of the user's text at most.
_QUOTED_CHARACTERS = 60


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def quoted(text: str | bytes) -> str:
    """The user's text, shortened, with control characters escaped."""
    if isinstance(text, bytes):
        text = text[: 4 * _QUOTED_CHARACTERS + 4].decode(errors="replace")
    return repr(text if len(text) <= _QUOTED_CHARACTERS else text[:_QUOTED_CHARACTERS] + "...")
