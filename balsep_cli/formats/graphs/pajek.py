"""Pajek's .net, parsed by igraph."""

import re
from collections.abc import Iterator

from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import edge_pairs
from balsep_cli.formats.graphs import through_igraph
from balsep_cli.formats.text.rows import number_lines
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.vertices.weights import WeightChoice
from balsep_cli.graph import Graph

_VERTICES = re.compile(rb"\*vertices\s+\+?0*(\d{1,30})", re.IGNORECASE)
_EDGES = re.compile(rb"^[ \t]*\*(arcs|edges|matrix)", re.IGNORECASE | re.MULTILINE)


def read(source: Source, choice: WeightChoice) -> Graph:
    parsed = through_igraph.parse(_checked(source), "Pajek")
    numbers = [str(vertex + 1) for vertex in range(parsed.vcount())]
    labels = through_igraph.column(parsed, "name")
    return through_igraph.to_graph(parsed, labels, numbers, choice, source.warnings)


def _checked(source: Source) -> Iterator[bytes]:
    """igraph would allocate whatever `*Vertices` claims."""
    claims, size, has_edges = [], 0, False
    for line, block in source.blocks():
        for claim in _VERTICES.finditer(block):
            claims.append((int(claim[1]), line + block.count(b"\n", 0, claim.start())))
            limits.check_counts(claims[-1][0], 0, claims[-1][1])
        size += len(block)
        has_edges = has_edges or bool(_EDGES.search(block))
        yield block
    if not claims:
        raise InputError("there is no *Vertices line", "Add it, or name another --format.")
    vertices, line = max(claims)
    limits.check_mentioned(vertices, size // 2, line)
    if not has_edges:
        mend = "Copy the file again if it is truncated; else end it with an *Edges line."
        raise InputError("there is no *Edges, *Arcs or *Matrix line", mend)
    if len(claims) > 1:
        source.warnings.append("read only the project file's first network, without partitions or vectors")


def write(graph: Graph) -> bytes:
    lines = [f"*Vertices {graph.vertices}"]
    for vertex, text in enumerate(id_texts(graph)):
        place = "" if graph.coords is None else " {} {}".format(*graph.coords[vertex])
        lines.append(f'{vertex + 1} "{through_igraph.escaped(text)}"{place}')
    return "\n".join([*lines, "*Edges", ""]).encode() + number_lines(edge_pairs(graph) + 1)
