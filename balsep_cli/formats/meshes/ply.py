"""PLY: a header that declares kinds of record and their properties, then the records in text or binary."""

import re

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats.meshes.cells import LINE, POLYGON, Cells, Listing
from balsep_cli.formats.meshes.numbers import KINDS, MEND, RecordField, Text, section
from balsep_cli.formats.wording import quoted

_END = re.compile(rb"\nend_header[ \t]*\r?\n", re.IGNORECASE)
_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_OLD_NAMES = "char", "uchar", "short", "ushort", "int", "uint", "long", "ulong", "float", "double"
_KINDS = {
    name: kind for kind, old in zip(KINDS, _OLD_NAMES, strict=True) for name in (old, np.dtype(kind).name)
}
# Other records that join points. Passing over them would lose edges.
_UNREAD = {"tristrips", "range_grid", "cell", "tetra", "voxel"}
_MAX_HEADER_LINES = 10_000

Records = tuple[str, int, dict[str, RecordField]]


def read(data: bytes) -> Listing:
    if not (end := _END.search(data)):
        raise InputError("the PLY header has no end", MEND)
    order, declared = _header(data[: end.start()].decode("latin-1").lower())
    numbers = section(data, end.end(), len(data), order)
    points, cells = np.empty((0, 3)), []
    for name, count, fields in declared:
        if not count:
            continue
        found = dict(zip(fields, numbers.records(count, [*fields.values()]), strict=True))
        single = [key for key, (_, length) in fields.items() if not length]
        lists = [key for key in fields if key.startswith("vertex_ind") and key not in single]
        if name == "vertex" and {"x", "y"} <= set(single):
            axes = [axis for axis in "xyz" if axis in single]
            points = np.column_stack([numbers.reals(found[axis][0], fields[axis][0]) for axis in axes])
        elif name == "edge" and {"vertex1", "vertex2"} <= set(single):
            ends = [numbers.wholes(found[key][0], fields[key][0]) for key in ("vertex1", "vertex2")]
            cells.append(Cells.of_table(LINE, np.column_stack(ends)))
        elif name in ("face", "edge") and lists:
            firsts, sizes = found[lists[0]]
            cells.append(Cells(POLYGON, sizes, numbers.lists(firsts, sizes, fields[lists[0]][0])))
        elif name in ("vertex", "edge", "face", *_UNREAD) or lists:
            cause = f"the PLY element {quoted(name)} is not supported with these properties"
            raise InputError(cause, "Export vertices with x and y, and faces with vertex_indices.")
    if isinstance(numbers, Text) or data[end.end() + numbers.at :].strip():
        numbers.finish()
    return Listing(points, cells)


def _header(text: str) -> tuple[str, list[Records]]:
    order = ""
    declared: list[Records] = []
    for line, content in enumerate(text.split("\n"), 1):
        match content.split():
            case _ if line > _MAX_HEADER_LINES:
                raise InputError(f"the PLY header has more than {_MAX_HEADER_LINES:,} lines", MEND)
            case ["format", name, *_] if name in _ORDERS:
                order = _ORDERS[name]
            case ["element", name, count] if re.fullmatch("[0-9]{1,18}", count):
                declared.append((name, int(count), {}))
            case ["property", kind, name] if declared and kind in _KINDS and name not in declared[-1][2]:
                declared[-1][2][name] = _KINDS[kind], None
            case ["property", "list", length, kind, name] if declared and {length, kind} <= _KINDS.keys():
                declared[-1][2][name] = _KINDS[kind], _KINDS[length]
            case ["format" | "element" | "property", *_]:
                raise InputError(f"{quoted(content)} is not a line of a PLY header", MEND, line=line)
    return order, declared
