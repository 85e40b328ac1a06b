"""GML, parsed by igraph."""

import re
from collections.abc import Iterator

from balsep_cli.formats.build import edge_pairs
from balsep_cli.formats.graphs import through_igraph
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.attributes import written_attributes
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.vertices.weights import WeightChoice
from balsep_cli.graph import Graph

_GRAPH_START = re.compile(rb"^graph\b", re.MULTILINE)
_INDENTED_COMMENT = re.compile(rb"^[ \t]+#[^\n\"]*$", re.MULTILINE)


def read(source: Source, choice: WeightChoice) -> Graph:
    parsed = through_igraph.parse(_prepared(source), "GML")
    labels = through_igraph.column(parsed, "label")
    if not any(labels):
        labels = through_igraph.column(parsed, "name")
    # A node with no id can have no edges, and igraph lets it pass.
    numbers = [text or f"node {v + 1}" for v, text in enumerate(through_igraph.column(parsed, "id"))]
    return through_igraph.to_graph(parsed, labels, numbers, choice, source.warnings)


def _prepared(source: Source) -> Iterator[bytes]:
    """igraph decodes only some character references, so all are hidden from it and decoded afterwards."""
    graphs = 0
    for _, block in source.blocks():
        graphs += len(_GRAPH_START.findall(block))
        yield _INDENTED_COMMENT.sub(b"", block).replace(b"&", b"&amp;")
    if graphs > 1:
        source.warnings.append(f"read only the first graph, and skipped {graphs - 1:,} more")


def write(graph: Graph) -> bytes:
    columns = written_attributes(graph)
    lines = ["graph [", "  directed 0"]
    for vertex, text in enumerate(id_texts(graph)):
        data = "".join(f" {name} {_real(column[vertex])}" for name, column in columns.items())
        lines.append(f'  node [ id {vertex} label "{through_igraph.escaped(text)}"{data} ]')
    lines += [f"  edge [ source {u} target {v} ]" for u, v in edge_pairs(graph).tolist()]
    # The format is defined over ASCII.
    return "\n".join([*lines, "]", ""]).encode("ascii", "xmlcharrefreplace")


def _real(text: str) -> str:
    """GML wants a point before an exponent."""
    return text if "." in text else text.replace("e", ".0e")
