"""DIMACS and PACE: `p KIND n m`, then edges as `e u v`, `a u v` or `u v`, and weights as `n v w`."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.formats.graphs.entries import Entries
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.rows import WORD, Dialect, Rows, number_lines, read_rows, split_header
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.weights import (
    field_values,
    has_weights,
    scale_weights,
    weight_fields,
    weight_texts,
)
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

_PROBLEM = "a problem line, such as 'p edge 7 11'"
# In these problems an `n` line marks a source, a sink or a supply, and is no weight.
_FLOW_PROBLEMS = ("max", "min", "asn", "sp")


def read(source: Source, options: ReadOptions) -> Graph:
    row, blocks = split_header(_without_comments(source), _PROBLEM)
    cells, line = row.cells(0), int(row.lines[0])
    counts = row.numbers[row.all_fields()[:4]].tolist()[2 if len(cells) > 3 else 1 :]
    if cells[0].lower() != "p" or len(counts) != 2 or min(counts) < 0:
        cause = f"{quoted(' '.join(cells))} is not a DIMACS problem line"
        mend = Message("Start with {}, or name another {}.", _PROBLEM, Option("format"))
        raise InputError(cause, mend, line=line)
    entries = Entries((counts[0], counts[0]), counts[1], line)
    weighted = options.own_weights and cells[1].lower() not in _FLOW_PROBLEMS
    weights = []
    for rows in blocks:
        letters = _letters(rows)
        bare = rows.numbers[rows.firsts] != WORD
        if (unknown := ~bare & ~np.isin(letters, list(b"aenvdx"))).any():
            cause = f"{quoted(' '.join(rows[unknown].cells(0)))} is not a DIMACS edge, vertex or comment line"
            raise InputError(cause, "Start comments with c.", line=int(rows.lines[unknown.argmax()]))
        edges = bare | (letters == ord("e")) | (letters == ord("a"))
        entries.add(rows[edges], skip=1 - bare[edges])
        if weighted and len(given := rows[letters == ord("n")]):
            weights.append(_weight_lines(given, entries.vertices))
    # Published colouring instances list each edge twice and count it once, or the other way round.
    if entries.count not in (entries.claimed, 2 * entries.claimed):
        if 2 * entries.count != entries.claimed or cells[1].lower() not in ("edge", "edges", "col"):
            raise entries.count_error("edges")
        source.warnings.append(f"{entries.count_error('edges').cause}; took it to count each edge twice")
    arcs = entries.take_arcs(source.ends_with_newline, sum(len(part[0]) for part in weights))
    fields = _weight_fields(weights, entries.vertices, source.warnings) if weights else {}
    graph = from_edges(entries.vertices, *arcs, **fields)
    if entries.count > entries.claimed and graph.edges > entries.claimed:
        raise entries.count_error("edges")
    return graph


def _without_comments(source: Source) -> Iterator[Rows]:
    for block in read_rows(source, Dialect()):
        rows = block[block.widths > 0]
        yield rows[np.frombuffer(rows.text, np.uint8)[rows.starts[rows.firsts]] | 32 != ord("c")]


def _letters(rows: Rows) -> NDArray[np.uint8]:
    """Each row's first field in lower case, or 0 where it is longer than a letter."""
    starts = rows.starts[rows.firsts]
    return np.where(rows.ends[rows.firsts] == starts + 1, np.frombuffer(rows.text, np.uint8)[starts] | 32, 0)


def _weight_lines(rows: Rows, n: int) -> tuple[Indices, np.ndarray, Amounts]:
    rows.refuse(rows.widths < 3, "the weight is missing", "Write the line as 'n VERTEX WEIGHT'.")
    return rows.vertices(rows.firsts + 1, n), field_values(rows, rows.firsts + 2), rows.lines


def _weight_fields(
    parts: list[tuple[Indices, np.ndarray, Amounts]], n: int, warnings: list[str]
) -> dict[str, Any]:
    vertices, values, lines = (np.concatenate(column) for column in zip(*parts, strict=True))
    given = np.bincount(vertices, minlength=n)
    if (given > 1).any():
        vertex = int((given > 1).argmax())
        raise InputError(
            f"vertex {vertex + 1} has more than one weight",
            Message(
                "Give each vertex one 'n' line, or ignore the weights with {}.", Option("unweighted", True)
            ),
            line=int(lines[vertices == vertex][1]),
        )
    if missing := n - len(vertices):
        warnings.append(f"gave the default weight of 1 to {counted(missing, 'vertex', 'vertices')}")
    # The defaults are scaled as their sum, because a short file may claim millions of them.
    scaled = scale_weights(np.append(values, missing), lambda at: (str(vertices[at] + 1), int(lines[at])))
    weights = np.full(n, scaled.weights[-1] // max(missing, 1))
    weights[vertices] = scaled.weights[:-1]
    if scaled.exact is not None:
        exact = np.full(n, Decimal(1))
        exact[vertices] = scaled.exact[:-1]
        scaled = scaled._replace(exact=list(exact))
    return weight_fields(scaled._replace(weights=weights), warnings)


def write(graph: Graph) -> bytes:
    lines = [f"p edge {graph.vertices} {graph.edges}\n"]
    if has_weights(graph):
        lines += [f"n {vertex} {weight}\n" for vertex, weight in enumerate(weight_texts(graph), 1)]
    edges = (b"e " + number_lines(edge_pairs(graph) + 1).replace(b"\n", b"\ne "))[:-2]
    return "".join(lines).encode() + edges
