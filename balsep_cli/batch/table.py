"""results.csv: the records without their lists, safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

_SOLVED = (
    *("graph", "status", "format", "vertices", "edges", "components", "weight", "size", "side_a", "side_b"),
    *("max_side", "lower_bound", "bound_source", "optimal", "balance", "imbalance", "balance_by", "eps"),
    *("preset", "seed", "read_seconds", "solve_seconds", "found_by", "partition_file", "separator_file"),
    *("certificate_file", "warnings", "error", "schema", "version"),
)
_MANY_PARTS = "parts", "smallest_part", "largest_part", "max_component", "components_left"
_RATIOS = "target_ratio", "ratio", "ratio_met"
_ORDERED = (
    *("graph", "status", "format", "vertices", "edges", "nonzeros", "flops", "height"),
    *("minimum_degree_nonzeros", "minimum_degree_flops", "minimum_degree_height", "preset", "seed"),
    *("read_seconds", "solve_seconds", "order_file", "warnings", "error", "schema", "version"),
)
_ORDER_EXTRAS = "pattern", "width", "supernodes", "perm_file", "iperm_file", "tree_file", "td_file"
COLUMNS = {"solve": (*_SOLVED, *_MANY_PARTS, *_RATIOS), "order": (*_ORDERED, *_ORDER_EXTRAS)}
# Where a formula could start: at the head of a cell, or after a character that some locale splits cells on.
_FORMULA_START = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[\s\"]*[=+\-@＝＋－＠])|^(?=[\t\r\n])")


def header(task: str) -> bytes:
    return _line(COLUMNS[task])


def is_header(line: bytes) -> bool:
    """Of any task, or of a table that an earlier release wrote."""
    return line in map(_line, [*COLUMNS.values(), _SOLVED, (*_SOLVED, *_MANY_PARTS), _ORDERED])


def task_of(record: dict[str, Any]) -> str:
    """The first version of the results had no other task, and so no such field."""
    return str(record.get("task", "solve"))


def row(record: dict[str, Any]) -> bytes:
    sides = record.get("sides", ())
    if record.get("components_left") is None:
        sizes = dict(zip(("side_a", "side_b"), sides, strict=False))
    else:
        sizes = {"largest_part": max(sides), "smallest_part": min(sides) if record["parts"] else None}
    cells = {
        **record,
        **sizes,
        **{f"{kind}_file": name for kind, name in record.get("files", {}).items()},
        **{f"minimum_degree_{key}": value for key, value in (record.get("minimum_degree") or {}).items()},
        "found_by": record.get("stats", {}).get("found_by"),
        "warnings": " | ".join(record.get("warnings", ())),
    }
    return _line(_harmless(cells.get(column)) for column in COLUMNS[task_of(record)])


def _harmless(cell: object) -> object:
    if isinstance(cell, bool):
        return str(cell).lower()
    return _FORMULA_START.sub("'", cell) if isinstance(cell, str) else cell


def _line(cells: Iterable[object]) -> bytes:
    csv.writer(text := io.StringIO()).writerow(cells)
    return text.getvalue().encode(errors="backslashreplace")
