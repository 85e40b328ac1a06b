"""Files of an elimination order: the ids or the rows in that order, their positions, or ids to put last."""

import re
from typing import Literal

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats.tables.cells import is_number
from balsep_cli.formats.text.rows import number_lines
from balsep_cli.formats.text.source import PathLike, open_source
from balsep_cli.formats.vertices.lookup import VertexIds, plain_id
from balsep_cli.formats.vertices.spelling import id_texts, ids_by_line, separator_lines
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

# A line's number, and some text of that line.
LineText = tuple[int, str]
# What a file holds: the ids in their order, the rows from 0 in that order, or each row's position.
OrderForm = Literal["order", "perm", "iperm"]
_PERM, _IPERM = Option("perm", True), Option("iperm", True)
_BETWEEN = re.compile(r"[\s,;]+")


def order_bytes(graph: Graph, order: Indices) -> bytes:
    if graph.ids is None:
        return perm_bytes(order + 1)
    lines = separator_lines(id_texts(graph))
    return "".join([f"{lines[vertex]}\n" for vertex in order.tolist()]).encode()


def perm_bytes(order: Indices) -> bytes:
    return number_lines(order.reshape(-1, 1))


def iperm_bytes(order: Indices) -> bytes:
    return perm_bytes(_inverse(order))


def read_order(path: PathLike, graph: Graph, form: OrderForm = "order") -> Indices:
    """The vertices in the order of elimination. Raises InputError, with the fault, for no permutation."""
    n = graph.vertices
    with open_source(path) as source:
        lines, ids = _lines(b"".join(source.chunks())), ids_by_line(graph)
        if (order := _from_pairs(lines, ids, graph.format == "scotch")) is not None:
            return order
        known = ids if form == "order" else _numbers(0, n)
        entries = _entries(lines, known)
        # Some tools begin with the number of vertices.
        entries = entries[len(entries) == n + 1 and entries[0][1] == str(n) :]
        noun = "position" if form == "iperm" else "row"
        meaning = "vertex of the graph" if form == "order" else f"{noun} from 0 to {n - 1}"
        try:
            values = _look_up(entries, known, meaning)
        except InputError:
            _refuse_other_base(entries, graph, form)
            raise
        if len(values) < n:
            absent = int(np.setdiff1d(np.arange(n), values)[0])
            missing = (
                f"the vertex {quoted(str(graph.id_of(absent)))}"
                if form == "order"
                else f"the {noun} {absent}"
            )
            found = counted(len(values), "entry", "entries")
            cause = f"the file has {found} for {n:,} vertices, and lacks {missing}"
            raise InputError(
                cause, "An order holds every vertex once. Check that it was made for this graph."
            )
        return _inverse(values) if form == "iperm" else values


def read_vertex_list(path: PathLike, graph: Graph) -> Indices:
    with open_source(path) as source:
        ids = ids_by_line(graph)
        return _look_up(_entries(_lines(b"".join(source.chunks())), ids), ids, "vertex of the graph")


def _inverse(permutation: Indices) -> Indices:
    inverse = np.empty(len(permutation), np.int32)
    inverse[permutation] = np.arange(len(permutation), dtype=np.int32)
    return inverse


def _numbers(first: int, count: int) -> VertexIds:
    return VertexIds(range(first, first + count))


def _lines(text: bytes) -> list[LineText]:
    return list(enumerate(text.decode().removesuffix("\n").split("\n"), 1)) if text else []


def _entries(lines: list[LineText], known: VertexIds) -> list[LineText]:
    """A line that is an id is taken as it stands. Others may be blank, comments, a title or several ids."""
    entries, exact = [], known.by_text
    for number, line in lines:
        if line in exact:
            entries.append((number, line))
        elif not line.lstrip().startswith(("#", "%")) or line.strip() in known:
            entries += [(number, cell) for cell in _cells(line, known)]
    on_first = [cell for number, cell in entries[:20] if number == entries[0][0]]
    # Among ids that are words, a title cannot be told from a mistyped id, unless all the ids follow it.
    is_title = not any(cell in known or is_number(cell) for cell in on_first) and (
        len(entries) - len(on_first) == len(known) or all(str(name).isdecimal() for name in known.ids)
    )
    return entries[len(on_first) :] if is_title and len(entries) > len(on_first) else entries


def _cells(line: str, known: VertexIds) -> list[str]:
    def tidy(cell: str) -> str:
        bare = cell.strip("[]")
        return next((text for text in (cell, bare) if text in known), bare.strip("\"'"))

    if (whole := tidy(line.strip().rstrip(",;"))) in known:
        return [whole]
    cells = [cell for cell in map(tidy, _BETWEEN.split(line.strip())) if cell]
    # A mistyped id with a space in it is reported whole.
    return cells if all(cell in known or is_number(cell) for cell in cells) else [line.strip()]


def _look_up(entries: list[LineText], known: VertexIds, meaning: str) -> Indices:
    lines: dict[int, int] = {}
    for (number, text), found in zip(entries, known.find_all([text for _, text in entries]), strict=True):
        if found is None:
            mend = "Give one on each line. Check that the file was made for this graph."
            raise InputError(f"{quoted(text)} is no {meaning}", mend, line=number)
        if found in lines:
            cause = f"{quoted(text)} comes twice, first on line {lines[found]}"
            raise InputError(cause, "Give each only once.", line=number)
        lines[found] = number
    return np.fromiter(lines, np.int32, len(lines))


def _refuse_other_base(entries: list[LineText], graph: Graph, form: OrderForm) -> None:
    """Such a file is a permutation, but only the user knows whether of the vertices or of the positions."""
    n, texts = graph.vertices, {plain_id(text) for _, text in entries}
    if not 0 < n == len(entries):
        return
    if form != "order" and texts == _numbers(1, n).by_text.keys():
        noun = "positions" if form == "iperm" else "rows"
        mend = Message(
            "If it lists ids in their order, leave out {}. If it holds {}, subtract 1.",
            Option(form, True),
            noun,
        )
        raise InputError(f"the file holds 1 to {n}, but {noun} count from 0", mend)
    if form == "order" and texts == _numbers(0, n).by_text.keys():
        mend = Message(
            "If it lists the rows in the order of elimination, as CHOLMOD and NumPy do, add {}. "
            "If it holds each row's position, as from ndmetis, add {}. The two give very different counts.",
            _PERM,
            _IPERM,
        )
        raise InputError(f"the file holds 0 to {n - 1}, which are not the ids of the graph", mend)


def _from_pairs(lines: list[LineText], ids: VertexIds, of_scotch: bool) -> Indices | None:
    """Scotch and KaHIP write the number of vertices, then a vertex and its position on each line."""
    n = len(ids)
    if len(lines) < 2 or lines[0][1].strip() != str(n) or lines[1][1] in ids:
        return None
    rows = [(number, line.split()) for number, line in lines[1:] if line.strip()]
    if len(rows) != n or any(len(cells) != 2 for _, cells in rows):
        return None
    first = 0 if any(cells[1] == "0" for _, cells in rows) else 1
    names, places = ([(number, cells[k]) for number, cells in rows] for k in range(2))
    if of_scotch and all(text in ids for _, text in names + places):
        # Scotch writes for position k the label of vertex k.
        return _look_up(names, ids, "vertex of the graph")[_inverse(_look_up(places, ids, "vertex's label"))]
    # They number the vertices from where they number the positions, whatever the graph's file does.
    vertices = _look_up(
        names, ids if all(name in ids for _, name in names) else _numbers(first, n), "vertex of the graph"
    )
    return vertices[
        _inverse(_look_up(places, _numbers(first, n), f"position from {first} to {first + n - 1}"))
    ]
