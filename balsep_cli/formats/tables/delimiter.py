"""Tells what separates a table's columns. Names may hold any of the other candidates."""

import re
from dataclasses import replace

from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.tables.header import named_header, stated_header
from balsep_cli.formats.tables.sample import DELIMITERS, Row, ids_in, is_number, sample_rows
from balsep_cli.formats.text.rows import BLANKS, Dialect
from balsep_cli.formats.text.source import Source

# What an id looks like when its line was split at the wrong character.
_MISSPLIT = re.compile(r'^"|^[\d.]+\s+[\d.]+(\s|$)|\s\{|[,;]$|,[^\s,]+,\S')
_TAG = re.compile(r"[#%]\w")
_LATER_TAG = re.compile(rb"[#%](?<=[ \t,;].)[^\s#%]")
# How much of the head shows whether semicolons close the lines.
_CLOSING_BYTES = 2**14
_TWO_NUMBERS = re.compile(r"\d+ \d+")


def choose_dialect(source: Source, stated: TableOptions) -> tuple[Dialect, list[Row]]:
    """The dialect, and the first rows as it splits them."""
    last_mark = max(source.head.rfind(b"#"), source.head.rfind(b"%"))
    if _LATER_TAG.search(source.head, 0, last_mark + 2):
        # Where targets are like #tag, sources are too, and their lines are no comments.
        dialect, rows = _best_reading(source, stated, marks_start_names=True)
        tagged = [row for row in rows if any(map(_TAG.match, row.cells[1:2]))]
        if len(tagged) > 1 or any(not _TAG.match(row.cells[0]) for row in tagged):
            return dialect, rows
    return _best_reading(source, stated, marks_start_names=False)


def _best_reading(source: Source, stated: TableOptions, marks_start_names: bool) -> tuple[Dialect, list[Row]]:
    present = [mark for mark in DELIMITERS if mark != BLANKS and mark.encode() in source.head]
    plain = Dialect(quotes=True, marks_start_names=marks_start_names)
    if ";" in present and stated.delimiter != ";" and _semicolons_close_lines(source.head):
        present.remove(";")
        plain = replace(plain, terminator=b";")
    marks = [*present, BLANKS] if stated.delimiter is None else [stated.delimiter]
    dialects = {mark: replace(plain, delimiter=mark) for mark in marks}
    readings = {mark: sample_rows(source, dialect) for mark, dialect in dialects.items()}
    headed = [mark for mark in marks if stated.columns and stated_header(readings[mark], stated.columns)]
    if headed or len(marks) == 1:
        best = (headed or marks)[0]
        return dialects[best], readings[best]
    best = max(present, key=lambda mark: _rank(readings[mark]))
    if best != BLANKS and _blanks_fit_better(best, readings[best], readings[BLANKS]):
        best = BLANKS
    return dialects[best], readings[best]


def _semicolons_close_lines(head: bytes) -> bool:
    """As in `1 2;`, where something else separates the cells."""
    start = head[:_CLOSING_BYTES].split(b"\n")
    lines = [line.strip() for line in start[: max(len(start) - 1, 1)] if line.strip()[:1] not in b"#%"]
    closed = sum(line.endswith(b";") and len(re.split(rb"[\s,|]", line)) > 1 for line in lines)
    return 2 * closed > len(lines) and not any(b";" in line[:-1] for line in lines)


def _rank(rows: list[Row]) -> tuple[bool, int]:
    return named_header(rows) is not None, sum(map(_splits_well, rows))


def _splits_well(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    smells = any(map(_MISSPLIT.search, cells[:2])) or any(map(_TWO_NUMBERS.fullmatch, cells[2:4]))
    return len(cells) > 1 and not smells


def _blanks_fit_better(mark: str, marked: list[Row], spaced: list[Row]) -> bool:
    (headed, clean), (headed_by_blanks, clean_by_blanks) = _rank(marked), _rank(spaced)
    if mark == "\t" and _tabs_are_blanks(marked, headed):
        return True
    if headed:
        return False
    if not clean:
        return any(len(row.cells) > 1 for row in spaced)
    if 2 * clean < clean_by_blanks or (mark == "|" and clean <= clean_by_blanks):
        return True
    # In `a b x,y` the mark belongs to a later column, unless the ids that it would give link up.
    only_later = all(len(row.cells) > 1 and mark not in row.cells[0] + row.cells[1] for row in spaced)
    linked = ids_in(marked, (0, 0)) & ids_in(marked, (1, 1))
    return mark != "\t" and not linked and (only_later or headed_by_blanks)


def _tabs_are_blanks(tabbed: list[Row], headed: bool) -> bool:
    """Whether tabs pad the columns or stand in for spaces, in a file whose ids hold no spaces."""
    paired = [row for row in tabbed if len(row.cells) > 1]
    ids = ids_in(paired[headed:], (0, 1))
    if any(" " in text for text in ids):
        return False
    unsplit = [row.cells[0].split() for row in tabbed if len(row.cells) == 1 and " " in row.cells[0]]
    if headed and all(row.width > 1 for row in tabbed):
        return False
    if any(not ids or set(words[:2]) <= ids or all(map(is_number, words)) for words in unsplit):
        return True
    if headed:
        return False
    if len({row.width for row in paired}) == 1 and 0 < sum("" in row.cells[:2] for row in paired) < len(
        paired
    ):
        # Every row has the same tabs, so some cells are empty.
        return False
    padded = any("" in row.cells[:2] for row in paired[1:])
    return padded or all(map(is_number, ids)) or any(ids & set(words[:2]) for words in unsplit)
