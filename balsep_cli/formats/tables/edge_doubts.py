"""Warnings for edge lists that were read by the rules, but may mean something else."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import filterfalse, islice

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.formats.tables.edge_layout import EdgeLayout
from balsep_cli.formats.tables.sample import Row, is_number, sample_rows
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import counted, quoted

# So few words among numbers are more likely a footer or a stray heading than vertices.
_MAX_STRAY_WORDS = 6
_WHOLE_FLOAT = re.compile(r"\0(\d{1,18}(?:\.0+|(?:\.\d{1,20})?[eE]\+?\d\d?))(?![^\0])", re.ASCII)
_SEPARATORS = re.compile(r"[\s,;]+")
_COMMENT_BYTES = 4096
_SNAP_COUNTS = re.compile(rb"^# Nodes: \d+ Edges: (\d{1,18})\b", re.MULTILINE)


def row_doubts(layout: EdgeLayout, head: bytes, ids: Sequence[str], ends: Indices) -> Iterator[str]:
    """`ends` holds both ends of each edge."""
    if first_row := _first_row_doubt(layout, ids, ends):
        yield first_row
    edges = len(ends) // 2
    if len(ids) > 1 and not edges:
        yield "no line holds two ids, so there are no edges; check the separators"
    if not layout.header and _lists_neighbours(layout.body):
        yield "the lines look like lists of neighbours, but only the first two ids of each were read"
    if (claim := _SNAP_COUNTS.search(head[:_COMMENT_BYTES])) and edges < int(claim[1]):
        yield f"a comment says {int(claim[1]):,} edges, but there are {edges:,}; is the file truncated?"


def name_doubts(
    layout: EdgeLayout, source: Source, ids: Sequence[str], lone: Sequence[int], joined_marks: int
) -> Iterator[str]:
    """`lone` holds the vertices that stood alone on a line, and `joined_marks` counts lines like `#word`."""
    words = list(islice(filterfalse(is_number, filterfalse(str.isdigit, ids)), _MAX_STRAY_WORDS + 1))
    if 0 < len(words) <= min(_MAX_STRAY_WORDS, len(ids) // 3):
        listed = ", ".join(map(quoted, words))
        yield f"all ids are numbers except {listed}; put # before lines that are not data"
    text = "\0" + "\0".join(ids)
    if joined_marks and (re.search("\0[#%]", text) or _comments_out_an_edge(layout, source, set(ids))):
        kind = "edges" if layout.dialect.marks_start_names else "comments"
        yield (
            f"lines that start like #name were read as {kind} ({joined_marks:,} in all); "
            "quote such an id, and put a space after a comment's mark"
        )
    if twins := _lookalikes(ids, text):
        yield f"ids are labels, so {twins[0][:40]!a} and {twins[1][:40]!a} are different vertices"
    if layout.body and all(re.fullmatch(r"[(\[][^)\]]*", row.cells[0]) for row in layout.body):
        yield f"the id {quoted(layout.body[0].cells[0])} opens a bracket; quote ids that hold the separator"
    if "\n" in text:
        yield f"the id {quoted(next(name for name in ids if chr(10) in name))} spans lines; check its quotes"
    if split := _lone_pairs(ids, lone):
        yield f"read {counted(len(split), 'line')} like {quoted(split[0])} as one id; check the separators"


def _lookalikes(ids: Sequence[str], text: str) -> tuple[str, str] | None:
    """Two ids that a reader would take for one: 2 and 2.0, or one accent composed in two ways."""
    plain = {str(int(float(name))): name for name in _WHOLE_FLOAT.findall(text) if float(name).is_integer()}
    if not text.isascii():
        plain |= {form: name for name in ids if (form := unicodedata.normalize("NFKC", name).strip()) != name}
    return next(((name, plain[name]) for name in ids if name in plain), None) if plain else None


def _lists_neighbours(body: list[Row]) -> bool:
    firsts = {cell.rstrip(":") for row in body for cell in row.cells[:2]}
    later = [cell in firsts for row in body for cell in row.cells[2:]]
    varied = len({len(row.cells) for row in body}) > 2 and not all(is_number(row.cells[0]) for row in body)
    return (varied or any(row.cells[0].endswith(":") for row in body)) and 2 * sum(later) > len(later)


def _comments_out_an_edge(layout: EdgeLayout, source: Source, ids: set[str]) -> bool:
    """Whether a line like `#tag,ann` could be an edge: ann is a vertex, and tag is not."""
    rows = sample_rows(source, replace(layout.dialect, marks_start_names=True))
    return any(
        row.cells[0][:1] in "#%" and row.cells[0][1:] not in ids and row.cell(1) in ids
        for row in rows
        if row.cells[0]
    )


def _first_row_doubt(layout: EdgeLayout, ids: Sequence[str], ends: Indices) -> str | None:
    if layout.header or len(layout.body) < 2:
        return None
    row, below = layout.body[0], layout.body[1:]
    own = ids[: len({row.cell(column) for column in layout.columns} - {""})]
    if all(map(is_number, own)):
        doubtful = _gives_counts(row.cells, len(ids), len(ends) // 2)
    else:
        alone = [np.count_nonzero(ends == vertex) < len(own) for vertex in range(len(own))]
        wider = len(row.cells) > max(len(other.cells) for other in below)
        others = {_shape(text) for other in below for text in other.cells[:2] if text not in own}
        doubtful = (all(alone) or (wider and any(alone))) and not set(map(_shape, own)) <= others
    if not doubtful:
        return None
    text = quoted((layout.dialect.delimiter or " ").join(row.cells))
    return f"line {row.line} ({text}) was read as data, but may be a title or header; if so, put # before it"


def _gives_counts(cells: list[str], vertices: int, edges: int) -> bool:
    """Whether the row could be `n`, `m` or `n m`. Read as data, it has added up to two vertices."""
    if len(cells) == 1:
        return cells[0] in map(str, (edges, vertices, vertices - 1))
    return cells[-1] == str(edges - 1) and cells[0] in map(str, range(vertices - 2, vertices + 1))


def _shape(text: str) -> str:
    """What ids of one family, such as n1 and n27 or single letters, have in common."""
    return "" if len(text) == 1 else re.sub(r"\d+", "0", text)


def _lone_pairs(ids: Sequence[str], lone: Sequence[int]) -> list[str]:
    """Lone ids that another separator would split into an edge at a known vertex."""
    names = filter(_SEPARATORS.search, map(ids.__getitem__, lone))
    split = {name: _SEPARATORS.split(name) for name in names}
    known = set(ids) if split else set()
    return [text for text, parts in split.items() if known & set(parts[:2]) or re.search("[,;\t]", text)]
