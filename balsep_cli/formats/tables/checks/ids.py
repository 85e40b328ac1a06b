"""Ids that were read as typed, but may mean something else."""

import re
import string
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import filterfalse, islice

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError, sentences
from balsep_cli.formats.tables.cells import MISSING_MARKS, is_number
from balsep_cli.formats.tables.checks.evidence import ANYWAY
from balsep_cli.formats.tables.sample import sample_rows
from balsep_cli.formats.text.kernels import NameTable
from balsep_cli.formats.text.packed_ids import PackedIds
from balsep_cli.formats.text.rows import Dialect
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import counted, quoted

# So few words among numbers are more likely a footer or a stray heading than vertices.
_MAX_STRAY_WORDS = 6
_WHOLE_FLOAT = re.compile(r"\0(\d{1,18}(?:\.0+|(?:\.\d{1,20})?[eE]\+?\d\d?))(?![^\0])", re.ASCII)
_SEPARATORS = re.compile(r"[\s,;]+")
# What heads a second table, as the ids that it gives when it is read as data.
_HEADINGS = "source target", "from to", "src dst", "id weight", "id label", "id name", "edges"


def id_doubts(
    dialect: Dialect, source: Source, ids: PackedIds, lone: Sequence[int], joined_marks: int
) -> Iterator[str]:
    """`lone` holds the vertices that stood alone on a line, and `joined_marks` counts lines like `#word`."""
    if not ids.text.translate(None, b"\0" + string.digits.encode()):
        return
    text = "\0" + ids.text.decode()
    not_whole = (found[1] for found in re.finditer(r"\0(\d*+[^\0]+)", text))
    words = list(islice(filterfalse(is_number, not_whole), _MAX_STRAY_WORDS + 1))
    if 0 < len(words) <= min(_MAX_STRAY_WORDS, len(ids) // 3):
        listed = ", ".join(map(quoted, words))
        yield f"all ids are numbers except {listed}; put # before lines that are not data"
    elif missing := next((mark for mark in MISSING_MARKS if mark[0] in text and f"\0{mark}\0" in text), None):
        yield f"{quoted(missing)} was read as a vertex; if it marks a missing value, leave its cells empty"
    if joined_marks and (re.search("\0[#%]", text) or _comments_out_an_edge(dialect, source, set(ids))):
        kind = "edges" if dialect.marks_start_names else "comments"
        yield (
            f"lines that start like #name were read as {kind} ({joined_marks:,} in all); "
            "quote such an id, and put a space after a comment's mark"
        )
    if len(twins := sorted(ids[vertex][:40] for vertex in _lookalikes(text)[:2])) == 2:
        yield f"ids are labels, so {twins[0]!a} and {twins[1]!a} are different vertices"
    if "\n" in text:
        yield f"the id {quoted(next(name for name in ids if chr(10) in name))} spans lines; check its quotes"
    if split := _lone_pairs(ids, lone):
        yield f"read {counted(len(split), 'line')} like {quoted(split[0])} as one id; check the separators"


def refuse_second_table(ids: PackedIds, ends: Indices) -> None:
    """Headings further down would be vertices that are named only there."""
    for headings in _HEADINGS:
        for spelled in headings, headings.title():
            words = spelled.split()
            # A search for one letter is many times faster.
            possible = all(letter in ids.text for letter in "".join(words).encode())
            if not possible or (place := ids.text.find("\0".join(["", *words, ""]).encode())) < 0:
                continue
            first = int(np.searchsorted(ids.offsets, place + 1))
            if np.count_nonzero((first <= ends) & (ends < first + len(words))) == 2 * (len(words) - 1):
                cause = f"{quoted(spelled)} seems to head a second table"
                raise InputError(cause, sentences("Keep only the edges in this file.", ANYWAY))


def _lookalikes(text: str) -> Indices:
    """The first ids that a reader would take for one: 2 and 2.0, Oak and OAK, or an accent in two forms."""
    plain = unicodedata.normalize("NFKC", text).replace(" \0", "\0").replace("\0 ", "\0")
    # Single letters are often told apart by their case.
    if re.search("[^\0]{2}", plain):
        plain = plain.lower()
    plain = _WHOLE_FLOAT.sub(lambda found: f"\0{float(found[1]):.17g}", plain)
    if plain == text:
        return np.empty(0, np.int32)
    letters = bytearray(plain.encode())
    zeros = np.flatnonzero(np.frombuffer(letters, np.uint8) == 0).astype(np.int32)
    numbers = NameTable().number(letters, zeros[:-1] + 1, zeros[1:]) + 1
    return np.flatnonzero(numbers == np.bincount(numbers).argmax()).astype(np.int32)


def _comments_out_an_edge(dialect: Dialect, source: Source, ids: set[str]) -> bool:
    """Whether a line like `#tag,ann` could be an edge: ann is a vertex, and tag is not."""
    rows = sample_rows(source, replace(dialect, marks_start_names=True))
    return any(
        row.cells[0][:1] in "#%" and row.cells[0][1:] not in ids and row.cell(1) in ids
        for row in rows
        if row.cells[0]
    )


def _lone_pairs(ids: Sequence[str], lone: Sequence[int]) -> list[str]:
    """Lone ids that another separator would split into an edge at a known vertex."""
    names = filter(_SEPARATORS.search, map(ids.__getitem__, lone))
    split = {name: _SEPARATORS.split(name) for name in names}
    known = set(ids) if split else set()
    return [text for text, parts in split.items() if known & set(parts[:2]) or re.search("[,;\t]", text)]
