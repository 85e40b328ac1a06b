"""What kind of thing a table's cells hold."""

import re
from collections import Counter
from collections.abc import Collection
from typing import Literal

from balsep_cli.formats.tables.sample import Row, is_number

Kind = Literal["whole", "fraction", "date", "word", "empty"]

_WHOLE = re.compile(r"[+-]?\d+(\.0*)?|\d\.\d+[eE]\+\d+")
_DAY = r"\d{4}[-/]\d\d?([-/]\d\d?)?|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?"
_DATE = re.compile(rf"({_DAY}|\d\d?:\d\d(:[\d.]+)?)([T +][\d:.+\-Z ]*([AP]M|UTC)?)?")
# A year, a day without marks, or seconds or milliseconds since 1970.
_NUMERIC_TIME = re.compile(r"(1[89]|20)\d\d([01]\d[0-3]\d)?|1\d{9}(\d{3})?")
_ZERO = re.compile(r"(0([.,]0*)?([eE]\+00)?)?")
_LIST_PART = re.compile(r"[^\s,;|\[\]{}']+")


def kind_of(text: str) -> Kind:
    if not text:
        return "empty"
    if text.isdecimal():
        return "whole"
    if is_number(text):
        return "whole" if _WHOLE.fullmatch(text) else "fraction"
    return "date" if _DATE.fullmatch(text) else "word"


def column_kind(texts: Collection[str]) -> Kind:
    """The commonest kind. Whole numbers among fractions count as such."""
    kinds = Counter(kind_of(text) for text in texts if text)
    kind: Kind = max(kinds, key=kinds.__getitem__, default="empty")
    return "fraction" if kind == "whole" and kinds["fraction"] else kind


def is_zero(text: str) -> bool:
    """An empty cell of a matrix is zero too."""
    return _ZERO.fullmatch(text) is not None


def are_times(texts: Collection[str]) -> bool:
    return bool(texts) and all(_DATE.fullmatch(text) or _NUMERIC_TIME.fullmatch(text) for text in texts)


def lists_in_cells(rows: list[Row]) -> bool:
    """Whether the second column holds lists of the ids in the first, such as `2,3` or `['a', 'b']`."""
    firsts = {row.cells[0] for row in rows if len(row.cells) > 1}
    seconds = [row.cells[1] for row in rows if len(row.cells) == 2 and not row.cells[1].isalnum()]
    lists = [parts for parts in map(_LIST_PART.findall, seconds) if len(parts) > 1]
    if not lists or 2 * len(firsts) < len(rows) or any(len(_LIST_PART.findall(text)) > 1 for text in firsts):
        return False
    parts = [part for each in lists for part in each]
    many_numbers = all(map(str.isdecimal, parts)) and max(map(len, lists)) > 2
    return many_numbers or 2 * sum(part in firsts for part in parts) > len(parts)
