"""What a user may state about a graph file, in place of what would be worked out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats.wording import quoted
from balsep_cli.settings import PatternName

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": "", " ": "", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class TableOptions:
    """None leaves a thing to be worked out. The empty `delimiter` stands for any run of blanks."""

    columns: tuple[str, ...] | None = None
    header: bool | None = None
    delimiter: str | None = None

    @classmethod
    def parse(
        cls,
        columns: str | Sequence[object] | None = None,
        header: bool | None = None,
        delimiter: str | None = None,
    ) -> "TableOptions":
        return cls(
            None if columns is None else _columns(columns),
            None if header is None else bool(header),
            None if delimiter is None else _delimiter(delimiter),
        )

    def stated(self) -> list[str]:
        return [name for name, value in vars(self).items() if value is not None]


@dataclass(frozen=True)
class ReadOptions:
    """`own_weights` says whether the file's weights count, and `weight_attr` which they are.

    `pattern` says what graph a matrix stands for.
    """

    format: str | None = None
    own_weights: bool = True
    weight_attr: str | None = None
    table: TableOptions = field(default_factory=TableOptions)
    pattern: PatternName = "sum"


def _columns(columns: str | Sequence[object]) -> tuple[str, ...]:
    """An edge has two, and an element may have more."""
    names = [str(name).strip() for name in (columns.split(",") if isinstance(columns, str) else columns)]
    if not 2 <= len(set(names) - {""}) == len(names):
        cause = f"{quoted(','.join(names))} does not name two different columns"
        mend = Message("Give two headings, or two numbers from 1, as in {}.", Option("columns", (2, 3)))
        raise InputError(cause, mend)
    return tuple(names)


def _delimiter(text: str) -> str:
    if text.lower() in _DELIMITER_NAMES:
        return _DELIMITER_NAMES[text.lower()]
    if len(text) != 1 or not text.isascii() or text.isalnum() or text in '"\n\r\0':
        raise InputError(
            f"{quoted(text)} cannot be the delimiter", "Give one mark such as ';', or tab or space."
        )
    return text
