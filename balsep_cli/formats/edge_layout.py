"""Works out an edge list's delimiter, title, header and columns from its first rows."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from balsep_cli.errors import InputError
from balsep_cli.formats.rows import BLANKS, Dialect
from balsep_cli.formats.source import Source
from balsep_cli.formats.tables import DELIMITERS, MAX_PREAMBLE_ROWS, Row, is_number, plain_name, sample_rows
from balsep_cli.formats.wording import quoted

Columns = tuple[int, int]

_THING = "(?:node|vertex|station|user|gene|protein)?(?:id|name|label|index)?"
# Pairs of headings, the surest first. They match the whole of a `plain_name`.
_END_HEADINGS = [
    (re.compile(f"{_THING}(?:{source}){_THING}"), re.compile(f"{_THING}(?:{target}){_THING}"))
    for source, target in [
        ("sources?|src", "targets?|tgt|trg|dst|dest|destination|sink"),
        ("from", "to"),
        ("origin|orig|start", "destination|dest|end"),
        ("tail|parent|sender|ego|citing", "head|child|receiver|recipient|alter|cited"),
    ]
]
# These could as well be an edge, so they are a header only beside other evidence.
_WEAK_HEADINGS = [("u", "v"), ("i", "j"), ("row", "col"), ("row", "column")]
_NUMBERED_HEADINGS = re.compile(r"([^\d ]{2,})(?:1 (?:\1)2|a \1b|0 (?:\1)1|x \1y)")
_VALUE_HEADINGS = {
    "weight",
    "value",
    "cost",
    "length",
    "distance",
    "count",
    "type",
    "label",
    "time",
    "timestamp",
}
# What an id looks like when the line was split at the wrong character.
_MISSPLIT = re.compile(r"""^"|^[\d.]+\s+[\d.]+(\s|$)|\s\{|[,;]$|^\d+[,;]\d+[,;]""")


@dataclass(frozen=True)
class EdgeLayout:
    """`header` holds the headings of the two `columns`, and `body` the sampled rows from `first_line` on."""

    dialect: Dialect
    first_line: int
    columns: Columns
    header: tuple[str, str] | None
    body: list[Row]


def find_layout(source: Source) -> EdgeLayout:
    dialect, rows = _choose_dialect(source)
    start, columns, header = 0, (0, 1), None
    if found := _named_header(rows):
        at, columns = found
        header = rows[at].cell(columns[0]), rows[at].cell(columns[1])
        below = rows[at + 1 :]
        start = at + 1 + _preamble_length(below, columns, only_if_sure=True)
        columns = _aligned(columns, rows[at], rows[start:], source, dialect)
        skipped = rows[:at] + rows[at + 1 : start]
    else:
        start = _preamble_length(rows, columns)
        skipped = rows[:start]
        if skipped and _has_row_numbers(skipped[-1], rows[start:]):
            columns = (1, 2)
            source.warnings.append("took the first column for row numbers, and the next two for the edges")
        elif rows and not skipped:
            columns = _commented_header(source, dialect, rows[0]) or columns
    if skipped:
        more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        text = quoted((dialect.delimiter or " ").join(skipped[0].cells))
        source.warnings.append(f"skipped line {skipped[0].line} ({text}){more} as a title or header")
    body = rows[start:]
    _refuse_matrix(body)
    marked = any(re.match(r"[#%]\w", row.cell(column)) for row in body for column in columns if column)
    first_line = rows[start - 1].line + 1 if start else 2 if source.head.startswith(b"sep=") else 1
    if body and start and any("\n" in cell for cell in rows[start - 1].cells):
        first_line = body[0].line
    return EdgeLayout(replace(dialect, marks_start_names=marked), first_line, columns, header, body)


def _choose_dialect(source: Source) -> tuple[Dialect, list[Row]]:
    present = [mark for mark in DELIMITERS if mark.encode() in source.head]
    readings = {mark: sample_rows(source, Dialect(mark, quotes=True)) for mark in present}
    clean = {mark: [row for row in rows if _splits_well(row)] for mark, rows in readings.items()}
    best = max(
        [mark for mark in present if mark != BLANKS], key=lambda mark: len(clean[mark]), default=BLANKS
    )
    headed = [mark for mark in present if _named_header(readings[mark]) and len(clean[mark]) > 1]
    spaced_ids = any(" " in cell for row in clean[best] for cell in row.cells[:2])
    if headed and (headed[0] != BLANKS or best == BLANKS or 2 * len(clean[best]) < len(clean[BLANKS])):
        # A header that tabs split may stand over rows that spaces split.
        best = BLANKS if headed[0] == "\t" and _mixes_blanks(readings["\t"]) else headed[0]
    elif best == "\t" and not spaced_ids and (_mixes_blanks(readings[best]) or _aligns(readings[best])):
        best = BLANKS
    elif 2 * len(clean[best]) < len(clean[BLANKS]) and not (spaced_ids and best == "\t"):
        best = BLANKS
    return Dialect(best, quotes=True), readings[best]


def _aligns(tabbed: list[Row]) -> bool:
    """Whether tabs indent or pad the ids, instead of marking empty cells."""
    return any("" in row.cells[:2] for row in tabbed[1:])


def _splits_well(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell][:2]
    return len(cells) == 2 and not any(map(_MISSPLIT.search, cells))


def _mixes_blanks(tabbed: list[Row]) -> bool:
    """Whether rows that tabs leave whole are edges all the same, split by spaces."""
    paired = [row for row in tabbed if len(row.cells) > 1]
    if any(" " in cell for row in paired[1:] for cell in row.cells[:2]):
        return False
    ids = _ids(paired, (0, 1))
    whole = [row.cells[0].split() for row in tabbed if len(row.cells) == 1]
    return any(len(words) > 1 and (is_number(words[0]) or ids & set(words[:2])) for words in whole)


def _end_columns(cells: list[str]) -> Columns | None:
    names = [plain_name(cell[:100]) for cell in cells]
    for patterns in _END_HEADINGS:
        source, target = ([k for k, name in enumerate(names) if p.fullmatch(name)] for p in patterns)
        if source and target:
            return source[0], target[0]
    return None


def _named_header(rows: list[Row]) -> tuple[int, Columns] | None:
    """The row whose headings name the two ends, and their columns. The last, if a title reads like one."""
    found = None
    for at, row in enumerate(rows[:MAX_PREAMBLE_ROWS]):
        if all(map(is_number, row.cells)):
            continue
        below = [other for other in rows[at + 1 :] if other.cells != row.cells]
        columns = _end_columns(row.cells) or _weak_columns(row, below)
        if columns is None or (found and row.cells == rows[found[0]].cells):
            continue
        ids = _ids(below, columns)
        # Vertices may be called source and target too; then they come up again, or edges precede them.
        recurs = (
            all(row.cells[column] in ids for column in columns) if at == 0 else _ids([row], columns) & ids
        )
        if not recurs and not any(
            _ids([above], columns) <= ids for above in rows[:at] if above.cell(max(columns))
        ):
            found = at, columns
    return found


def _weak_columns(row: Row, below: list[Row]) -> Columns | None:
    names = [plain_name(cell[:100]) for cell in row.cells[:20]]
    for k, pair in enumerate(pairwise(names)):
        numbered = _NUMBERED_HEADINGS.fullmatch(" ".join(pair))
        if not numbered and pair not in _WEAK_HEADINGS:
            continue
        ids = _ids(below, (k, k + 1))
        if numbered:
            unlike_data = not any(plain_name(text).startswith(numbered[1]) for text in ids)
        else:
            unlike_data = bool(_VALUE_HEADINGS & set(names)) or not any(len(t) == 1 and t.isalpha() for t in ids)
        if ids and unlike_data and not ids & set(row.cells[k : k + 2]):
            return k, k + 1
    return None


def _aligned(columns: Columns, header: Row, body: list[Row], source: Source, dialect: Dialect) -> Columns:
    widths = {len(row.cells) for row in body}
    if widths == {len(header.cells) + 1} and _counts_rows(body) and re.search(rb'\n"1"\W', source.head):
        # R writes quoted row names with no heading over them.
        return columns[0] + 1, columns[1] + 1
    if dialect.delimiter == BLANKS and len(header.cells) > max(widths, default=0):
        # Headings of several words do not line up with the columns.
        return 0, 1
    return columns


def _preamble_length(rows: list[Row], columns: Columns, only_if_sure: bool = False) -> int:
    """How many rows are titles or headings: they share no id with the rows below, and differ in kind."""
    length = 0
    for at, row in enumerate(rows[: min(MAX_PREAMBLE_ROWS, len(rows) - 1)]):
        below = rows[at + 1 :]
        own, ids = _ids([row], columns), _ids(below, columns)
        if all(map(is_number, own)) and own:
            break
        if (
            all(map(is_number, ids))
            and (len(own) > 1 or not only_if_sure)
            and not (own & ids and len(row.cells) <= len(below[0].cells))
        ):
            return at + 1
        if own & ids:
            break
        if not only_if_sure and _differs_in_kind(row, below, ids):
            length = at + 1
    return length


def _differs_in_kind(row: Row, below: list[Row], ids: set[str]) -> bool:
    edges = [other for other in below if len(other.cells) > 1]
    if len(edges) < 2 or any(map(is_number, row.cells[2:3])):
        return False
    if len(row.cells) == 1:
        return " " in row.cells[0] and not any(" " in text for text in ids)
    heads_numbers = any(
        cell and not is_number(cell) and all(is_number(other.cell(k)) for other in edges)
        for k, cell in enumerate(row.cells[:20])
    )
    values = {cell for other in edges for cell in other.cells[2:]}
    sentence = (
        len(row.cells) > 2 and all(len(other.cells) == 2 for other in edges) and "{" not in row.cells[2]
    )
    return (
        heads_numbers
        or sentence
        or any(cell.lower() in _VALUE_HEADINGS for cell in set(row.cells[2:]) - values)
    )


def _has_row_numbers(header: Row, body: list[Row]) -> bool:
    named = plain_name(header.cells[0]) in ("", "id", "index", "edge", "edgeid", "no")
    return (
        named
        and len(header.cells) > 2
        and plain_name(header.cells[2]) not in _VALUE_HEADINGS
        and _counts_rows(body)
    )


def _counts_rows(body: list[Row]) -> bool:
    firsts = [row.cells[0] for row in body]
    return any(firsts == list(map(str, range(base, base + len(body)))) for base in (0, 1))


def _commented_header(source: Source, dialect: Dialect, first: Row) -> Columns | None:
    """As in `# weight,source,target` right above the data."""
    above = source.head.split(b"\n", first.line - 1)[-2:-1]
    for row in sample_rows(Source([line.lstrip(b"#% ") for line in above]), dialect):
        if len(row.cells) == len(first.cells):
            return _end_columns(row.cells)
    return None


def _refuse_matrix(body: list[Row]) -> None:
    square = len(body) > 3 and all(len(row.cells) >= len(body) for row in body)
    if square and all(re.fullmatch(r"[01](\.0*(e\+00)?)?", cell) for row in body for cell in row.cells[1:]):
        raise InputError(
            "the file looks like an adjacency matrix, not a list of edges",
            "Save it as MatrixMarket, or with one edge a line.",
            line=body[0].line,
        )


def _ids(rows: list[Row], columns: Columns) -> set[str]:
    return {row.cell(column) for row in rows for column in columns} - {""}
