"""What kind of thing a table's cells hold."""

import re
from collections import Counter
from collections.abc import Collection
from typing import Literal

CellKind = Literal["whole", "fraction", "date", "word", "empty"]

# What programs write where they have no value.
MISSING_MARKS = "NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "inf", "None", "NULL", "null", "\\N"
_MISSING = set(map(str.lower, MISSING_MARKS))
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)([eE][+-]?\d+)?")
_WHOLE = re.compile(r"[+-]?\d+(\.0*)?|\d\.\d+[eE]\+\d+")
_DAY = r"\d{4}[-/]\d\d?([-/]\d\d?)?|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?"
_DATE = re.compile(rf"({_DAY}|\d\d?:\d\d(:[\d.]+)?)([T +][\d:.+\-Z ]*([AP]M|UTC)?)?")
# A year, a day without marks, or seconds or milliseconds since 1970.
_NUMERIC_TIME = re.compile(r"(1[89]|20)\d\d([01]\d[0-3]\d)?|1\d{9}(\d{3})?")


def is_number(text: str) -> bool:
    return text.isdecimal() or _NUMBER.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def kind_of(text: str) -> CellKind:
    if not text:
        return "empty"
    if is_number(text):
        return "whole" if _WHOLE.fullmatch(text) else "fraction"
    return "date" if _DATE.fullmatch(text) else "word"


def column_kind(texts: Collection[str]) -> CellKind:
    """The commonest kind. Whole numbers among fractions count as such."""
    kinds = Counter(map(kind_of, filter(None, texts)))
    kind: CellKind = max(kinds, key=kinds.__getitem__, default="empty")
    return "fraction" if kind == "whole" and kinds["fraction"] else kind


def are_times(texts: Collection[str]) -> bool:
    return bool(texts) and all(_DATE.fullmatch(text) or _NUMERIC_TIME.fullmatch(text) for text in texts)


def by_size(number: str) -> tuple[int, str]:
    """Orders whole numbers of any length."""
    return len(number), number


def plain_name(heading: str) -> str:
    """`Source_ID` and `source id` are the same heading."""
    return re.sub(r"[\W_]", "", heading.lower())


def are_column_numbers(cells: list[str], width: int) -> bool:
    """pandas heads columns that have no names 0, 1 and so on."""
    return cells == list(map(str, range(width)))
